using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>Everything that decides a run's result.</summary>
/// <param name="Problem">The specimen and its loads.</param>
public sealed record CaseDefinition(Problem Problem)
{
    /// <summary>How the path is followed.</summary>
    public Solver Solver { get; init; } = new AutoSolver();

    /// <summary>What ends the run before the end of its load history.</summary>
    public StopConditions Stop { get; init; } = new();

    /// <summary>What ends each stage but the last early, so that the next begins. Limits on steps and time are those of <see cref="Stop"/>.</summary>
    public IReadOnlyList<StopConditions> EarlierStops { get; init; } = [];

    /// <summary>Keeps the default solver on the branch that it is on, where it would leave an unstable one for a stable one.</summary>
    public bool KeepsSymmetry { get; init; }

    /// <summary>Has the run refine its mesh.</summary>
    public Adaptivity? Adaptivity { get; init; }

    internal CaseDefinition With(Solver solver) => this with { Solver = solver };

    internal StopConditions StopOf(int stage) => stage == Problem.LaterStages.Count ? Stop : EarlierStops.ElementAtOrDefault(stage) ?? new();
}

/// <summary>Ends of a run beside the last load factor of its history. The first one met applies.</summary>
public sealed record StopConditions
{
    /// <summary>Completes on reaching this displacement of the curve.</summary>
    public double? Displacement { get; init; }

    /// <summary>Completes once damage has brought the force below this share of its peak.</summary>
    public double? ForceShare { get; init; }

    /// <summary>Completes when one of these monitors reaches its value.</summary>
    public IReadOnlyList<MonitorTarget> Monitors { get; init; } = [];

    /// <summary>Completes with the first step after which the run has dissipated this energy.</summary>
    public double? Dissipation { get; init; }

    /// <summary>Stops, incomplete, after this many increments.</summary>
    public int Increments { get; init; } = 100_000;

    /// <summary>Stops, incomplete, after this much wall time.</summary>
    public double? Seconds { get; init; }

    internal StopConditions WithDissipation(double energy) => this with { Dissipation = energy };

    /// <summary>These conditions with those that are given in their place, and with further monitors.</summary>
    internal StopConditions With(double? displacement, double? forceShare, MonitorTarget[] monitors, int? increments, double? seconds) => this with
    {
        Displacement = displacement ?? Displacement,
        ForceShare = forceShare ?? ForceShare,
        Monitors = [.. Monitors, .. monitors],
        Increments = increments ?? Increments,
        Seconds = seconds ?? Seconds,
    };
}

/// <summary>A value for a monitor to reach, coming from zero.</summary>
/// <param name="Monitor">The monitor's name.</param>
/// <param name="Value">The value.</param>
public sealed record MonitorTarget(string Monitor, double Value);
