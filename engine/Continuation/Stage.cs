using Ual.Engine.Assembly;
using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// One stage of a case, made ready to solve: its equations, the legs of its loading, its gauges and its solver.
/// Each stage has equations of its own, since it may prescribe displacements that were free.
/// </summary>
internal sealed class Stage : IDisposable
{
    private readonly Problem problem;

    /// <summary>
    /// Sets up the stage after some that are over. <paramref name="unknowns"/> numbers its first ones.
    /// </summary>
    public Stage(
        CaseDefinition definition,
        EarlierStages earlier,
        Func<DofMap, double[]> unknowns,
        Workers workers,
        Effort effort,
        EnergyAudit audit
    )
    {
        ForceControl = definition.Solver is FalSolver ? ForceControl.Of(definition.Problem, workers) : null;
        (problem, Index) = (ForceControl?.Problem ?? definition.Problem, earlier.Count);
        var shortcuts = definition.Solver is AutoSolver ? StepPolicy.ShortcutsFor(definition.KeepsSymmetry) : default;
        Equations = new Equations(new Discretization(problem, earlier), workers, effort, shortcuts);
        var dofs = Equations.Model.Dofs;
        Start = unknowns(dofs);
        foreach (var strain in earlier.Strains)
        {
            Start[dofs.AmplitudeOf(strain)] = 1;
        }

        Legs = Array.ConvertAll(Equations.Model.Legs(Start), leg => ForceControl?.Restate(leg) ?? leg);
        Corrector = new Corrector(new Trial(Equations, Legs[0]), effort);
        Monitors = [.. problem.Monitors.Select(monitor => NumberedGauge.Of(monitor, problem, dofs))];
        var stop = problem.Stages[Index].Stop;
        Stops =
        [
            .. stop.Displacement is { } reach
                ? [Target.At(StepKind.Displacement, Axes.Displacement, reach, StopReason.Displacement)]
                : (Target[])[],
            .. stop.Monitors.Select(target =>
                Target.At(StepKind.Monitor, MonitorCalled(target.Monitor), target.Value, StopReason.Monitor)
            ),
        ];
        Breakage = new(stop.ForceShare);
        Stepper = definition.Solver switch
        {
            ArcLengthSolver solver => new ArcLengthStepper(Corrector, solver),
            NewtonSolver solver => new GaugeStepper(Corrector, solver),
            MonitorSolver solver => new GaugeStepper(Corrector, solver, MonitorCalled(solver.Monitor)),
            var solver => new AutoStepper(
                Corrector,
                StepPolicy.For(Equations, ((AutoSolver)solver).Accuracy),
                audit,
                definition.KeepsSymmetry
            ),
        };
    }

    public int Index { get; }

    public bool IsLast => Index == problem.Stages.Count - 1;

    /// <summary>
    /// Whether nothing that comes later could load a specimen that has broken, as by closing its cracks.
    /// </summary>
    public bool EndsWhenBroken => IsLast && Equations.Model.Traits.UnloadsLinearly;

    public EarlierStages Earlier => Equations.Model.Earlier;

    /// <summary>The unknowns at its start.</summary>
    public double[] Start { get; }

    public Breakage Breakage { get; }

    public ForceControl? ForceControl { get; }

    public Equations Equations { get; }

    public Leg[] Legs { get; }

    /// <summary>The curve that the path reports.</summary>
    public Axes Axes => Legs[^1].Axes;

    public Corrector Corrector { get; }

    public IStepper Stepper { get; set; }

    public NumberedGauge[] Monitors { get; }

    /// <summary>The targets that end it before the end of its load history.</summary>
    public Target[] Stops { get; }

    public void Keep(SnapshotStream snapshot)
    {
        var zone = Equations.Tangent.Zone;
        bool[] elements = snapshot.Keep(zone?.Elements ?? []);
        double[] frozenAt = snapshot.Keep(zone?.FrozenAt ?? []),
            rimScales = snapshot.Keep(zone?.RimScales ?? []);
        if (snapshot.IsReading)
        {
            Equations.Tangent.Zone =
                elements.Length > 0 ? new ActiveZone(elements, frozenAt) { RimScales = rimScales } : null;
        }

        Corrector.Trial.Keep(snapshot);
        KeepControl(snapshot);
    }

    /// <summary>Takes over the step under way, and its step control, from the same stage on a coarser mesh.</summary>
    public void Follow(Stage coarse, Transfer transfer)
    {
        var (trial, earlier) = (Corrector.Trial, coarse.Corrector.Trial);
        double[] start = transfer.Unknowns(earlier.Start.Unknowns, Equations.Model.Dofs);
        double[] end = transfer.Unknowns(earlier.Unknowns, Equations.Model.Dofs);
        MaterialState Carried(MaterialState state) =>
            Equations.Tracked(transfer.Materials(state, Equations, start), start, end);
        var materials = Equations.Old = Carried(earlier.Start.Materials);
        Equations.Evaluate(start, Materials.PointInput.Frozen);
        trial.Leg = Legs[Array.IndexOf(coarse.Legs, earlier.Leg)];
        trial.Follow(
            earlier,
            new(start, [.. Equations.Forces], earlier.Start.LoadFactor, materials, Equations.Surplus())
        );

        // The step may have begun by breaking some points, or by turning their bands.
        trial.Begin(earlier.Origin == earlier.Start.Materials ? null : Carried(earlier.Origin));
        trial.Revise(earlier.HasRevised ? Carried(coarse.Equations.Old) : null);
        trial.MoveTo(end, earlier.LoadFactor);
        using var buffer = new MemoryStream();
        coarse.KeepControl(new(buffer, isReading: false));
        buffer.Position = 0;
        KeepControl(new(buffer, isReading: true));
    }

    /// <summary>The reactions, in the last state, that the next stage lets go of.</summary>
    public Grip[] GripsOfNext()
    {
        var (trial, dofs) = (Corrector.Trial, Equations.Model.Dofs);
        HashSet<int> seen = [];
        return
        [
            .. from load in problem.Stages[Index + 1].Loads.Index()
            where load.Item.Quantity == Quantity.Release
            from dof in load.Item.Dofs
            where dofs[dof] >= dofs.FreeCount && seen.Add(dofs[dof])
            select new Grip(Index + 1, load.Index, dof, trial.Read(new(Quantity.Force, [dofs[dof]], [1]), trial.Start)),
        ];
    }

    public void Dispose() => Equations.Dispose();

    private void KeepControl(SnapshotStream snapshot)
    {
        Stepper.Keep(snapshot);
        Breakage.Keep(snapshot);
    }

    private NumberedGauge MonitorCalled(string name) =>
        Monitors[problem.Monitors.TakeWhile(gauge => gauge.Name != name).Count()];
}
