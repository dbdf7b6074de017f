namespace Ual.Engine.Continuation;

/// <summary>With the materials' state frozen, the load at which the first driver reaches its threshold.</summary>
internal sealed class OnsetConstraint : IConstraint
{
    private double lastChange;

    public bool IsMet(Trial trial, double tolerance) => Math.Abs(lastChange) <= tolerance * Math.Abs(trial.LoadFactor);

    public double LoadChange(Trial trial) =>
        lastChange = trial.Surfaces.Along(trial.Response, 0, trial.Balancing).FirstToReach(0, trial.Leg.Sense);
}
