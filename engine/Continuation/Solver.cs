namespace Ual.Engine.Continuation;

/// <summary>A way of following the equilibrium path, with its settings.</summary>
public abstract record Solver
{
    private protected Solver() { }
}

/// <summary>The default, which chooses its constraint and its step as it goes.</summary>
/// <param name="Accuracy">How far the curve may lie from the true one, as a share of its extent.</param>
internal sealed record AutoSolver(double Accuracy = 0.002) : Solver;

/// <summary>A solver whose step follows the number of iterations, as in the paper.</summary>
internal abstract record ClassicSolver : Solver
{
    private protected ClassicSolver() { }

    /// <summary>The load factor of the first predictor: α, or Δλ₀.</summary>
    public double FirstLoadFactor { get; init; } = 1e-3;

    /// <summary>The bound on the relative residual of each field.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>ST: during iterations, a driving strain less than this below the history counts as loading.</summary>
    public double StrainTolerance { get; init; }

    /// <summary>A step that takes fewer iterations lengthens the next.</summary>
    public int FewIterations { get; init; } = 5;

    /// <summary>A step that takes more iterations shortens the next.</summary>
    public int ManyIterations { get; init; } = 12;

    /// <summary>A step that takes more iterations fails and is tried shorter.</summary>
    public int MaxIterations { get; init; } = 30;

    /// <summary>The run stops after this many failures in a row.</summary>
    public int MaxFailures { get; init; } = 30;
}

/// <summary>A solver that bounds the length of each step in the space of its unknowns.</summary>
internal abstract record ArcLengthSolver : ClassicSolver
{
    private protected ArcLengthSolver() { }

    /// <summary>Δl_max.</summary>
    public double MaxArcLength { get; init; } = 1e-3;

    /// <summary>Δl_min: the run stops when a step of this length fails.</summary>
    public double MinArcLength { get; init; }

    /// <summary>Δl₀; without it, Δl_max.</summary>
    public double? FirstArcLength { get; init; }

    /// <summary>
    /// Counts forces in the arc length, with β = 1/mean(diag J); otherwise β = 0, the cylindrical form.
    /// </summary>
    public bool Spherical { get; init; }
}

/// <summary>The paper's two ways of meeting the arc-length constraint.</summary>
internal enum UalScheme
{
    /// <summary>PC, partitioned consistent: the constraint is linearised.</summary>
    Consistent,

    /// <summary>PNC, partitioned non-consistent: the constraint's quadratic is solved.</summary>
    NonConsistent,
}

/// <summary>The unified arc-length method of Saji, Pantidis and Mobasher.</summary>
/// <param name="Scheme">PC or PNC.</param>
internal sealed record UalSolver(UalScheme Scheme = UalScheme.Consistent) : ArcLengthSolver;

/// <summary>
/// Crisfield's force-controlled arc-length method. Prescribed displacements become their elastic reactions.
/// </summary>
internal sealed record FalSolver : ArcLengthSolver;

/// <summary>Newton-Raphson with adaptive steps of the load factor.</summary>
internal sealed record NewtonSolver : ClassicSolver
{
    /// <summary>The largest step of the load factor.</summary>
    public double MaxStep { get; init; } = 0.01;

    /// <summary>The run stops when a step this small fails.</summary>
    public double MinStep { get; init; } = 1e-9;
}

/// <summary>Steps of a displacement monitor, as in a test under crack-mouth opening control.</summary>
/// <param name="Monitor">The monitor's name.</param>
/// <param name="MaxStep">The size of its largest step. Whether it rises or falls with the load is found by the
/// solver.</param>
internal sealed record MonitorSolver(string Monitor, double MaxStep) : ClassicSolver;
