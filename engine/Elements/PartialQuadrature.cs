namespace Ual.Engine.Elements;

/// <summary>
/// Gauss rules over the part of a line, triangle or square that passes a test. A face is swept by lines, each cut
/// where the test changes, so a part that is bounded by straight cuts is integrated exactly.
/// </summary>
internal static class PartialQuadrature
{
    // A stretch that is shorter than a line's share between two samples may be missed.
    private const int Samples = 32, Bisections = 48;

    // The outline of a part may turn a corner inside a face, which no cut of its edges reveals.
    private const int LeastPanelsOfCutFace = 8;

    private static readonly QuadraturePoint[] Gauss = QuadraturePoint.Gauss(3, 1);

    /// <summary>The rule for the points that pass <paramref name="test"/>, or for all.</summary>
    public static List<QuadraturePoint> Over(ReferenceElement shape, Func<double[], bool>? test, int panels)
    {
        if (shape.Dimension == 1)
        {
            return [.. Along(-1, 1, test is null ? null : r => test([r]), panels).Select(point => new QuadraturePoint([point.At], point.Weight))];
        }

        bool isTriangle = shape.Linear.NodeCount == 3;
        double low = isTriangle ? 0 : -1;
        double High(double s) => isTriangle ? 1 - s : 1;
        double[] breaks = test is null
            ? [low, 1]
            : [.. Cuts(low, 1, s => test([low, s])).Concat(Cuts(low, 1, s => test([High(s), s]))).Distinct().Order()];
        return
        [
            .. from stretch in breaks.Zip(breaks[1..])
               from line in Along(stretch.First, stretch.Second, null, test is null ? panels : Math.Max(panels, LeastPanelsOfCutFace))
               from point in Along(low, High(line.At), test is null ? null : r => test([r, line.At]), panels)
               select new QuadraturePoint([point.At, line.At], line.Weight * point.Weight),
        ];
    }

    private static IEnumerable<(double At, double Weight)> Along(double low, double high, Func<double, bool>? test, int panels)
    {
        double[] cuts = test is null ? [low, high] : [.. Cuts(low, high, test)];
        return from stretch in cuts.Zip(cuts[1..])
               where test is null || test((stretch.First + stretch.Second) / 2)
               let half = (stretch.Second - stretch.First) / (2 * panels)
               from panel in Enumerable.Range(0, panels)
               from point in Gauss
               select (stretch.First + (half * ((2 * panel) + 1 + point.Position[0])), half * point.Weight);
    }

    /// <summary>The ends of a range, and the places between them where the test changes.</summary>
    private static List<double> Cuts(double low, double high, Func<double, bool> test)
    {
        List<double> cuts = [low];
        bool passed = test(low);
        for (int sample = 1; sample <= Samples; sample++)
        {
            double before = low + ((high - low) * (sample - 1) / Samples), after = low + ((high - low) * sample / Samples);
            if (test(after) != passed)
            {
                for (int bisection = 0; bisection < Bisections; bisection++)
                {
                    double middle = (before + after) / 2;
                    (before, after) = test(middle) == passed ? (middle, after) : (before, middle);
                }

                cuts.Add(after);
                passed = !passed;
            }
        }

        return [.. cuts, high];
    }
}
