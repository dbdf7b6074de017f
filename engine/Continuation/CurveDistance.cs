namespace Ual.Engine.Continuation;

/// <summary>How far two force-displacement curves lie apart, in units of the second one's extent.</summary>
internal static class CurveDistance
{
    /// <summary>The largest distance from a point of either curve to the other, or between their ends.</summary>
    public static double Between(CurveVector[] curve, CurveVector[] reference)
    {
        var scale = ExtentOf(reference);
        return Math.Max(
            Math.Max(Farthest(curve, reference, scale), Farthest(reference, curve, scale)),
            ((curve[^1] - reference[^1]) / scale).Length
        );
    }

    public static CurveVector ExtentOf(CurveVector[] curve) =>
        new(
            curve.Max(at => Math.Max(Math.Abs(at.Displacement), 1e-300)),
            curve.Max(at => Math.Max(Math.Abs(at.Force), 1e-300))
        );

    /// <summary>
    /// From a vertex of one line to the other. Each search starts where the last one ended, so curves that agree take
    /// linear time.
    /// </summary>
    public static double Farthest(CurveVector[] points, CurveVector[] line, CurveVector scale)
    {
        double farthest = 0;
        int segment = 0;
        foreach (var point in points)
        {
            double nearest = double.PositiveInfinity;
            for (int tried = 0; nearest > farthest && tried < line.Length; tried++)
            {
                segment = (segment + Math.Min(tried, 1)) % line.Length;
                var (from, to) = (line[segment], line[Math.Min(segment + 1, line.Length - 1)]);
                nearest = Math.Min(nearest, ((point - from) / scale).DistanceFrom((to - from) / scale));
            }

            farthest = Math.Max(farthest, nearest);
        }

        return farthest;
    }
}
