using System.Globalization;
using Ual.Engine.Continuation;

namespace Ual.Benchmarks;

/// <summary>Force against displacement.</summary>
internal sealed record Curve(CurveVector[] Points)
{
    public static Curve Read(string path, string along = "displacement")
    {
        string[][] rows =
        [
            .. File.ReadLines(path).SkipWhile(line => line.StartsWith('#')).Select(line => line.Split(',')),
        ];
        int x = Array.IndexOf(rows[0], along),
            y = Array.IndexOf(rows[0], "force");
        return new([default, .. rows.Skip(1).Select(row => new CurveVector(Number(row[x]), Number(row[y])))]);
    }

    /// <summary>
    /// The largest distance from a point of either curve to the other curve, or between their ends, with both axes
    /// divided by the reference's largest values.
    /// </summary>
    public double DistanceFrom(Curve reference) => CurveDistance.Between(Points, reference.Points);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
