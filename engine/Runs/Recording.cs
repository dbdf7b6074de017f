using System.Diagnostics;
using Ual.Engine.Assembly;
using Ual.Engine.Continuation;
using Ual.Engine.Formats;
using Ual.Engine.Model;

namespace Ual.Engine.Runs;

/// <summary>Runs a simulation and records its states in a folder that has been made ready for them.</summary>
internal sealed class Recording : IDisposable
{
    // A run shorter than this is cheaper to repeat after a power cut than to force onto the disk.
    private const double DurableSeconds = 10;
    private const double ShortestInterval = 2,
        LongestInterval = 300;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Simulation simulation;
    private readonly string folder,
        identity;
    private readonly SolveOptions options;
    private readonly OutputQueue output;
    private readonly PathWriter path;
    private readonly FieldSeries fields;

    // The whole path, kept only for pictures.
    private readonly List<PathPoint>? points;
    private double lastCheckpoint;
    private int lastCheckpointLength;

    public Recording(
        Problem problem,
        Simulation simulation,
        string folder,
        string identity,
        SolveOptions options,
        OutputQueue output,
        Checkpoint? checkpoint
    )
    {
        (this.simulation, this.folder, this.identity, this.options, this.output) = (
            simulation,
            folder,
            identity,
            options,
            output
        );
        if (checkpoint is { State: { Array: { } bytes } state })
        {
            simulation.Restore(new MemoryStream(bytes, state.Offset, state.Count));
        }

        fields = new(folder, checkpoint?.SavedFields ?? []);
        path = new(folder, PathFile.FurtherColumns(problem), checkpoint?.PathLength ?? 0);
        if (options.Pictures is not null)
        {
            points = checkpoint is null ? [] : [.. PathFile.Read(folder).Points];
        }
    }

    private double Elapsed => clock.Elapsed.TotalSeconds;

    private bool Durable => Elapsed > DurableSeconds;

    /// <summary>What a checkpoint must share with the run that takes it up.</summary>
    public static string Key(string identity, FieldSelection fields) => $"{identity} {fields}";

    public RunSummary Run(bool pausesAtTimeLimit, CancellationToken cancel)
    {
        foreach (var state in simulation.Run(cancel))
        {
            Record(state);
        }

        var summary = simulation.Summary;
        bool resumable = summary.Reason is StopReason.Interrupted or StopReason.TimeLimit;
        if (resumable)
        {
            SaveCheckpoint();
        }

        SaveLastState(summary);
        if (summary.Reason != StopReason.Interrupted && !(summary.Reason == StopReason.TimeLimit && pausesAtTimeLimit))
        {
            OutputFile.Write(
                Path.Combine(folder, ResultFile.Name),
                ResultFile.Bytes(summary, identity, options.Fields, output.Seconds),
                Durable
            );
        }

        if (!resumable)
        {
            File.Delete(Path.Combine(folder, Checkpoint.Name));
        }

        return summary;
    }

    public void Dispose() => path.Dispose();

    private void Record(PathState state)
    {
        // An adaptive run that begins anew drops what it has written, and with that its checkpoint.
        bool isAnew = state is { Level: not null, Point.Increment: 0 };
        if (isAnew)
        {
            output.Drain();
            path.CutTo(0);
            points?.Clear();
            fields.Clear();
        }

        path.Append(state.Point);
        points?.Add(state.Point);
        if (options.Fields.Stride > 0 && state.Point.Increment % options.Fields.Stride == 0)
        {
            SaveFields(state);
        }

        for (int i = 0; options.Fields == FieldSelection.Key && i < state.Events.Count; i++)
        {
            SaveFields(state.Events[i].State);
        }

        // A run that is killed loses at most a tenth of its time.
        if (
            Elapsed - lastCheckpoint
                >= (
                    options.CheckpointInterval?.TotalSeconds
                    ?? Math.Clamp(Elapsed / 10, ShortestInterval, LongestInterval)
                )
            || (isAnew && File.Exists(Path.Combine(folder, Checkpoint.Name)))
        )
        {
            SaveCheckpoint();
        }

        output.Collect();
        if (state.Level is { } level)
        {
            options.MeshProgress?.Invoke(level);
        }

        options.Progress?.Invoke(state.Point);
    }

    private void SaveFields(PathState state) =>
        output.Post(() => fields.Add(state.Point.Increment, state.Model.Problem, () => state.Fields(), Durable));

    private void SaveCheckpoint()
    {
        long length = path.Flush(Durable);
        using var buffer = new MemoryStream(lastCheckpointLength + (lastCheckpointLength / 64));
        simulation.Save(buffer);
        var state = new ArraySegment<byte>(buffer.GetBuffer(), 0, (int)buffer.Length);
        output.Post(() =>
            new Checkpoint(length, fields.Saved, state).Write(folder, Key(identity, options.Fields), Durable)
        );
        (lastCheckpoint, lastCheckpointLength) = (Elapsed, state.Count);
    }

    private void SaveLastState(RunSummary summary)
    {
        path.Flush(Durable);
        var last = simulation.Current;
        var values = new Lazy<Fields>(() => last.Fields());
        if (options.Fields != FieldSelection.None)
        {
            output.Post(() =>
            {
                fields.Add(last.Point.Increment, last.Model.Problem, () => values.Value, Durable);
                fields.List();
            });
        }

        if (options.Pictures is { } draw)
        {
            var outcome = new CaseOutcome(summary, points ?? [], values.Value);
            OutputFile.Guard($"the pictures in {folder}", () => draw(outcome));
        }

        output.Drain();
    }
}
