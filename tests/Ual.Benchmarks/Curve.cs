using System.Globalization;
using System.Numerics;

namespace Ual.Benchmarks;

/// <summary>Force against displacement, as points of the complex plane.</summary>
internal sealed record Curve(Complex[] Points)
{
    public static Curve Read(string path, string along = "displacement")
    {
        string[][] rows = [.. File.ReadLines(path).SkipWhile(line => line.StartsWith('#')).Select(line => line.Split(','))];
        int x = Array.IndexOf(rows[0], along), y = Array.IndexOf(rows[0], "force");
        return new([Complex.Zero, .. rows.Skip(1).Select(row => new Complex(Number(row[x]), Number(row[y])))]);
    }

    /// <summary>
    /// The largest distance from a point of either curve to the other curve, or between their ends, with both axes
    /// divided by the reference's largest values.
    /// </summary>
    public double DistanceFrom(Curve reference)
    {
        double width = reference.Points.Max(point => Math.Abs(point.Real));
        double height = reference.Points.Max(point => Math.Abs(point.Imaginary));
        Complex[] Scaled(Curve curve) => [.. curve.Points.Select(point => new Complex(point.Real / width, point.Imaginary / height))];
        Complex[] ours = Scaled(this), theirs = Scaled(reference);
        return Math.Max((ours[^1] - theirs[^1]).Magnitude, Math.Max(Farthest(ours, theirs), Farthest(theirs, ours)));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Farthest(Complex[] points, Complex[] line) =>
        points.Max(point => line.Zip(line.Skip(1), (from, to) => ToSegment(point - from, to - from)).Min());

    private static double ToSegment(Complex point, Complex end) =>
        (point - (end == Complex.Zero ? end : end * Math.Clamp((point / end).Real, 0, 1))).Magnitude;
}
