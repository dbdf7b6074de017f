using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>Everything that decides a run's result.</summary>
/// <param name="Problem">The specimen and its loads.</param>
public sealed record CaseDefinition(Problem Problem)
{
    /// <summary>How the path is followed.</summary>
    public Solver Solver { get; init; } = new AutoSolver();

    /// <summary>Where the run stops incomplete.</summary>
    public RunLimits Limits { get; init; } = new();

    /// <summary>
    /// Keeps the default solver on the branch that it is on, where it would leave an unstable one for a stable one.
    /// </summary>
    public bool KeepsSymmetry { get; init; }

    /// <summary>Has the run refine its mesh.</summary>
    public Adaptivity? Adaptivity { get; init; }

    internal CaseDefinition With(Solver solver) => this with { Solver = solver };
}

/// <summary>Limits on a whole run.</summary>
/// <param name="Increments">The most increments.</param>
/// <param name="Seconds">The most wall time.</param>
public sealed record RunLimits(int Increments = 100_000, double? Seconds = null);
