using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>Steps of one quantity: of the load factor, which is Newton-Raphson, or of a monitor.</summary>
internal sealed class ProbeStepper : ClassicStepper
{
    private readonly ProbeConstraint load = new("load", Probe.LoadFactor());
    private readonly ProbeConstraint? monitor;
    private readonly int monitorSense;

    public ProbeStepper(Corrector corrector, NewtonSolver solver)
        : base(corrector, solver, solver.MinStep, solver.MaxStep) =>
        Size = Math.Clamp(solver.FirstLoadFactor, solver.MinStep, solver.MaxStep);

    public ProbeStepper(Corrector corrector, MonitorSolver solver, Probe probe)
        : base(corrector, solver, 0, Math.Abs(solver.MaxStep)) =>
        (monitor, monitorSense, Size) = (new ProbeConstraint("monitor", probe), Math.Sign(solver.MaxStep), Math.Abs(solver.MaxStep));

    // Fixed loads need not move the monitor, and so are applied under load control.
    private ProbeConstraint Constraint => Trial.Stage.IsPreload ? load : monitor ?? load;

    public override string? Attempt()
    {
        var (constraint, stage) = (Constraint, Trial.Stage);
        double start = Trial.Read(constraint.Probe, Trial.Start);
        if (constraint == load)
        {
            double size = monitor is null ? Size : 0.1 * Math.Pow(0.5, Failures);
            constraint.Target = Math.Abs(stage.To - start) <= size * (1 + 1e-9) ? stage.To : start + (stage.Sense * size);
        }
        else
        {
            constraint.Target = start + (stage.Sense * monitorSense * Size);
        }

        if (LastSize > 0)
        {
            RepeatLastStep(Math.Abs(constraint.Target - start));
        }
        else if (FindElasticResponse())
        {
            Trial.Move((constraint.Target - start) / Trial.Rate(constraint.Probe, Trial.B, 1), Trial.B, 1);
        }
        else
        {
            return null;
        }

        Trial.SetLoadFactor(constraint == load ? constraint.Target : Trial.LoadFactor);
        return Corrector.Converge(constraint, Method) ? constraint.Name : null;
    }

    protected override double Measure() => Math.Abs(Trial.Read(Constraint.Probe) - Trial.Read(Constraint.Probe, Trial.Start));
}
