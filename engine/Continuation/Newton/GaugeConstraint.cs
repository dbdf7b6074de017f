using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>Holds the load factor, a displacement, an opening or a force at a value.</summary>
internal sealed class GaugeConstraint(NumberedGauge gauge) : IConstraint
{
    public NumberedGauge Gauge => gauge;

    public double Target { get; set; }

    public static GaugeConstraint AtLoad(double loadFactor) => new(NumberedGauge.LoadFactor()) { Target = loadFactor };

    public bool IsMet(Trial trial, double tolerance) =>
        Math.Abs(trial.Read(gauge) - Target)
        <= Math.Max(tolerance, 1e-12) * Math.Max(Math.Abs(Target), Math.Abs(trial.Read(gauge, trial.Start)));

    public double LoadChange(Trial trial) =>
        (Target - trial.Read(gauge) - trial.Rate(gauge, trial.Balancing, 0)) / trial.Rate(gauge, trial.Response, 1);
}
