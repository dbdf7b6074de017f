using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>What was measured of an attempt: all that the <see cref="StepControl"/> goes by.</summary>
internal abstract record StepReport;

/// <summary>Of an elastic step.</summary>
/// <param name="Converged">Whether it found its end.</param>
/// <param name="Length">How far it changed the load factor.</param>
/// <param name="Leg">How far the whole leg does.</param>
/// <param name="Excess">The error of its chord, as a multiple of the limit.</param>
/// <param name="EndsAtOnset">Whether a surface loads beyond its end.</param>
/// <param name="IsRegular">Whether the secant at its start could be factorized.</param>
internal sealed record ElasticReport(
    bool Converged,
    double Length,
    double Leg,
    double Excess,
    bool EndsAtOnset,
    bool IsRegular
) : StepReport;

/// <summary>Of a step of growth or a jump that is of no use.</summary>
/// <param name="Outcome">How its method ended.</param>
/// <param name="Prediction">Where it began.</param>
/// <param name="Collapses">Whether it shows that no state near by carries the held forces.</param>
internal sealed record FailureReport(StepOutcome Outcome, Prediction Prediction, bool Collapses = false) : StepReport;

/// <summary>Of a jump that has landed.</summary>
/// <param name="HasMoved">Whether it ends anywhere but at its start.</param>
internal sealed record JumpReport(bool HasMoved) : StepReport;

/// <summary>Of a snap.</summary>
/// <param name="Outcome">How its method ended.</param>
/// <param name="Prediction">Where it began.</param>
/// <param name="Growth">The norm of its growth.</param>
/// <param name="Excess">The error of its chord, as a multiple of the limit; infinite if it failed or the snap
/// shows.</param>
internal sealed record SnapReport(StepOutcome Outcome, Prediction Prediction, double Growth, double Excess)
    : StepReport;

/// <summary>Of a step of growth that has converged.</summary>
/// <param name="Outcome">How its method ended.</param>
/// <param name="Prediction">Where it began.</param>
/// <param name="Curve">Its chord and tangents on the curve.</param>
/// <param name="Growth">The norm of its growth.</param>
/// <param name="Excess">Its largest error as a multiple of the limit, which sets the next step's size.</param>
/// <param name="Worst">The same with the limits of peaks and turning points, which only reject a step.</param>
internal sealed record GrowthReport(
    StepOutcome Outcome,
    Prediction Prediction,
    StepError Curve,
    double Growth,
    double Excess,
    double Worst
) : StepReport
{
    /// <summary>Whether the load factor goes on rising (+1) or falling (−1).</summary>
    public int LoadSense { get; init; } = 1;

    public StepEnergy Energy { get; init; }

    /// <summary>
    /// Whether the load has turned to fall in a specimen that is stable, which is unloading and no snap-back.
    /// </summary>
    public bool Unloads { get; init; }

    /// <summary>Whether the displacement goes back in it, or is about to.</summary>
    public bool TurnsBack { get; init; }
}
