using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Formats;

/// <summary>Supports, ties, springs, loads, stages and monitors in case.json.</summary>
internal static class ConditionsJson
{
    private static readonly string[] Axes = ["x", "y", "z"];

    public static void Write(JsonOutput json, Problem problem)
    {
        json.Objects("supports", problem.Supports, support =>
            WriteDofs(json, support.Name, support.Dofs, support.Facets)
        );
        json.Objects("ties", problem.Ties, tie => WriteDofs(json, tie.Name, tie.Dofs, tie.Facets));
        WriteLoads(json, problem.Stages[0].Loads);
        json.Objects("monitors", problem.Monitors, gauge =>
        {
            WriteDofs(json, gauge.Name, gauge.Dofs);
            json.Text("quantity", Spelling.Word(gauge.Quantity));
            json.OneOrEach("weights", gauge.Weights);
            json.Value("bars", gauge.Bars.Count > 0 ? gauge.Bars : null);
        });

        if (problem.Springs.Count > 0)
        {
            json.Objects("springs", problem.Springs, springs =>
            {
                WriteDofs(json, springs.Name, springs.Dofs);
                json.OneOrEach("weights", springs.Weights);
                json.Numbers("sizes", springs.Sizes);
                json.OneOrEach("stiffness", springs.Stiffnesses);
                json.Value("source", springs.Source);
            });
        }

        if (problem.HasStages)
        {
            json.Objects("later_stages", problem.Stages.Skip(1), stage =>
            {
                json.Numbers("load_history", stage.LoadHistory);
                WriteLoads(json, stage.Loads);
            });
        }
    }

    public static Support ReadSupport(JsonItem json, Mesh mesh) =>
        new(json["name"].Text(), ReadDofs(json, mesh)) { Facets = ReadFacets(json, mesh) };

    public static Tie ReadTie(JsonItem json, Mesh mesh) =>
        new(json["name"].Text(), ReadDofs(json, mesh)) { Facets = ReadFacets(json, mesh) };

    public static Springs ReadSprings(JsonItem json, Mesh mesh)
    {
        var dofs = ReadDofs(json, mesh);
        double[] weights = json.Optional("weights") is { } given ? ReadValues(given, dofs) : [.. dofs.Select(_ => 1.0)];
        int[] sizes = json.Optional("sizes")?.Wholes(1, dofs.Length) ?? [.. dofs.Select(_ => 1)];
        return new(
            json["name"].Text(),
            dofs,
            weights,
            sizes,
            json["stiffness"].OneOrEach(sizes.Length, "springs", value => value.NotNegative())
        )
        {
            Source = json.Optional("source")?.Record<Source>(),
        };
    }

    public static Load ReadLoad(JsonItem json, Mesh mesh)
    {
        var quantity = json["quantity"].Word<Quantity>();
        bool isStrain = quantity == Quantity.Strain;
        Dof[] dofs = isStrain ? [] : ReadDofs(json, mesh);
        int[] elements = isStrain ? ReadSet(json["elements"], "element", mesh.ElementSets, mesh.ElementCount) : [];
        var taker = json.Optional("taken_by")?.Word<Taker>() ?? Taker.Elements;
        double[] values =
            taker == Taker.Overlaps ? [json["values"].Number()]
            : isStrain
                ? json["values"]
                    .OneOrEach(elements.Sum(element => mesh.CornersOf(element).Length), "corners", value =>
                        value.Number()
                    )
            : ReadValues(json["values"], dofs);
        return new(
            json["name"].Text(),
            quantity,
            dofs,
            values,
            json.Optional("magnitude")?.Positive() ?? UsualMagnitude(quantity, values)
        )
        {
            IsHeld = json.Optional("fixed")?.Flag() ?? false,
            Elements = elements,
            TakenBy = taker,
            Source = json.Optional("source")?.Record<Source>(),
            Facets = isStrain ? [] : ReadFacets(json, mesh),
        };
    }

    public static Gauge ReadGauge(JsonItem json, Mesh mesh)
    {
        var dofs = ReadDofs(json, mesh);
        return new(json["name"].Text(), json["quantity"].Word<Quantity>(), dofs, ReadValues(json["weights"], dofs))
        {
            Bars = json.Optional("bars")?.List(RecordJson.Record<BarGauge>) ?? [],
        };
    }

    private static void WriteLoads(JsonOutput json, IReadOnlyList<Load> loads) => json.Objects("loads", loads, load =>
        {
            if (load.Quantity == Quantity.Strain)
            {
                json.Text("name", load.Name);
                json.Numbers("elements", load.Elements);
            }
            else
            {
                WriteDofs(json, load.Name, load.Dofs, load.Facets);
            }

            json.Text("quantity", Spelling.Word(load.Quantity));
            json.OneOrEach("values", load.Values);

            // Left out where it follows from the values, so that editing them cannot leave it stale.
            json.Number(
                "magnitude",
                load.Magnitude == UsualMagnitude(load.Quantity, load.Values) ? null : load.Magnitude
            );
            json.Flag("fixed", load.IsHeld);
            json.Value("taken_by", load.TakenBy == Taker.Elements ? null : load.TakenBy);
            json.Value("source", load.Source);
        });

    private static double UsualMagnitude(Quantity quantity, double[] values)
    {
        double magnitude = 0;
        foreach (double value in values)
        {
            magnitude = quantity == Quantity.Force ? magnitude + Math.Abs(value) : Math.Max(magnitude, Math.Abs(value));
        }

        return magnitude;
    }

    private static void WriteDofs(JsonOutput json, string name, Dof[] dofs, FacetId[]? facets = null)
    {
        string Axis(int i) =>
            dofs[i].Axis is >= 0 and < 3 ? $"\"{Axes[dofs[i].Axis]}\"" : JsonOutput.Literal(dofs[i].Axis);
        json.Text("name", name);
        json.Wrapped("nodes", dofs.Length, i => JsonOutput.Literal(dofs[i].Node));
        if (dofs.Length > 0 && Array.TrueForAll(dofs, dof => dof.Axis == dofs[0].Axis))
        {
            json.Raw("axis", Axis(0));
        }
        else
        {
            json.Wrapped("axis", dofs.Length, Axis);
        }

        if (facets is [_, ..])
        {
            json.Object("facets", () => FacetsJson.Write(json, facets));
        }
    }

    /// <summary>Those that are listed, or else those of the set that names the nodes.</summary>
    private static FacetId[] ReadFacets(JsonItem json, Mesh mesh) =>
        json.Optional("facets") is { } listed ? FacetsJson.Read(listed, mesh)
        : json["nodes"].Scalar is { } name && KeyOf(name, mesh.NodeSets) is { } key
            ? Spanned.Needed(mesh, new(mesh), mesh.NodeSets[key], mesh.FacetsOfNodeSet(key))
        : [];

    private static string? KeyOf(string name, IReadOnlyDictionary<string, int[]> sets) =>
        sets.ContainsKey(name) ? name
        : sets.Keys.Where(key => Spelling.Same(key, name)).ToArray() is [var match] ? match
        : null;

    private static Dof[] ReadDofs(JsonItem json, Mesh mesh)
    {
        int[] nodes = ReadSet(json["nodes"], "node", mesh.NodeSets, mesh.NodeCount);
        string[] known = Axes[..mesh.Dimension];
        int[] axes = json["axis"].OneOrEach(nodes.Length, "nodes", axis => Array.IndexOf(known, axis.Choice(known)));
        return [.. nodes.Select((node, i) => new Dof(node, axes[i]))];
    }

    private static double[] ReadValues(JsonItem json, Dof[] dofs) =>
        json.OneOrEach(dofs.Length, "nodes", value => value.Number());

    /// <summary>A list of indices, or the name of a set of the mesh.</summary>
    public static int[] ReadSet(JsonItem json, string kind, IReadOnlyDictionary<string, int[]> sets, int count) =>
        json.Scalar is not { } name ? json.Wholes(0, count - 1)
        : KeyOf(name, sets) is { } key ? sets[key]
        : json.Refuse<int[]>(
            $"the mesh has no {kind} set {Spelling.Quote(name)}. {Spelling.Suggest(name, [.. sets.Keys])}",
            []
        );
}
