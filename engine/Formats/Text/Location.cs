namespace Ual.Engine.Formats;

/// <summary>A place in a user's file. Line 0 stands for the file as a whole, or for a binary one.</summary>
internal readonly record struct Location(string Path, int Line = 0)
{
    public string Say(string message) => Line > 0 ? $"{Path}, line {Line}: {message}" : $"{Path}: {message}";

    public InputException Error(string message) => new(Say(message));

    /// <summary>Reads a word found here as a number.</summary>
    public double Number(string what, ReadOnlySpan<char> word) =>
        NumberText.TryParse(word, out double value) ? value : throw Error(NumberText.Complaint(what, word));

    /// <summary>Reads a word found here as a whole number.</summary>
    public int Whole(string what, ReadOnlySpan<char> word, int least = 0) =>
        NumberText.TryParseWhole(word, out int value) && value >= least
            ? value
            : throw Error(
                NumberText.Complaint(
                    what,
                    word,
                    least == int.MinValue ? "a whole number" : $"a whole number from {least} to {int.MaxValue}"
                )
            );
}
