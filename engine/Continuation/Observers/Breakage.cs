namespace Ual.Engine.Continuation;

/// <summary>Watches the force fall, to end a run at a share of the peak or when the specimen has broken right through.</summary>
internal sealed class Breakage(double? forceShare)
{
    // Broken means this share of both the peak force and the stiffness: a deep snap-back passes small forces too.
    private const double Remainder = 1e-3;

    // A force above a law's residual stress is never reached, and the displacement runs away instead.
    private const double RunawayStiffness = 1e-5;

    private double peak, stiffest;

    /// <summary>Forgets the curve so far, when the held loads are in place.</summary>
    public void Reset() => (peak, stiffest) = (0, 0);

    /// <summary>Looks at the trial's start, which is the state just accepted.</summary>
    public StopReason? Observe(Trial trial, bool damaging)
    {
        var leg = trial.Leg;
        double force = leg.Sense * trial.Read(leg.Axes.Force, trial.Start);
        double stiffness = force / Math.Abs(trial.Read(leg.Axes.Displacement, trial.Start));
        peak = Math.Max(peak, force);
        stiffest = double.IsFinite(stiffness) && stiffest <= 0 ? stiffness : stiffest;
        if (!damaging || peak == 0 || leg.Sense * leg.To <= 0)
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
        return !spent && !runsAway ? null : leg.IsPreload ? StopReason.Overloaded : StopReason.Broken;
    }

    public void Keep(SnapshotStream snapshot) => (peak, stiffest) = (snapshot.Keep(peak), snapshot.Keep(stiffest));
}
