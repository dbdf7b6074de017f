using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>Steps of one quantity: of the load factor, which is Newton-Raphson, or of a monitor.</summary>
internal sealed class GaugeStepper : ClassicStepper
{
    private readonly GaugeConstraint load = new(NumberedGauge.LoadFactor());
    private readonly GaugeConstraint? monitor;

    // Whether the monitor rises (+1) or falls (−1) with the load.
    private int monitorSense;

    public GaugeStepper(Corrector corrector, NewtonSolver solver)
        : base(corrector, solver, solver.MinStep, solver.MaxStep) =>
        Size = Math.Clamp(solver.FirstLoadFactor, solver.MinStep, solver.MaxStep);

    public GaugeStepper(Corrector corrector, MonitorSolver solver, NumberedGauge gauge)
        : base(corrector, solver, 0, Math.Abs(solver.MaxStep)) =>
        (monitor, monitorSense, Size) = (
            new GaugeConstraint(gauge),
            Math.Sign(solver.MaxStep),
            Math.Abs(solver.MaxStep)
        );

    // Held loads need not move the monitor, and so are applied under load control.
    private GaugeConstraint Constraint => Trial.Leg.IsPreload ? load : monitor ?? load;

    public override StepKind? Attempt()
    {
        var (constraint, leg) = (Constraint, Trial.Leg);
        double start = Trial.Read(constraint.Gauge, Trial.Start);
        if (LastSize == 0 && !FindElasticResponse())
        {
            return null;
        }

        double rate = LastSize > 0 ? 0 : Trial.Rate(constraint.Gauge, Trial.Response, 1);
        monitorSense = constraint != load && rate is > 0 or < 0 ? Math.Sign(rate) : monitorSense;
        if (constraint == load)
        {
            double size = monitor is null ? Size : 0.1 * Math.Pow(0.5, Failures);
            constraint.Target = Math.Abs(leg.To - start) <= size * (1 + 1e-9) ? leg.To : start + (leg.Sense * size);
        }
        else
        {
            constraint.Target = start + (leg.Sense * monitorSense * Size);
        }

        if (LastSize > 0)
        {
            RepeatLastStep(Math.Abs(constraint.Target - start));
        }
        else
        {
            Trial.Move((constraint.Target - start) / rate, Trial.Response, 1);
        }

        Trial.SetLoadFactor(constraint == load ? constraint.Target : Trial.LoadFactor);
        var kind = constraint == load ? StepKind.Load : StepKind.Monitor;
        return Corrector.Converge(constraint, Method) ? kind : null;
    }

    public override void Keep(SnapshotStream snapshot)
    {
        base.Keep(snapshot);
        monitorSense = snapshot.Keep(monitorSense);
    }

    protected override double Measure() =>
        Math.Abs(Trial.Read(Constraint.Gauge) - Trial.Read(Constraint.Gauge, Trial.Start));
}
