using System.Text.Json;
using Fastenshtein;

namespace Ual.Engine.Formats;

/// <summary>Compares and quotes the words of users' files.</summary>
internal static class Spelling
{
    private const int LongestQuote = 60;

    public static bool Same(ReadOnlySpan<char> a, ReadOnlySpan<char> b) =>
        a.Equals(b, StringComparison.OrdinalIgnoreCase);

    /// <summary>How files spell a member of an enumeration: PlaneStrain is plane_strain.</summary>
    public static string Word(Enum value) => Word(value.ToString());

    public static string Word(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);

    /// <summary>A key without its letter case, blanks and punctuation.</summary>
    public static string Fold(ReadOnlySpan<char> key)
    {
        Span<char> folded = key.Length <= 128 ? stackalloc char[128] : new char[key.Length];
        int length = 0;
        foreach (char letter in key)
        {
            if (char.IsLetterOrDigit(letter))
            {
                folded[length++] = letter is 'İ' or 'ı' ? 'i' : char.ToLowerInvariant(letter);
            }
        }

        return folded[..length].ToString();
    }

    /// <summary>Some of a user's text, short and harmless enough for a terminal.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        char[] shown = Array.ConvertAll(text[..Math.Min(text.Length, LongestQuote)].ToArray(), c =>
            char.IsControl(c) ? ' ' : c
        );
        return $"'{new string(shown)}{(text.Length > LongestQuote ? "..." : "")}'";
    }

    /// <summary>A sentence that offers the known word nearest to a misspelt one, or else lists them.</summary>
    public static string Suggest(string word, IReadOnlyCollection<string> known)
    {
        string folded = Fold(word.AsSpan(0, Math.Min(word.Length, LongestQuote)));
        string? nearest = known.MinBy(candidate => Levenshtein.Distance(folded, Fold(candidate)));
        return nearest is not null && Levenshtein.Distance(folded, Fold(nearest)) <= Math.Max(2, folded.Length / 3)
                ? $"Did you mean '{nearest}'?"
            : known.Count is > 0 and <= 20 ? $"Use one of: {string.Join(", ", known)}."
            : "Check its spelling.";
    }

    /// <summary>
    /// Whether two words differ by one slip of the fingers: a letter wrong, added or lost, or two swapped.
    /// </summary>
    public static bool IsSlip(string typed, string meant) =>
        Math.Abs(typed.Length - meant.Length) <= 1
        && Levenshtein.Distance(typed, meant) is var distance
        && (distance == 1 || (distance == 2 && typed.Order().SequenceEqual(meant.Order())));
}
