using System.Globalization;

namespace Ual.Engine.Formats;

/// <summary>Numbers in files, the same in every locale.</summary>
internal static class NumberText
{
    private const int LongestNumber = 400;

    /// <summary>
    /// Reads a finite number with a decimal point. Blanks around it, a typographic minus and Fortran's exponents
    /// (<c>1.5D-3</c>, <c>1.5-100</c>) are accepted; commas, NaN and infinities are not.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        (TryParsePlain(text, out value) || TryParseUnusual(text.Trim(), out value)) && double.IsFinite(value);

    /// <summary>The number that <see cref="TryParse"/> reads, or null.</summary>
    public static double? Parse(string text) => TryParse(text, out double value) ? value : null;

    /// <summary>The shortest text that reads back as the same number. Zero has no sign.</summary>
    public static string Format(double value) => (value == 0 ? 0 : value).ToString(CultureInfo.InvariantCulture);

    /// <summary>Reads a whole number, also where a program has written it as <c>1.2000e+01</c>.</summary>
    internal static bool TryParseWhole(ReadOnlySpan<char> text, out int value)
    {
        if (int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        bool parsed = TryParse(text, out double number);
        value = (int)number;
        return parsed && value == number;
    }

    /// <summary>Says why a text is not the number that it should be.</summary>
    internal static string Complaint(string what, ReadOnlySpan<char> text, string rule = "a finite number") =>
        text.IsEmpty
            ? $"{what} is missing. Is the line cut short?"
            : $"{what} must be {rule}, but is {Spelling.Quote(text)}."
                + (text.Contains(',') ? " Write a decimal point, with no commas." : "");

    private static bool TryParsePlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    private static bool TryParseUnusual(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        if (text.Length > LongestNumber)
        {
            return false;
        }

        string plain = text.ToString().Replace('\u2212', '-').Replace('d', 'e').Replace('D', 'e');

        // Fortran drops the letter to make room for a third digit in the exponent.
        bool bareExponent =
            plain is [.., >= '0' and <= '9', '+' or '-', _, _, _] && plain.Contains('.', StringComparison.Ordinal);
        return TryParsePlain(bareExponent ? plain.Insert(plain.Length - 4, "e") : plain, out value);
    }
}
