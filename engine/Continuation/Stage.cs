using Ual.Engine.Assembly;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>A case made ready to solve: its equations, the legs of its loading, its gauges and its solver.</summary>
internal sealed class Stage : IDisposable
{
    private readonly Problem problem;

    public Stage(CaseDefinition definition, Workers workers, Effort effort, EnergyAudit audit)
    {
        ForceControl = definition.Solver is FalSolver ? ForceControl.Of(definition.Problem, workers) : null;
        problem = ForceControl?.Problem ?? definition.Problem;
        Equations = new Equations(new Discretization(problem), workers, effort) { UsesZone = definition.Solver is AutoSolver };
        var dofs = Equations.Model.Dofs;
        Legs = Array.ConvertAll(Leg.Of(problem, dofs), leg => ForceControl?.Restate(leg) ?? leg);
        Corrector = new Corrector(new Trial(Equations, Legs[0]), effort);
        Monitors = [.. problem.Monitors.Select(gauge => NumberedGauge.Of(gauge.Quantity, gauge.Dofs, gauge.Weights, 1, dofs))];
        Stops =
        [
            .. definition.Stop.Displacement is { } reach ? [Target.At("displacement", Axes.Displacement, reach, StopReason.Displacement)] : (Target[])[],
            .. definition.Stop.Monitors.Select(target => Target.At("monitor", MonitorCalled(target.Monitor), target.Value, StopReason.Monitor)),
        ];
        Stepper = definition.Solver switch
        {
            ArcLengthSolver solver => new ArcLengthStepper(Corrector, solver),
            NewtonSolver solver => new GaugeStepper(Corrector, solver),
            MonitorSolver solver => new GaugeStepper(Corrector, solver, MonitorCalled(solver.Monitor)),
            var solver => new AutoStepper(Corrector, (AutoSolver)solver, audit),
        };
    }

    public ForceControl? ForceControl { get; }

    public Equations Equations { get; }

    public Leg[] Legs { get; }

    /// <summary>The curve that the path reports.</summary>
    public Axes Axes => Legs[^1].Axes;

    public Corrector Corrector { get; }

    public IStepper Stepper { get; }

    public NumberedGauge[] Monitors { get; }

    /// <summary>The targets that end the run.</summary>
    public Target[] Stops { get; }

    public void Keep(SnapshotStream snapshot)
    {
        var zone = Equations.Zone;
        bool[] elements = snapshot.Keep(zone?.Elements ?? []);
        double[] frozenAt = snapshot.Keep(zone?.FrozenAt ?? []);
        if (snapshot.IsReading)
        {
            Equations.Zone = elements.Length > 0 ? new ActiveZone(elements, frozenAt) : null;
        }

        Corrector.Trial.Keep(snapshot);
        Stepper.Keep(snapshot);
    }

    public void Dispose() => Equations.Dispose();

    private NumberedGauge MonitorCalled(string name) => Monitors[problem.Monitors.TakeWhile(gauge => gauge.Name != name).Count()];
}
