using System.Diagnostics;
using System.Text;
using Ual.Engine.Assembly;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>One run of a case: a lazy sequence of converged states, and then a summary.</summary>
public sealed class Simulation : IDisposable
{
    /// <summary>Rises whenever a change to the engine changes results. It is part of a stored case's identity.</summary>
    public const int NumericalVersion = 1;

    private const int SnapshotFormat = 1;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly CaseDefinition definition;
    private readonly Workers workers;
    private readonly ForceControl? forceControl;
    private readonly DamageSystem system;
    private readonly Corrector corrector;
    private readonly PathFollower follower;
    private readonly double setupSeconds;
    private double earlierSeconds;
    private bool hasBegun;
    private RunSummary? summary;

    /// <summary>Checks a case and prepares it. The result does not depend on the number of threads.</summary>
    /// <exception cref="InputException">The case has mistakes, or cannot fit in memory.</exception>
    public Simulation(CaseDefinition definition, int threads = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        InputException.ThrowIfAny(Mistakes(definition));
        this.definition = definition;
        workers = new Workers(threads);
        try
        {
            forceControl = definition.Solver is FalSolver ? ForceControl.Of(definition.Problem, workers) : null;
            var problem = forceControl?.Problem ?? definition.Problem;
            system = new DamageSystem(new Discretization(problem), workers) { UsesZone = definition.Solver is AutoSolver };
            var stages = Array.ConvertAll(Stage.Of(problem, system.Model.Dofs), stage => forceControl?.Restate(stage) ?? stage);
            corrector = new Corrector(new Trial(system, stages[0]));
            follower = Wire(problem, stages);
        }
        catch
        {
            workers.Dispose();
            throw;
        }

        setupSeconds = Seconds;
    }

    /// <summary>How the run went, once <see cref="Run"/> has ended.</summary>
    public RunSummary Summary => summary ?? throw new InvalidOperationException("The run has not ended yet.");

    /// <summary>The last converged state.</summary>
    public PathState Current => follower.Current;

    private double Seconds => Stopwatch.GetElapsedTime(started).TotalSeconds;

    /// <summary>Everything that is wrong with a case, found without solving it.</summary>
    public static IReadOnlyList<string> Mistakes(CaseDefinition definition) =>
        [.. ProblemChecks.Mistakes(definition.Problem), .. SolverChecks.Mistakes(definition)];

    /// <summary>A quick, rough estimate of a run's memory, for deciding how many to run at once.</summary>
    public static long EstimateBytes(CaseDefinition definition) => MemoryLimit.Estimate(definition.Problem);

    /// <summary>The unloaded state and then each converged one. After an interruption or <see cref="Restore"/>, the states that follow.</summary>
    public IEnumerable<PathState> Run(CancellationToken cancel = default)
    {
        double limit = (Seconds + definition.Stop.Seconds) ?? double.PositiveInfinity;
        corrector.ShouldStop = () => cancel.IsCancellationRequested || (double.IsFinite(limit) && Seconds > limit);
        if (!hasBegun)
        {
            hasBegun = true;
            yield return follower.Current;
        }

        while (follower.Advance())
        {
            yield return follower.Current;
        }

        summary = Summarise(follower.End ?? (cancel.IsCancellationRequested ? StopReason.Interrupted : StopReason.TimeLimit));
    }

    /// <summary>The fields of a state of this run. It may be called on another thread while the run goes on.</summary>
    public Fields FieldsAt(PathState state) => FieldRecovery.At(system.Model, state.State.Unknowns, state.State.History);

    /// <summary>Writes a snapshot, between two states or after an interruption. A run restored from it goes on bit for bit the same.</summary>
    public void Save(Stream stream)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(SnapshotFormat);
        writer.Write(earlierSeconds + Seconds);
        writer.WriteZone(system.Zone);
        follower.Write(writer);
    }

    /// <summary>Takes up a snapshot of the same case.</summary>
    /// <exception cref="InputException">The snapshot is damaged, or is not one of this case.</exception>
    public void Restore(Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        try
        {
            if (reader.ReadInt32() is var format and not SnapshotFormat)
            {
                throw new InputException($"The checkpoint has format {format}, and this version of Ual reads {SnapshotFormat}. Update Ual.");
            }

            earlierSeconds = reader.ReadDouble();
            system.Zone = reader.ReadZone();
            follower.Read(reader);
            hasBegun = true;
        }
        catch (Exception error) when (error is EndOfStreamException or InvalidDataException or IndexOutOfRangeException or FormatException)
        {
            throw new InputException("The checkpoint is damaged or belongs to another case. Delete it to start again.");
        }
    }

    /// <summary>Ends the run's threads and frees its factors.</summary>
    public void Dispose()
    {
        system.Dispose();
        workers.Dispose();
    }

    /// <summary>The equations, whose last tangent the benchmarks factorize.</summary>
    internal DamageSystem Equations() => system;

    private PathFollower Wire(Problem problem, Stage[] stages)
    {
        Probe[] monitors = [.. problem.Monitors.Select(gauge => Probe.Of(gauge.Quantity, gauge.Dofs, gauge.Weights, 1, system.Model.Dofs))];
        Probe Monitor(string name) => monitors[problem.Monitors.TakeWhile(gauge => gauge.Name != name).Count()];

        var stop = definition.Stop;
        Target[] stops =
        [
            .. stop.Displacement is { } reach ? [Target.At("displacement", stages[^1].Axes.Displacement, reach, StopReason.Displacement)] : (Target[])[],
            .. stop.Monitors.Select(target => Target.At("monitor", Monitor(target.Monitor), target.Value, StopReason.Monitor)),
        ];
        var audit = new EnergyAudit();
        IStepper stepper = definition.Solver switch
        {
            ArcLengthSolver solver => new ArcLengthStepper(corrector, solver),
            NewtonSolver solver => new ProbeStepper(corrector, solver),
            MonitorSolver solver => new ProbeStepper(corrector, solver, Monitor(solver.Monitor)),
            var solver => new AutoStepper(corrector, (AutoSolver)solver, audit),
        };
        return new PathFollower(corrector, stepper, audit, stages, monitors, stops, stop);
    }

    private RunSummary Summarise(StopReason reason)
    {
        var warnings = Diagnosis.Warnings(follower, system.Model);
        if (forceControl is { ChangesProblem: true })
        {
            warnings.Add("FAL replaced the prescribed displacements by forces in a fixed ratio, which after the onset of damage is a different problem.");
        }

        return new RunSummary
        {
            Reason = reason,
            Message = Diagnosis.Message(reason, follower.Current.Point, definition.Solver),
            Increments = follower.Current.Point.Increment,
            Iterations = corrector.Iterations,
            Factorizations = corrector.Factorizations,
            Seconds = earlierSeconds + Seconds,
            PeakForce = follower.PeakForce,
            Dissipation = follower.Audit.Dissipation,
            EnergyError = follower.Audit.Error,
            Events = follower.Events.Events,
            Warnings = warnings,
            Timings = new(setupSeconds, system.AssemblyTime.TotalSeconds, system.FactorizationTime.TotalSeconds, system.SolveTime.TotalSeconds),
        };
    }
}
