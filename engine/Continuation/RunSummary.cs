namespace Ual.Engine.Continuation;

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>Complete: the end of the load history.</summary>
    LoadFactor,

    /// <summary>Complete: the displacement of a stop condition.</summary>
    Displacement,

    /// <summary>Complete: the force fell below the given share of its peak.</summary>
    ForceShare,

    /// <summary>Complete: a monitor reached its value.</summary>
    Monitor,

    /// <summary>Complete: the specimen has broken right through.</summary>
    Broken,

    /// <summary>The limit on increments.</summary>
    StepLimit,

    /// <summary>The limit on wall time.</summary>
    TimeLimit,

    /// <summary>No step converged, however short.</summary>
    NoConvergence,

    /// <summary>The only steps that converged unloaded elastically instead of following the path.</summary>
    ElasticUnloading,

    /// <summary>Steps converged but no longer got anywhere.</summary>
    Stalled,

    /// <summary>The specimen can no longer carry its held loads, or those of an earlier stage.</summary>
    Overloaded,

    /// <summary>The caller cancelled the run.</summary>
    Interrupted,

    /// <summary>Complete: the specimen has dissipated the given energy.</summary>
    Dissipation,
}

/// <summary>The notable points of a path.</summary>
public enum PathEventKind
{
    /// <summary>Damage starts.</summary>
    Onset,

    /// <summary>The force has a maximum.</summary>
    Peak,

    /// <summary>The displacement turns round: a snap-back starts or ends.</summary>
    TurningPoint,

    /// <summary>The branch so far turns unstable, and the next step leaves it for a stable one.</summary>
    Bifurcation,
}

/// <summary>A notable point of a path.</summary>
/// <param name="Kind">What happens there.</param>
/// <param name="Point">Its row.</param>
public sealed record PathEvent(PathEventKind Kind, PathPoint Point);

/// <summary>Wall time by activity, in seconds.</summary>
/// <param name="Setup">Checks, numbering and the symbolic analysis.</param>
/// <param name="Assembly">Residuals and tangents.</param>
/// <param name="Factorization">Numerical factorizations.</param>
/// <param name="Solves">Triangular solves.</param>
public sealed record Timings(double Setup, double Assembly, double Factorization, double Solves);

/// <summary>How a run went.</summary>
public sealed record RunSummary
{
    /// <summary>Why it ended.</summary>
    public required StopReason Reason { get; init; }

    /// <summary>The same in a sentence.</summary>
    public required string Message { get; init; }

    /// <summary>Converged steps.</summary>
    public required int Increments { get; init; }

    /// <summary>Iterations, those of failed steps included.</summary>
    public required int Iterations { get; init; }

    /// <summary>Numerical factorizations, whole or partial.</summary>
    public required int Factorizations { get; init; }

    /// <summary>Wall time of the solve.</summary>
    public required double Seconds { get; init; }

    /// <summary>The largest force.</summary>
    public required double PeakForce { get; init; }

    /// <summary>External work less stored energy, at the end.</summary>
    public required double Dissipation { get; init; }

    /// <summary>|W − U − D|/W, with D integrated at the material points.</summary>
    public required double EnergyError { get; init; }

    /// <summary>Onset, peaks and turning points, in the path's order.</summary>
    public required IReadOnlyList<PathEvent> Events { get; init; }

    /// <summary>Reasons not to trust the result, in plain words.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>
    /// The stable name of each of the <see cref="Warnings"/>, such as <c>no_peak</c>. A stored result may have none.
    /// </summary>
    public IReadOnlyList<string> WarningCodes { get; init; } = [];

    /// <summary>The most free unknowns at any time; 0 in a stored result that does not say.</summary>
    public int Unknowns { get; init; }

    /// <summary>
    /// Of an adaptive run, the estimated relative error that its mesh causes in the peak, the dissipation or the curve,
    /// if that can be told.
    /// </summary>
    public double? MeshError { get; init; }

    /// <summary>Of an adaptive run, its last mesh.</summary>
    public MeshLevel? MeshLevel { get; init; }

    /// <summary>Where the time went.</summary>
    public required Timings Timings { get; init; }

    /// <summary>Whether the run reached an end that was asked for.</summary>
    public bool Complete => IsComplete(Reason);

    internal static bool IsComplete(StopReason reason) =>
        reason
            is StopReason.LoadFactor
                or StopReason.Displacement
                or StopReason.ForceShare
                or StopReason.Monitor
                or StopReason.Dissipation
                or StopReason.Broken;
}
