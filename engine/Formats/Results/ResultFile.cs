using Ual.Engine.Continuation;

namespace Ual.Engine.Formats;

/// <summary>result.json, which is written last and so marks a finished run.</summary>
internal static class ResultFile
{
    /// <summary>The file's name in a case's folder.</summary>
    public const string Name = "result.json";

    internal const string Opening = "{\n  \"format\": ";

    private const int Format = 1;

    /// <summary>How files spell a reason for stopping, such as <c>no_convergence</c>.</summary>
    public static string Word(StopReason reason) => Spelling.Word(reason);

    /// <summary>Reads the result in a case's folder.</summary>
    /// <exception cref="InputException">The file is missing, damaged or of a newer format.</exception>
    public static RunSummary Read(string folder) => ReadSummary(Open(folder));

    /// <summary>The folder's result if it is that of this very run, and the run has nothing left to do.</summary>
    internal static RunSummary? ReadFinished(string folder, string identity, FieldSelection fields)
    {
        if (!File.Exists(Path.Combine(folder, Name)) || !File.Exists(Path.Combine(folder, PathFile.Name)))
        {
            return null;
        }

        try
        {
            var file = Open(folder);
            bool same = file.Root["case"].Text() == identity && file.Root["fields"].Text() == fields.ToString();
            return
                same
                && ReadSummary(file) is { Reason: not StopReason.TimeLimit } summary
                && PathFile.Reaches(folder, summary.Increments)
                ? summary
                : null;
        }
        catch (InputException error) when (!JsonInput.IsNewerFormat(error))
        {
            return null;
        }
    }

    internal static byte[] Bytes(RunSummary summary, string identity, FieldSelection fields, double outputSeconds) =>
        JsonOutput.Document(Format, json =>
        {
            json.Text("status", summary.Complete ? "complete" : Word(summary.Reason));
            json.Text("reason", Word(summary.Reason));
            json.Text("message", summary.Message);
            json.Number("unknowns", summary.Unknowns);
            json.Number("increments", summary.Increments);
            json.Number("iterations", summary.Iterations);
            json.Number("factorizations", summary.Factorizations);
            json.Number("seconds", summary.Seconds);
            json.Number("peak_force", summary.PeakForce);
            json.Number("dissipation", summary.Dissipation);
            json.Number("energy_error", summary.EnergyError);
            json.Number("mesh_error", summary.MeshError);
            json.Number("mesh_passes", summary.MeshLevel?.Pass);
            json.Number("mesh_level", summary.MeshLevel?.Level);
            json.Lines("warnings", summary.Warnings.Count, (text, i) =>
                text.Append(JsonOutput.Literal(summary.Warnings[i]))
            );
            json.Wrapped("warning_codes", summary.WarningCodes.Count, i => JsonOutput.Literal(summary.WarningCodes[i]));
            json.Objects("events", summary.Events, found => WriteEvent(json, found));
            json.Object("timings", () =>
            {
                json.Number("setup", summary.Timings.Setup);
                json.Number("assembly", summary.Timings.Assembly);
                json.Number("factorization", summary.Timings.Factorization);
                json.Number("solves", summary.Timings.Solves);
                json.Number("output", outputSeconds);
            });
            json.Text("case", identity);
            json.Text("fields", fields.ToString());
            json.Text("version", typeof(ResultFile).Assembly.GetName().Version?.ToString(3) ?? "");
        });

    private static JsonInput Open(string folder)
    {
        var file = JsonInput.Read(Path.Combine(folder, Name));
        file.RequireFormat("result", Format);
        return file;
    }

    private static RunSummary ReadSummary(JsonInput file)
    {
        JsonItem json = file.Root,
            timings = json["timings"];
        var summary = new RunSummary
        {
            Reason = json["reason"].Word<StopReason>(),
            Message = Shared(json["message"]),
            Increments = json["increments"].Whole(),
            Iterations = json["iterations"].Whole(),
            Factorizations = json["factorizations"].Whole(),
            Seconds = json["seconds"].Measured(),
            PeakForce = json["peak_force"].Measured(),
            Dissipation = json["dissipation"].Measured(),
            EnergyError = json["energy_error"].Measured(),
            Warnings = json["warnings"].List(Shared),
            WarningCodes = json.Optional("warning_codes")?.List(Shared) ?? [],
            Unknowns = json.Optional("unknowns")?.Whole() ?? 0,
            MeshError = json.Optional("mesh_error")?.Measured(),
            MeshLevel = json.Optional("mesh_level") is { } level
                ? new(json["mesh_passes"].Whole(), level.Whole(), json["unknowns"].Whole())
                : null,
            Events = json["events"].List(ReadEvent),
            Timings = new(
                timings["setup"].Measured(),
                timings["assembly"].Measured(),
                timings["factorization"].Measured(),
                timings["solves"].Measured()
            ),
        };
        file.ThrowIfMistaken();
        return summary;
    }

    /// <summary>A study holds thousands of summaries, which repeat the same few sentences.</summary>
    private static string Shared(JsonItem text) => string.Intern(text.Text());

    private static void WriteEvent(JsonOutput json, PathEvent found)
    {
        var point = found.Point;
        json.Text("kind", Spelling.Word(found.Kind));
        json.Number("increment", point.Increment);
        json.Number("stage", point.Stage > 0 ? point.Stage : null);
        json.Number("load_factor", point.LoadFactor);
        json.Number("displacement", point.Displacement);
        json.Number("force", point.Force);
        json.Number("iterations", point.Iterations);
        json.Number("arc_length", point.ArcLength);
        json.Number("dissipation", point.Dissipation);
        json.Number("max_damage", point.MaxDamage);
        json.Text("constraint", point.Constraint);
        json.Numbers("monitors", point.Monitors);
    }

    private static PathEvent ReadEvent(JsonItem json) =>
        new(
            json["kind"].Word<PathEventKind>(),
            new()
            {
                Increment = json["increment"].Whole(),
                Stage = json.Optional("stage")?.Whole() ?? 0,
                LoadFactor = json["load_factor"].Measured(),
                Displacement = json["displacement"].Measured(),
                Force = json["force"].Measured(),
                Iterations = json["iterations"].Whole(),
                ArcLength = json["arc_length"].Measured(),
                Dissipation = json["dissipation"].Measured(),
                MaxDamage = json["max_damage"].Measured(),
                Constraint = Shared(json["constraint"]),
                Monitors = json["monitors"].List(value => value.Measured()),
            }
        );
}
