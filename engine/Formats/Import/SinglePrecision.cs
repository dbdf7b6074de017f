using System.Globalization;

namespace Ual.Engine.Formats;

/// <summary>Tells coordinates that went through single precision, as 0.03 does to become 0.0299999993.</summary>
internal static class SinglePrecision
{
    // Half of the ninth digit, with which a single is printed.
    private const double Printing = 5e-9;

    /// <summary>Whether none of them has more digits than a single.</summary>
    public static bool Holds(IEnumerable<double> coordinates) =>
        coordinates.All(x =>
            Math.Abs(x - (float)x) <= Printing * Math.Abs(x)
            || double.Parse(x.ToString("G8", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == x
        );
}
