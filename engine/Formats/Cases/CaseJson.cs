using Ual.Engine.Assembly;
using Ual.Engine.Continuation;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>The content of case.json.</summary>
internal static class CaseJson
{
    private const int Format = 1;

    /// <summary>The canonical bytes of a case that refers to its mesh by the given text.</summary>
    public static byte[] Bytes(CaseDefinition definition, string mesh) => JsonOutput.Document(Format, json =>
    {
        var problem = definition.Problem;
        json.Text("mesh", mesh);
        json.Text("kinematics", Spelling.Word(problem.Kinematics));
        json.Flag("ignore_out_of_plane_strain", problem.IgnoreOutOfPlaneStrain);
        json.Object("solver", () => SolverJson.Write(json, definition.Solver));
        if (definition.KeepsSymmetry)
        {
            json.Flag("keeps_symmetry", true);
        }

        if (definition.Adaptivity is { } adaptivity)
        {
            json.Object("adaptive", () => WriteAdaptivity(json, adaptivity));
        }

        json.Object("stop", () => SolverJson.WriteStop(json, definition.Stop));
        if (definition.EarlierStops.Count > 0)
        {
            json.Objects("earlier_stops", definition.EarlierStops, stop => SolverJson.WriteEnds(json, stop));
        }

        json.Numbers("load_history", problem.LoadHistory);
        json.Objects("materials", problem.Materials, material => MaterialJson.Write(json, material));
        json.OneOrEach("element_materials", Array.ConvertAll(problem.ElementMaterials, index => (double)index));
        if (problem.Variations.Count > 0)
        {
            json.Objects("variations", problem.Variations, variation =>
            {
                json.Number("material", variation.Material);
                json.Text("parameter", variation.Parameter);
                json.Numbers("values", variation.Values);
            });
        }

        json.OneOrEach("sections", problem.Sections);
        if (problem.BrokenNodes.Count > 0)
        {
            json.Numbers("broken_nodes", problem.BrokenNodes.ToArray());
        }

        ConditionsJson.Write(json, problem);
        LinksJson.Write(json, problem);
    });

    public static CaseDefinition Read(JsonInput file, List<string> notes)
    {
        file.RequireFormat("case", Format);
        var json = file.Root;
        var definition = new CaseDefinition(ReadProblem(json, ReadMesh(file, notes)))
        {
            Solver = json.Optional("solver") is { } solver ? SolverJson.Read(solver) : new AutoSolver(),
            KeepsSymmetry = json.Optional("keeps_symmetry")?.Flag() ?? false,
            Adaptivity = json.Optional("adaptive") is { } adaptive ? ReadAdaptivity(adaptive) : null,
            Stop = json.Optional("stop") is { } stop ? SolverJson.ReadStop(stop) : new(),
            EarlierStops = json.Optional("earlier_stops")?.List(SolverJson.ReadEnds) ?? [],
        };
        file.Finish();
        notes.RemoveAll(note => definition.Problem.Kinematics == Kinematics.Axisymmetric && note.EndsWith(AbaqusTypes.AxisymmetryNote, StringComparison.Ordinal));
        json.Blame(SolverChecks.Mistakes(definition));
        file.ThrowIfMistaken();
        return definition;
    }

    private static void WriteAdaptivity(JsonOutput json, Adaptivity adaptivity)
    {
        json.Number("size", adaptivity.Size);
        json.Number("tolerance", adaptivity.Tolerance ?? adaptivity.Aim);
        json.Number("max_unknowns", adaptivity.MaxUnknowns);
        json.Objects("circles", adaptivity.Circles, circle =>
        {
            json.Number("x", circle.X);
            json.Number("y", circle.Y);
            json.Number("radius", circle.Radius);
        });
    }

    private static Adaptivity ReadAdaptivity(JsonItem json) => new()
    {
        Size = json.Optional("size")?.Positive(),
        Tolerance = json.Optional("tolerance")?.Positive(),
        MaxUnknowns = json.Optional("max_unknowns")?.Whole(1, int.MaxValue),
        Circles = json.Optional("circles")?.List(circle => new Circle(circle["x"].Number(), circle["y"].Number(), circle["radius"].Positive())) ?? [],
    };

    private static Mesh ReadMesh(JsonInput file, List<string> notes)
    {
        var reference = file.Root["mesh"];
        string name = reference.Text();
        file.ThrowIfMistaken();
        var read = MeshFile.Read(TextFile.Beside(file.Path, name) ?? throw reference.Where.Error(
            $"the mesh file {Spelling.Quote(name)} was not found. Its path is taken from the folder of this file; copy it along with the case."));
        notes.AddRange(read.Warnings);
        return read.Mesh;
    }

    private static Problem ReadProblem(JsonItem json, Mesh mesh)
    {
        var materials = json["materials"].List(MaterialJson.Read);
        var assigned = materials.Length > 1 ? json["element_materials"] : json.Optional("element_materials");
        var kinematics = json["kinematics"].Word<Kinematics>();
        var sections = mesh.Dimension < 3 && kinematics != Kinematics.Axisymmetric ? json["sections"] : json.Optional("sections");
        return new()
        {
            Mesh = mesh,
            Kinematics = kinematics,
            IgnoreOutOfPlaneStrain = json.Optional("ignore_out_of_plane_strain")?.Flag() ?? false,
            LoadHistory = json.Optional("load_history")?.Numbers() ?? [1],
            Materials = materials,
            ElementMaterials = assigned?.OneOrEach(mesh.ElementCount, "elements", index => index.Whole(0, Math.Max(0, materials.Length - 1)))
                ?? new int[mesh.ElementCount],
            Variations = json.Optional("variations")?.List(one => new MaterialVariation(one["material"].Whole(), one["parameter"].Text(), one["values"].Numbers())) ?? [],
            Sections = sections?.OneOrEach(mesh.ElementCount, "elements", section => section.Positive())
                ?? [.. Enumerable.Repeat(1.0, mesh.ElementCount)],
            BrokenNodes = json.Optional("broken_nodes") is { } broken ? ConditionsJson.ReadSet(broken, "node", mesh.NodeSets, mesh.NodeCount) : [],
            Supports = json["supports"].List(support => ConditionsJson.ReadSupport(support, mesh)),
            Ties = json.Optional("ties")?.List(tie => ConditionsJson.ReadTie(tie, mesh)) ?? [],
            Loads = json["loads"].List(load => ConditionsJson.ReadLoad(load, mesh)),
            Monitors = json.Optional("monitors")?.List(gauge => ConditionsJson.ReadGauge(gauge, mesh)) ?? [],
            Springs = json.Optional("springs")?.List(springs => ConditionsJson.ReadSprings(springs, mesh)) ?? [],
            Rebars = json.Optional("rebars")?.List(LinksJson.ReadRebar) ?? [],
            Joints = json.Optional("joints")?.List(joint => LinksJson.ReadJoint(joint, mesh)) ?? [],
            LaterStages = json.Optional("later_stages")?.List(stage => ConditionsJson.ReadStage(stage, mesh)) ?? [],
        };
    }
}
