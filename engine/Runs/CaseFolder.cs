using Ual.Engine.Continuation;
using Ual.Engine.Formats;

namespace Ual.Engine.Runs;

/// <summary>A case's folder: case.json with its mesh, path.csv, the fields and, last of all, result.json.</summary>
internal static class CaseFolder
{
    private const string LockName = "solve.lock";

    // Below this many elements, writing takes less time than starting a thread to do it.
    private const int ElementsWorthAThread = 400;

    // result.json comes first, so that a folder half cleared never passes for finished.
    private static readonly string[] RunFiles = [ResultFile.Name, Checkpoint.Name, PathFile.Name, FieldFiles.Name];

    /// <summary>
    /// Solves a case into a folder. A run that was cancelled, timed out or killed there carries on from its checkpoint
    /// to the same curve; one that has finished is not solved again. Files that a run does not write are left alone.
    /// </summary>
    /// <exception cref="InputException">The case has mistakes, or the folder holds another case or other files of the
    /// same names.</exception>
    /// <exception cref="IOException">A file cannot be written, as on a full disk. The last checkpoint stays
    /// valid.</exception>
    public static RunSummary Solve(
        CaseDefinition definition,
        string folder,
        SolveOptions? options = null,
        CancellationToken cancel = default
    )
    {
        options ??= new();
        using var output = new OutputQueue(definition.Problem.Mesh.ElementCount >= ElementsWorthAThread);
        var stored = new Lazy<StoredCase>(() => new(definition, folder, options.MeshFolder));
        if (output.IsBackground)
        {
            // Encoded while the simulation is set up. Nothing is written until that has accepted the case.
            output.Post(() => _ = stored.Value);
        }

        double? pause =
            options.TimeLimit?.TotalSeconds is { } limit && !(definition.Limits.Seconds < limit) ? limit : null;
        var limits = definition.Limits with { Seconds = pause ?? definition.Limits.Seconds };
        using var simulation = new Simulation(definition with { Limits = limits }, options.Threads);
        string identity = stored.Value.Identity;
        OutputFile.CreateFolder(folder);
        using var guard = options.Exclusive ? Lock(folder) : null;
        bool ours = Claim(stored.Value, folder, options.Replace),
            carryOn = ours && !options.Replace;
        if (carryOn && ResultFile.ReadFinished(folder, identity, options.Fields) is { } finished)
        {
            return finished;
        }

        var checkpoint = carryOn ? Checkpoint.Read(folder, Recording.Key(identity, options.Fields)) : null;
        ForeignFiles.Refuse(folder, options.OwnsFolder || checkpoint is not null ? [] : Names(folder));
        if (ours || options.Replace)
        {
            OutputFile.Guard(folder, () => Clear(folder, checkpoint));
        }

        if (!ours)
        {
            stored.Value.Write();
        }

        using var recording = new Recording(
            definition.Problem,
            simulation,
            folder,
            identity,
            options,
            output,
            checkpoint
        );
        return recording.Run(pausesAtTimeLimit: pause is not null, cancel);
    }

    /// <summary>Removes the results and the checkpoint of the run in a folder, and leaves its case.</summary>
    internal static void Discard(string folder) => OutputFile.Guard(folder, () => Clear(folder, null));

    /// <summary>
    /// Whether the folder holds this case already. Refuses one in which solving would overwrite something else.
    /// </summary>
    private static bool Claim(StoredCase stored, string folder, bool replace)
    {
        string[] taken = Array.FindAll(Names(folder), name => IsOurs(name.ToLowerInvariant()));
        if (taken.Length == 0)
        {
            return false;
        }

        bool ours = stored.IsInFolder();
        return ours || replace
            ? ours
            : throw new Location(folder).Error(
                taken.Contains(CaseFile.Name)
                    ? "this folder holds a different case, which is left as it is. "
                        + "Choose another folder, or replace that run with --force."
                    : $"this folder holds {taken[0]} from something else, which is left as it is. "
                        + "Choose a new or empty folder."
            );
    }

    private static bool IsOurs(string name) =>
        name is CaseFile.Name or MeshJson.Name || RunFiles.Contains(name) || FieldFiles.IncrementOf(name) >= 0;

    /// <summary>Removes what an earlier run wrote, but for what its checkpoint vouches for.</summary>
    private static void Clear(string folder, Checkpoint? checkpoint)
    {
        string[] names = Names(folder);
        var stale = (checkpoint is null ? RunFiles : [ResultFile.Name])
            .Where(name => names.Contains(name))
            .Concat(
                names.Where(name =>
                    FieldFiles.IncrementOf(name) is >= 0 and int increment
                        ? Array.BinarySearch(checkpoint?.SavedFields ?? [], increment) < 0
                        : OutputFile.TargetOf(name) is { } target && IsOurs(target)
                )
            );
        foreach (string name in stale)
        {
            File.Delete(Path.Combine(folder, name));
        }
    }

    private static string[] Names(string folder) =>
        Array.ConvertAll(Directory.GetFileSystemEntries(folder), entry => Path.GetFileName(entry));

    /// <summary>The system lets go of the lock when its process dies, so the file that is left blocks nobody.</summary>
    private static FileStream Lock(string folder)
    {
        string path = Path.Combine(folder, LockName);
        FileStream? held = null;
        try
        {
            OutputFile.Guard(path, () =>
                held = new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose)
            );
        }
        catch (IOException error) when (error.InnerException is IOException && File.Exists(path))
        {
            // Left unlocked, the folder is refused below.
        }

        return held
            ?? throw new Location(folder).Error(
                "another process is solving in this folder. Wait for it, or choose another folder."
            );
    }
}
