namespace Ual.Engine.Continuation;

/// <summary>With damage frozen, the load at which the first point's driving strain reaches its history.</summary>
internal sealed class OnsetConstraint : IConstraint
{
    private double lastChange;

    public string Name => HistoryStep.RescueName;

    public bool IsMet(Trial trial, double tolerance) => Math.Abs(lastChange) <= tolerance * Math.Abs(trial.LoadFactor);

    public double LoadChange(Trial trial) => lastChange = trial.System.Growth(trial.A, trial.B, 0).FirstToReach(0, trial.Stage.Sense);
}
