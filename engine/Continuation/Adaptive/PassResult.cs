namespace Ual.Engine.Continuation;

/// <summary>A point of the curve of one stage.</summary>
internal readonly record struct CurvePoint(int Stage, CurveVector At);

/// <summary>
/// What one pass along the path gave, and what the differences between passes say of the last one's error.
/// </summary>
internal sealed record PassResult(double Peak, double Dissipation, double Work, CurvePoint[] Curve)
{
    // Each halving leaves a share of the error: a quarter at best, a half for a phase field, and more while the mesh is
    // coarse. It is read off the last three passes and kept within these bounds, or else taken as the third, or over
    // several halvings as a half for each.
    private const double LeastLeft = 0.4,
        MostLeft = 0.8,
        UsuallyLeft = 0.6;

    // Two passes can agree by chance, so a change counts as at least this share of the one before.
    private const double LeastChange = 0.2;

    // A dissipation under this share of the work need not be known more closely than that share.
    private const double LeastDissipation = 0.02;

    // Changes that two more halvings did not bring under this share are not converging.
    private const double Converging = 0.7;

    /// <summary>
    /// The largest relative error of the peak, the dissipation and the curve, by Richardson's extrapolation. It needs
    /// two passes.
    /// </summary>
    /// <param name="passes">Those so far.</param>
    /// <param name="halvings">How many lie between two of them.</param>
    public static double? Error(IReadOnlyList<PassResult> passes, int halvings)
    {
        if (passes.Count < 2)
        {
            return null;
        }

        static double Remainder(double change, double left) => change * left / (1 - left);
        var (change, before) = (ChangeBy(passes, 0), passes.Count > 2 ? ChangeBy(passes, 1).Largest : 0);
        double left =
            before > 0 ? Math.Clamp(change.Largest / before, LeastLeft, MostLeft)
            : halvings > 1 ? Math.ScaleB(1, -halvings)
            : UsuallyLeft;

        // Curves lie furthest apart at another place each time, so their distances do not add up as a slow series does.
        return Math.Max(
            Remainder(Math.Max(change.OfValues, LeastChange * before), left),
            Remainder(change.OfCurve, Math.Min(left, UsuallyLeft))
        );
    }

    /// <summary>It needs four passes.</summary>
    public static bool Converge(IReadOnlyList<PassResult> passes) =>
        ChangeBy(passes, 0).Largest <= Converging * ChangeBy(passes, 2).Largest;

    public PassResult Keep(SnapshotStream snapshot) =>
        new(snapshot.Keep(Peak), snapshot.Keep(Dissipation), snapshot.Keep(Work), snapshot.Keep(Curve));

    /// <summary>What a pass has changed, so many before the last.</summary>
    private static Change ChangeBy(IReadOnlyList<PassResult> passes, int back)
    {
        static double Relative(double difference, double size) => size > 0 ? Math.Abs(difference) / size : 0;
        var (one, other, last) = (passes[^(back + 2)], passes[^(back + 1)], passes[^1]);
        double energy = Math.Max(last.Dissipation, LeastDissipation * Math.Abs(last.Work));
        return new(
            Math.Max(
                Relative(one.Peak - other.Peak, Math.Abs(last.Peak)),
                Relative(one.Dissipation - other.Dissipation, energy)
            ),
            other.Curve.Select(point => point.Stage).Distinct().Max(stage => Distance(one.Of(stage), other.Of(stage)))
        );
    }

    /// <summary>
    /// The most that two curves lie apart, in units of the second's extent. Where a flat tail ends says little, so one
    /// may go on beyond the other.
    /// </summary>
    private static double Distance(CurveVector[] one, CurveVector[] other)
    {
        double Farthest(CurveVector[] from, CurveVector[] to)
        {
            double beyond = Math.MaxMagnitude(from[^1].Displacement, to[^1].Displacement);
            return CurveDistance.Farthest(
                from,
                [.. to, to[^1] with { Displacement = beyond }],
                CurveDistance.ExtentOf(other)
            );
        }

        bool hasExtent = one.Length > 1 && other.Any(at => at.Displacement != 0) && other.Any(at => at.Force != 0);
        return hasExtent ? Math.Max(Farthest(one, other), Farthest(other, one)) : 0;
    }

    private CurveVector[] Of(int stage) => [.. Curve.Where(point => point.Stage == stage).Select(point => point.At)];

    /// <summary>The relative change of the peak or the dissipation, and the distance between the curves.</summary>
    private readonly record struct Change(double OfValues, double OfCurve)
    {
        public double Largest => Math.Max(OfValues, OfCurve);
    }
}
