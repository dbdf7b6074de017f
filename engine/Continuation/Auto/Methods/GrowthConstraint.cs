namespace Ual.Engine.Continuation;

/// <summary>Which of the constraint's two solutions an iteration takes.</summary>
internal enum RootChoice
{
    /// <summary>The one nearer the iterate, until the loading points start to cycle; then the stable one.</summary>
    Nearest,

    /// <summary>
    /// The one that the determinant calls for: the load rises with damage if it is positive, and falls if not.
    /// </summary>
    Stable,
}

/// <summary>
/// An arc length in the space of the loading surfaces: the norm of their weighted growth has a given size.
/// It has no units, elastic unloading cannot satisfy it, and it is convex in the load factor.
/// </summary>
internal sealed class GrowthConstraint((double Growth, double Times) lostAbove) : IConstraint
{
    // Drivers further below their thresholds are left out of a correction, and join the next if they come near.
    private const double Nearness = 0.9;

    /// <summary>Unless it is set, it is that of the first iterate.</summary>
    public double Size { get; set; } = double.NaN;

    public RootChoice Choice { get; set; }

    public void NoteSetback() => Choice = RootChoice.Stable;

    // Any equilibrium state about this far on is a point of the path, so the size need not be met closely.
    public bool IsMet(Trial trial, double tolerance) => trial.Surfaces.Growth.Norm / Size is > 0.3 and < 2;

    // Such a state has cracked all over, and its Jacobian would also be slow to factorize.
    public bool IsLost(Trial trial) => trial.Surfaces.Growth.Norm > lostAbove.Growth + (lostAbove.Times * Size);

    public double LoadChange(Trial trial)
    {
        Size = double.IsNaN(Size) ? trial.Surfaces.Growth.Norm : Size;
        var growth = trial.Surfaces.Along(trial.Response, Nearness, trial.Balancing);
        int side = trial.Leg.Sense * trial.Solver.DeterminantSign;
        double change = growth.Root(Size, side);
        if (Choice == RootChoice.Nearest || double.IsInfinity(change))
        {
            double other = growth.Root(Size, -side);
            change = double.IsInfinity(change) || Math.Abs(other) < Math.Abs(change) ? other : change;
        }

        return double.IsNaN(change) ? growth.Least() : change;
    }
}
