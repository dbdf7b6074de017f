using Ual.Engine.Assembly;
using Ual.Engine.Continuation;
using Ual.Engine.Formats;

namespace Ual.Engine.Runs;

/// <summary>How a case is solved into a folder. None of it changes the curve.</summary>
internal sealed record SolveOptions
{
    /// <summary>The number of threads that solve.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>The states whose fields are saved.</summary>
    public FieldSelection Fields { get; init; } = FieldSelection.Key;

    /// <summary>Pauses the run after this long: it leaves a checkpoint and no result.json.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The time between checkpoints. Without it, two seconds at first and more as the run goes on.</summary>
    public TimeSpan? CheckpointInterval { get; init; }

    /// <summary>Where cases share their meshes. Without it, the mesh goes beside case.json.</summary>
    public string? MeshFolder { get; init; }

    /// <summary>Discards the run that the folder holds, be it of this case or another, and starts afresh.</summary>
    public bool Replace { get; init; }

    /// <summary>
    /// Refuses a folder in which another process is solving with this option, where the file system can tell.
    /// </summary>
    public bool Exclusive { get; init; }

    /// <summary>
    /// Whether the folder is a study's, where whatever has the name of a run's file is one, however damaged.
    /// </summary>
    internal bool OwnsFolder { get; init; }

    /// <summary>Called on the solving thread with each new state.</summary>
    public Action<PathPoint>? Progress { get; init; }

    /// <summary>Called before <see cref="Progress"/> in an adaptive run, with that state's mesh.</summary>
    public Action<MeshLevel>? MeshProgress { get; init; }

    /// <summary>
    /// Called when the run ends or pauses, before result.json is written, to add pictures to the folder.
    /// </summary>
    public Action<CaseOutcome>? Pictures { get; init; }

    /// <summary>The earlier of this time limit and the case's own.</summary>
    internal TimeSpan? LimitOf(CaseDefinition definition) =>
        definition.Limits.Seconds is > 0 and < int.MaxValue and double own && !(TimeLimit?.TotalSeconds <= own)
            ? TimeSpan.FromSeconds(own)
            : TimeLimit;
}

/// <summary>What there is to draw at the end of a run.</summary>
/// <param name="Summary">How it went.</param>
/// <param name="Points">The whole path, with the part that was solved before a checkpoint.</param>
/// <param name="Fields">The fields of the last state.</param>
internal sealed record CaseOutcome(RunSummary Summary, IReadOnlyList<PathPoint> Points, Fields Fields);
