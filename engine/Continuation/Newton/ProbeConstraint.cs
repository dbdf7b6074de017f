using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>Holds the load factor, a displacement, an opening or a force at a value.</summary>
internal sealed class ProbeConstraint(string name, Probe probe) : IConstraint
{
    public string Name => name;

    public Probe Probe => probe;

    public double Target { get; set; }

    public bool IsMet(Trial trial, double tolerance) =>
        Math.Abs(trial.Read(probe) - Target) <= Math.Max(tolerance, 1e-12) * Math.Max(Math.Abs(Target), Math.Abs(trial.Read(probe, trial.Start)));

    public double LoadChange(Trial trial) => (Target - trial.Read(probe) - trial.Rate(probe, trial.A, 0)) / trial.Rate(probe, trial.B, 1);
}
