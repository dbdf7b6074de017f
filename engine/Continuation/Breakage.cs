namespace Ual.Engine.Continuation;

/// <summary>Watches the force fall, to end a run at a share of the peak or when the specimen has broken right through.</summary>
internal sealed class Breakage(double? forceShare)
{
    private const double BrokenForce = 1e-3, BrokenStiffness = 1e-3, RunawayStiffness = 1e-5;

    private double peak, stiffest;
    private bool preloading = true;

    public StopReason? Observe(Trial trial, bool damaging)
    {
        var stage = trial.Stage;
        if (preloading && !stage.IsPreload)
        {
            (peak, stiffest, preloading) = (0, 0, false);
        }

        // Beside a fixed load the force can pass through zero, and what is left of it counts in the stage's sense.
        double force = stage.Sense * trial.Read(stage.Axes.Force, trial.Start), displacement = Math.Abs(trial.Read(stage.Axes.Displacement, trial.Start));
        peak = Math.Max(peak, Math.Abs(force));
        stiffest = !damaging && displacement > 0 ? Math.Max(stiffest, Math.Abs(force) / displacement) : stiffest;
        if (!damaging)
        {
            return null;
        }

        stiffest = stiffest == 0 ? Math.Abs(force) / displacement : stiffest;
        if (!stage.IsPreload && force < forceShare * peak && (force > 0 || stage.Sense * stage.To > 0))
        {
            return StopReason.ForceShare;
        }

        // A deep snap-back also passes small forces, but with its stiffness intact.
        double stiffness = force / displacement / stiffest;
        bool loadsAreForces = stage.Axes.Force.Unknowns.Length == 0;
        bool broken = force < BrokenForce * Math.Min(peak, (forceShare ?? 1) / BrokenForce * peak) && stiffness < BrokenStiffness && stage.Sense * stage.To > 0;
        return broken || (loadsAreForces && Math.Abs(stiffness) < RunawayStiffness && force > 0) ? StopReason.Broken : null;
    }

    public void Write(BinaryWriter writer) => writer.WriteDoubles(peak, stiffest, preloading ? 1 : 0);

    public void Read(BinaryReader reader)
    {
        double[] values = reader.ReadDoubles();
        (peak, stiffest, preloading) = (values[0], values[1], values[2] != 0);
    }
}
