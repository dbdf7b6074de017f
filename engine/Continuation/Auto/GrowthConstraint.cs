namespace Ual.Engine.Continuation;

/// <summary>Which of the constraint's two solutions an iteration takes.</summary>
internal enum RootChoice
{
    /// <summary>The one nearer the iterate, until the loading points start to cycle; then the stable one.</summary>
    Nearest,

    /// <summary>The one that the determinant calls for: the load rises with damage if it is positive, and falls if not.</summary>
    Stable,
}

/// <summary>
/// An arc length in the space of the loading surfaces: the norm of their weighted growth has a given size.
/// It has no units, elastic unloading cannot satisfy it, and it is convex in the load factor.
/// </summary>
internal sealed class GrowthConstraint : IConstraint
{
    // Drivers further below their thresholds are left out of a correction, and join the next if they come near.
    private const double Nearness = 0.9;

    public string Name => "history";

    public double Size { get; private set; }

    public RootChoice Choice { get; set; }

    /// <summary>Starts a step, whose size will be that of its predictor unless it is given.</summary>
    public void Reset(double size = double.NaN) => (Size, Choice) = (size, RootChoice.Nearest);

    public void NoteSetback() => Choice = RootChoice.Stable;

    // Any equilibrium state about this far on is a point of the path, so the size need not be met closely.
    public bool IsMet(Trial trial, double tolerance) => trial.Equations.Growth().Norm / Size is > 0.3 and < 2;

    // Such a state has cracked all over, and its Jacobian would also be slow to factorize.
    public bool IsLost(Trial trial) => trial.Equations.Growth().Norm > (trial.Equations.HasPhaseField ? 1 + (3 * Size) : 100 * Size);

    public double LoadChange(Trial trial)
    {
        Size = double.IsNaN(Size) ? trial.Equations.Growth().Norm : Size;
        var growth = trial.Equations.GrowthAlong(trial.Balancing, trial.Response, Nearness);
        int side = trial.Leg.Sense * trial.Equations.DeterminantSign;
        double change = growth.Root(Size, side);
        if (Choice == RootChoice.Nearest || double.IsInfinity(change))
        {
            double other = growth.Root(Size, -side);
            change = double.IsInfinity(change) || Math.Abs(other) < Math.Abs(change) ? other : change;
        }

        return double.IsNaN(change) ? growth.Least() : change;
    }
}
