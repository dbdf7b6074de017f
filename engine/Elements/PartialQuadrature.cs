namespace Ual.Engine.Elements;

/// <summary>A part of a line, triangle or square, in its natural coordinates.</summary>
/// <param name="Holds">Whether a point is in it.</param>
/// <param name="Limits">Smooth functions at whose zeros the part may end. Its other ends are found by sampling.</param>
internal sealed record Region(Func<double[], bool> Holds, Func<double[], double>[] Limits);

/// <summary>
/// Gauss rules over a part of a line, triangle or square. A face is swept by lines, each cut where the part ends,
/// so a part that is bounded by straight cuts is integrated exactly.
/// </summary>
internal static class PartialQuadrature
{
    // A stretch that is shorter than a line's share between two samples may be missed, unless limits bound it.
    private const int Samples = 32,
        Bisections = 48;

    // The outline of a part may curve inside a face, which no cut of its edges reveals.
    private const int LeastPanelsOfCutFace = 8;

    // On a flat parallelogram or triangle the first of these iterations finds a corner.
    private const int CornerIterations = 8;

    private static readonly QuadraturePoint[] Gauss = QuadraturePoint.Gauss(3, 1);

    /// <summary>The rule for a part, or for the whole.</summary>
    public static List<QuadraturePoint> Over(ReferenceElement shape, Region? part, int panels)
    {
        if (shape.Dimension == 1)
        {
            return
            [
                .. Along(-1, 1, part, r => [r], panels).Select(point => new QuadraturePoint([point.At], point.Weight)),
            ];
        }

        bool isTriangle = shape.Linear.NodeCount == 3;
        double low = isTriangle ? 0 : -1;
        double High(double s) => isTriangle ? 1 - s : 1;
        double[] breaks = part is null
            ? [low, 1]
            :
            [
                .. Cuts(low, 1, part, s => [low, s])
                    .Union(Cuts(low, 1, part, s => [High(s), s]))
                    .Union(Corners(part).Where(s => s > low && s < 1))
                    .Order(),
            ];
        return
        [
            .. from stretch in breaks.Zip(breaks[1..])
            from line in Along(
                stretch.First,
                stretch.Second,
                null,
                s => [s],
                part is null ? panels : Math.Max(panels, LeastPanelsOfCutFace)
            )
            from point in Along(low, High(line.At), part, r => [r, line.At], panels)
            select new QuadraturePoint([point.At, line.At], line.Weight * point.Weight),
        ];
    }

    private static IEnumerable<(double At, double Weight)> Along(
        double low,
        double high,
        Region? part,
        Func<double, double[]> line,
        int panels
    )
    {
        double[] cuts = part is null ? [low, high] : Cuts(low, high, part, line);
        return from stretch in cuts.Zip(cuts[1..])
            where part is null || part.Holds(line((stretch.First + stretch.Second) / 2))
            let half = (stretch.Second - stretch.First) / (2 * panels)
            from panel in Enumerable.Range(0, panels)
            from point in Gauss
            select (stretch.First + (half * ((2 * panel) + 1 + point.Position[0])), half * point.Weight);
    }

    /// <summary>The ends of a line, and the places between them where the part may end.</summary>
    private static double[] Cuts(double low, double high, Region part, Func<double, double[]> line) =>
        [
            .. part
                .Limits.SelectMany(limit => Changes(low, high, at => limit(line(at)) > 0))
                .Union(Changes(low, high, at => part.Holds(line(at))))
                .Union([low, high])
                .Order(),
        ];

    private static IEnumerable<double> Changes(double low, double high, Func<double, bool> test)
    {
        bool passed = test(low);
        for (int sample = 1; sample <= Samples; sample++)
        {
            double before = low + ((high - low) * (sample - 1) / Samples),
                after = low + ((high - low) * sample / Samples);
            if (test(after) != passed)
            {
                for (int bisection = 0; bisection < Bisections; bisection++)
                {
                    double middle = (before + after) / 2;
                    (before, after) = test(middle) == passed ? (middle, after) : (before, middle);
                }

                yield return after;
                passed = !passed;
            }
        }
    }

    /// <summary>
    /// The second coordinate of each point where two limits meet. Parallel ones give no number, or a harmless one.
    /// </summary>
    private static IEnumerable<double> Corners(Region part) =>
        part.Limits.SelectMany((first, index) => part.Limits.Take(index).Select(second => Meeting(first, second)));

    // Newton's method. A face's map is linear along each of its coordinates, so a unit step gives the derivative.
    private static double Meeting(Func<double[], double> first, Func<double[], double> second)
    {
        double r = 0,
            s = 0;
        for (int iteration = 0; iteration < CornerIterations; iteration++)
        {
            double f = first([r, s]),
                fr = first([r + 1, s]) - f,
                fs = first([r, s + 1]) - f;
            double g = second([r, s]),
                gr = second([r + 1, s]) - g,
                gs = second([r, s + 1]) - g;
            double determinant = (fr * gs) - (fs * gr);
            (r, s) = (r - (((f * gs) - (g * fs)) / determinant), s - (((g * fr) - (f * gr)) / determinant));
        }

        return s;
    }
}
