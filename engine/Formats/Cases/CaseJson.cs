using Ual.Engine.Continuation;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Formats;

/// <summary>The content of case.json.</summary>
internal static class CaseJson
{
    // Format 1 has plain elements, and format 2 enriched ones. A case that needs none keeps the bytes that it had.
    private const int Format = 2;

    /// <summary>The canonical bytes of a case that refers to its mesh by the given text.</summary>
    public static byte[] Bytes(CaseDefinition definition, string mesh) =>
        JsonOutput.Document(
            Array.Exists(Enrichments.Of(definition.Problem), one => one != Enrichment.None) ? Format : 1,
            json =>
            {
                var problem = definition.Problem;
                json.Text("mesh", mesh);
                json.Text("kinematics", Spelling.Word(problem.Kinematics));
                json.Flag("ignore_out_of_plane_strain", problem.IgnoreOutOfPlaneStrain);
                json.Value("solver", definition.Solver);

                // Keys that format 1 began without are left out at their default, so that a case keeps its bytes.
                void Any<T>(string key, IReadOnlyList<T> values) => json.Value(key, values.Count > 0 ? values : null);
                json.Value("keeps_symmetry", definition.KeepsSymmetry ? true : null);
                json.Value(
                    "adaptive",
                    definition.Adaptivity is { } adaptivity
                        ? adaptivity with
                        {
                            Tolerance = adaptivity.Tolerance ?? adaptivity.Aim,
                        }
                        : null
                );
                json.Object("stop", () =>
                {
                    json.Members(problem.Stages[^1].Stop);
                    json.Members(definition.Limits);
                });
                Any("earlier_stops", [.. problem.Stages.SkipLast(1).Select(stage => stage.Stop)]);
                json.Value("load_history", problem.Stages[0].LoadHistory);
                json.Value("materials", problem.Materials);
                json.OneOrEach("element_materials", Array.ConvertAll(problem.ElementMaterials, index => (double)index));
                Any("variations", problem.Variations);
                json.OneOrEach("sections", problem.Sections);
                Any("broken_nodes", problem.BrokenNodes);
                ConditionsJson.Write(json, problem);
                Any("rebars", problem.Rebars);
                Any("joints", problem.Joints);
                json.Value("material_source", problem.MaterialSource);
            }
        );

    public static CaseDefinition Read(JsonInput file, List<string> notes)
    {
        file.RequireFormat("case", Format);
        var json = file.Root;
        var definition = new CaseDefinition(ReadProblem(json, ReadMesh(file, notes)))
        {
            Solver = json.Optional("solver")?.Record<Solver>() ?? new AutoSolver(),
            KeepsSymmetry = json.Optional("keeps_symmetry")?.Flag() ?? false,
            Adaptivity = json.Optional("adaptive")?.Record<Adaptivity>(),
            Limits = json.Optional("stop")?.Record<RunLimits>() ?? new(),
        };
        file.Finish();
        notes.RemoveAll(note =>
            definition.Problem.Kinematics == Kinematics.Axisymmetric
            && note.EndsWith(AbaqusTypes.AxisymmetryNote, StringComparison.Ordinal)
        );
        json.Blame(SolverChecks.Mistakes(definition));
        file.ThrowIfMistaken();
        return definition;
    }

    /// <summary>
    /// Format 1 keeps the first stage's loads and the last stage's stop apart from those of the others.
    /// </summary>
    private static LoadStage[] ReadStages(JsonItem json, Mesh mesh)
    {
        JsonItem[] stages = [json, .. json.Optional("later_stages")?.List(stage => stage) ?? []];
        var stops = json.Optional("earlier_stops")?.List(stop => stop) ?? [];
        json.Blame(
            Rule.Between("The number of earlier stages with stop conditions", stops.Length, 0, stages.Length - 1)
        );
        return
        [
            .. stages.Select(
                (stage, index) =>
                    new LoadStage(stage["loads"].List(load => ConditionsJson.ReadLoad(load, mesh)))
                    {
                        LoadHistory = stage.Optional("load_history")?.Numbers() ?? [1],
                        Stop = (
                            index == stages.Length - 1 ? json.Optional("stop") : stops.ElementAtOrDefault(index)
                        )?.Record<StopConditions>() ?? new(),
                    }
            ),
        ];
    }

    private static Mesh ReadMesh(JsonInput file, List<string> notes)
    {
        var reference = file.Root["mesh"];
        string name = reference.Text();
        file.ThrowIfMistaken();
        var read = MeshFile.Read(
            TextFile.Beside(file.Path, name)
                ?? throw reference.Where.Error(
                    $"the mesh file {Spelling.Quote(name)} was not found. "
                        + "Its path is taken from the folder of this file; copy it along with the case."
                )
        );
        notes.AddRange(read.Warnings);
        return read.Mesh;
    }

    private static Problem ReadProblem(JsonItem json, Mesh mesh)
    {
        var materials = json["materials"].List(RecordJson.Record<Material>);
        var assigned = materials.Length > 1 ? json["element_materials"] : json.Optional("element_materials");
        var kinematics = json["kinematics"].Word<Kinematics>();
        var sections =
            mesh.Dimension < 3 && kinematics != Kinematics.Axisymmetric ? json["sections"] : json.Optional("sections");
        return new()
        {
            Mesh = mesh,
            Kinematics = kinematics,
            IgnoreOutOfPlaneStrain = json.Optional("ignore_out_of_plane_strain")?.Flag() ?? false,
            PlainElements = json["format"].Whole() == 1,
            Materials = materials,
            MaterialSource = json.Optional("material_source")?.Record<Source>(),
            ElementMaterials = assigned?.OneOrEach(mesh.ElementCount, "elements", index =>
                index.Whole(0, Math.Max(0, materials.Length - 1))
            )
                ?? new int[mesh.ElementCount],
            Variations = json.Optional("variations")?.List(RecordJson.Record<MaterialVariation>) ?? [],
            Sections = sections?.OneOrEach(mesh.ElementCount, "elements", section => section.Positive())
                ?? [.. Enumerable.Repeat(1.0, mesh.ElementCount)],
            BrokenNodes = json.Optional("broken_nodes") is { } broken
                ? ConditionsJson.ReadSet(broken, "node", mesh.NodeSets, mesh.NodeCount)
                : [],
            Supports = json["supports"].List(support => ConditionsJson.ReadSupport(support, mesh)),
            Ties = json.Optional("ties")?.List(tie => ConditionsJson.ReadTie(tie, mesh)) ?? [],
            Stages = ReadStages(json, mesh),
            Monitors = json.Optional("monitors")?.List(gauge => ConditionsJson.ReadGauge(gauge, mesh)) ?? [],
            Springs = json.Optional("springs")?.List(springs => ConditionsJson.ReadSprings(springs, mesh)) ?? [],
            Rebars = json.Optional("rebars")?.List(RecordJson.Record<Rebar>) ?? [],
            Joints = json.Optional("joints")?.List(RecordJson.Record<Joint>) ?? [],
        };
    }
}
