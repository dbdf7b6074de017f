using static System.FormattableString;

namespace Ual.Engine;

/// <summary>Checks on single values. Each gives no message or one; NaN breaks every rule.</summary>
internal static class Rule
{
    public static string[] Require(bool holds, string name, string rule, double value) =>
        holds ? [] : [Invariant($"{name} must be {rule}, but is {value}.")];

    public static string[] Positive(string name, double value) =>
        Require(value > 0 && double.IsFinite(value), name, "a positive number", value);

    public static string[] NotNegative(string name, double value) =>
        Require(value >= 0 && double.IsFinite(value), name, "zero or positive", value);

    public static string[] Finite(string name, double value) =>
        Require(double.IsFinite(value), name, "a finite number", value);

    public static string[] Between(string name, double value, double low, double high) =>
        value >= low && value <= high ? [] : Require(false, name, Invariant($"between {low} and {high}"), value);
}
