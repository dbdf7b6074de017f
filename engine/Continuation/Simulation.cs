using System.Diagnostics;
using Ual.Engine.Assembly;
using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>One run of a case: a lazy sequence of converged states, and then a summary.</summary>
internal sealed class Simulation : IDisposable
{
    /// <summary>
    /// Rises whenever a change to the engine changes results. It is part of a stored case's identity.
    /// </summary>
    public const int NumericalVersion = 8;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly CaseDefinition definition;
    private readonly Workers workers;
    private readonly Effort effort = new();
    private readonly Passes? passes;
    private readonly double setupSeconds;
    private PathFollower follower;
    private int mostUnknowns;
    private double earlierSeconds;
    private bool hasBegun;
    private byte[]? fingerprint;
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
            passes = definition.Adaptivity is { } adaptivity ? new(definition.Problem, adaptivity, workers) : null;
            follower = Begin();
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
    public PathState Current =>
        passes is null
            ? follower.Current
            : follower.Current.With(
                new MeshLevel(passes.Index + 1, passes.Refiner.Mesh.Level, follower.Current.Model.Dofs.SolvedCount)
            );

    private double Seconds => Stopwatch.GetElapsedTime(started).TotalSeconds;

    /// <summary>Everything that is wrong with a case, found without solving it.</summary>
    public static IReadOnlyList<string> Mistakes(CaseDefinition definition) =>
        [.. ProblemChecks.Mistakes(definition.Problem), .. SolverChecks.Mistakes(definition)];

    /// <summary>A quick, rough estimate of a run's memory, for deciding how many to run at once.</summary>
    public static long EstimateBytes(CaseDefinition definition) =>
        MemoryLimit.Estimate(definition.Problem, Passes.ExpectedGrowth(definition));

    /// <summary>
    /// The unloaded state and then each converged one. After an interruption or <see cref="Restore"/>, the states that
    /// follow. An adaptive run begins anew on finer meshes: a state with increment 0 replaces all before it.
    /// </summary>
    public IEnumerable<PathState> Run(CancellationToken cancel = default)
    {
        double limit = (Seconds + definition.Limits.Seconds) ?? double.PositiveInfinity;
        effort.ShouldStop = () => cancel.IsCancellationRequested || (double.IsFinite(limit) && Seconds > limit);
        if (!hasBegun)
        {
            hasBegun = true;
            yield return Observed();
        }

        while (follower.Advance() || effort.Uninterrupted(BeginsAgain))
        {
            yield return Observed();
        }

        summary = Summarise(
            follower.End ?? (cancel.IsCancellationRequested ? StopReason.Interrupted : StopReason.TimeLimit)
        );
    }

    /// <summary>
    /// Writes a snapshot, between two states or after an interruption. A run restored from it goes on bit for bit the
    /// same.
    /// </summary>
    public void Save(Stream stream) => Keep(new SnapshotStream(stream, isReading: false));

    /// <summary>Takes up a snapshot of the same case.</summary>
    /// <exception cref="InputException">The snapshot is damaged, or is not one of this case.</exception>
    public void Restore(Stream stream)
    {
        try
        {
            Keep(new SnapshotStream(stream, isReading: true));
            hasBegun = true;
        }
        catch (Exception error)
            when (error is EndOfStreamException or InvalidDataException or IndexOutOfRangeException or FormatException)
        {
            throw new InputException(
                "The checkpoint is damaged, or was saved by another version. Delete it to start again."
            );
        }
    }

    /// <summary>Ends the run's threads and frees its factors.</summary>
    public void Dispose()
    {
        follower.Dispose();
        workers.Dispose();
    }

    /// <summary>The equations, whose last tangent the benchmarks factorize.</summary>
    internal Equations Equations() => follower.Stage.Equations;

    private PathFollower Begin()
    {
        var accurate =
            passes is not null && definition.Solver is AutoSolver auto
                ? definition.With(new AutoSolver(passes.AccuracyFor(auto.Accuracy)))
                : definition;
        return new(accurate, workers, effort, passes?.Refiner);
    }

    private bool BeginsAgain()
    {
        if (passes is null || (follower.End is null && !follower.NeedsRestart) || !passes.GoesOn(follower))
        {
            return false;
        }

        follower.Dispose();
        follower = Begin();
        return true;
    }

    private PathState Observed()
    {
        mostUnknowns = Math.Max(mostUnknowns, follower.Current.Model.Dofs.SolvedCount);
        passes?.Observe(follower.Current, follower.Audit.Work - follower.Audit.Dissipation);
        return Current;
    }

    private void Keep(SnapshotStream snapshot)
    {
        fingerprint ??= Fingerprint.Of(definition);
        if (!snapshot.Keep(fingerprint).AsSpan().SequenceEqual(fingerprint))
        {
            throw new InputException(
                "The checkpoint belongs to another case. Restore it into the case that saved it, or start afresh."
            );
        }

        double seconds = earlierSeconds + Seconds;
        seconds = snapshot.Keep(seconds);
        earlierSeconds = snapshot.IsReading ? seconds : earlierSeconds;
        mostUnknowns = snapshot.Keep(mostUnknowns);
        passes?.Keep(snapshot);
        if (passes is not null && snapshot.IsReading)
        {
            follower.Dispose();
            follower = Begin();
        }

        follower.Keep(snapshot);
        passes?.KeepStates(snapshot, follower.Current);
    }

    private RunSummary Summarise(StopReason reason)
    {
        // An error that is known to be small outweighs rules of thumb for the size of elements.
        bool IsMoot(Warning warning) => passes is { HasMetTolerance: true } && MeshWarnings.IsOfSize(warning);
        List<Warning> warnings =
        [
            .. Diagnosis.Findings(follower).Where(warning => !IsMoot(warning)),
            .. passes?.Warnings() ?? [],
        ];
        return new RunSummary
        {
            Reason = reason,
            Message = Diagnosis.Message(reason, follower.Current.Point, definition.Solver),
            Increments = follower.Current.Point.Increment,
            Iterations = effort.Iterations,
            Factorizations = effort.Factorizations,
            Seconds = earlierSeconds + Seconds,
            PeakForce = follower.PeakForce,
            Dissipation = follower.Audit.Dissipation,
            EnergyError = follower.Audit.Error,
            Events = follower.Events.Events,
            Warnings = warnings.ConvertAll(warning => warning.Text),
            WarningCodes = warnings.ConvertAll(warning => warning.Code),
            Unknowns = mostUnknowns,
            MeshError = passes?.Error,
            MeshLevel = Current.Level,
            Timings = new(
                setupSeconds,
                effort.Assembling.Elapsed.TotalSeconds,
                effort.Factorizing.Elapsed.TotalSeconds,
                effort.Solving.Elapsed.TotalSeconds
            ),
        };
    }
}
