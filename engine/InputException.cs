namespace Ual.Engine;

/// <summary>Bad input: every mistake that was found, each in the user's terms.</summary>
public sealed class InputException : Exception
{
    /// <summary>Reports several mistakes at once.</summary>
    public InputException(IReadOnlyList<string> mistakes)
        : base(string.Join('\n', mistakes)) => Mistakes = mistakes;

    /// <summary>Reports one mistake.</summary>
    public InputException(string mistake)
        : this([mistake]) { }

    /// <summary>One message per mistake, with the rule and the bad value.</summary>
    public IReadOnlyList<string> Mistakes { get; }

    /// <summary>Throws unless the list is empty.</summary>
    public static void ThrowIfAny(IEnumerable<string> mistakes)
    {
        string[] found = [.. mistakes];
        if (found.Length > 0)
        {
            throw new InputException(found);
        }
    }
}
