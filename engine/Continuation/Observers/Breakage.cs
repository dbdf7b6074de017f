using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>
/// Watches the force fall, to end a run at a share of the peak or when the specimen has broken right through.
/// </summary>
internal sealed class Breakage(double? forceShare)
{
    // Broken means this share of both the peak force and the stiffness: a deep snap-back passes small forces too.
    private const double Remainder = 1e-3;

    // A force above a law's residual stress is never reached, and the displacement runs away instead.
    private const double RunawayStiffness = 1e-5;

    // A run that ends at a share of its peak is not above it, so it lands under it by more than the iterations'
    // tolerance.
    private const double JustUnder = 1 - 5e-6;

    // The largest forces in each sense.
    private double positivePeak,
        negativePeak,
        stiffest;
    private bool wasSpent;

    // The furthest displacement in each sense, and the largest force since the load last turned round.
    private double furthestAhead,
        furthestBack,
        sinceTurn;
    private int sense;

    /// <summary>Forgets the curve so far, when the held loads are in place.</summary>
    public void Reset() =>
        (positivePeak, negativePeak, stiffest, furthestAhead, furthestBack, sense) = (0, 0, 0, 0, 0, 0);

    /// <summary>
    /// The values at which the evaluated trial step ends the run, if it passes them while it damages the specimen.
    /// </summary>
    public IEnumerable<Target> Targets(Trial trial)
    {
        var leg = trial.Leg;
        if (leg.IsPreload)
        {
            yield break;
        }

        if (
            JustUnder * forceShare * PeakOf(leg) is > 0 and double least
            && leg.Sense * leg.To > 0
            && leg.Sense * trial.Read(leg.Axes.Force) < least
            && trial.Energy.AtPoints > 0
        )
        {
            yield return Target.At(StepKind.Force, leg.Axes.Force, leg.Sense * least, StopReason.ForceShare);
        }

        // A snap-back that takes the scaled loads to nothing is driven by the held ones.
        if (trial.LoadFalls && leg.Held.HasForces && leg.Sense * trial.Start.LoadFactor > 0)
        {
            yield return Target.At(StepKind.Load, leg.LoadFactor, 0, StopReason.Overloaded);
        }
    }

    /// <summary>Looks at the trial's start, which is the state just accepted.</summary>
    public StopReason? Observe(Trial trial, bool damaging)
    {
        var leg = trial.Leg;
        double force = leg.Sense * trial.Read(leg.Axes.Force, trial.Start);
        double stiffness = force / Math.Abs(trial.Read(leg.Axes.Displacement, trial.Start));
        double peak = PeakOf(leg) = Math.Max(PeakOf(leg), force);
        stiffest = double.IsFinite(stiffness) && stiffest <= 0 ? stiffness : stiffest;
        if (
            IsReloading(leg, force, leg.Sense * trial.Read(leg.Axes.Displacement, trial.Start))
            || !damaging
            || peak == 0
            || leg.Sense * leg.To <= 0
        )
        {
            return null;
        }

        if (!leg.IsPreload && force < forceShare * peak)
        {
            return StopReason.ForceShare;
        }

        stiffness = Math.Abs(stiffness);
        bool spent = Math.Abs(force) < Math.Min(Remainder, forceShare ?? 1) * peak && stiffness < Remainder * stiffest;
        bool runsAway = leg.Axes.IsForceDriven && stiffness < RunawayStiffness * stiffest;

        // Under held forces the force may pass through zero and go on, so one such state proves nothing.
        (spent, wasSpent) = (spent && (wasSpent || !leg.Held.HasForces), spent);
        return !spent && !runsAway ? null
            : leg.IsPreload ? StopReason.Overloaded
            : StopReason.Broken;
    }

    public void Keep(SnapshotStream snapshot)
    {
        (positivePeak, negativePeak) = (snapshot.Keep(positivePeak), snapshot.Keep(negativePeak));
        (stiffest, wasSpent) = (snapshot.Keep(stiffest), snapshot.Keep(wasSpent));
        (furthestAhead, furthestBack, sinceTurn, sense) = (
            snapshot.Keep(furthestAhead),
            snapshot.Keep(furthestBack),
            snapshot.Keep(sinceTurn),
            snapshot.Keep(sense)
        );
    }

    /// <summary>
    /// A specimen that has flowed starts a new leg from a small or a contrary force, which is no sign that it has
    /// broken.
    /// </summary>
    private bool IsReloading(Leg leg, double force, double displacement)
    {
        ref double furthest = ref leg.Sense > 0 ? ref furthestAhead : ref furthestBack;
        (sinceTurn, sense) = (leg.Sense == sense ? Math.Max(sinceTurn, force) : force, leg.Sense);
        furthest = Math.Max(furthest, displacement);
        return displacement < furthest && sinceTurn < (forceShare ?? Remainder) * PeakOf(leg);
    }

    private ref double PeakOf(Leg leg) => ref leg.Sense > 0 ? ref positivePeak : ref negativePeak;
}
