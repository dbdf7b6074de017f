using Ual.Engine.Assembly;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>Supports, ties, loads and monitors in case.json.</summary>
internal static class ConditionsJson
{
    private static readonly string[] Axes = ["x", "y", "z"];

    public static void Write(JsonOutput json, Problem problem)
    {
        json.Objects("supports", problem.Supports, support => WriteDofs(json, support.Name, support.Dofs));
        json.Objects("ties", problem.Ties, tie => WriteDofs(json, tie.Name, tie.Dofs));
        json.Objects("loads", problem.Loads, load =>
        {
            WriteDofs(json, load.Name, load.Dofs);
            json.Text("quantity", Spelling.Word(load.Quantity));
            json.OneOrEach("values", load.Values);

            // Left out where it follows from the values, so that editing them cannot leave it stale.
            json.Number("magnitude", load.Magnitude == UsualMagnitude(load.Quantity, load.Values) ? null : load.Magnitude);
            json.Flag("fixed", load.Fixed);
        });
        json.Objects("monitors", problem.Monitors, gauge =>
        {
            WriteDofs(json, gauge.Name, gauge.Dofs);
            json.Text("quantity", Spelling.Word(gauge.Quantity));
            json.OneOrEach("weights", gauge.Weights);
        });
    }

    public static Support ReadSupport(JsonItem json, Mesh mesh) => new(json["name"].Text(), ReadDofs(json, mesh));

    public static Tie ReadTie(JsonItem json, Mesh mesh) => new(json["name"].Text(), ReadDofs(json, mesh));

    public static Load ReadLoad(JsonItem json, Mesh mesh)
    {
        var (quantity, dofs) = (json["quantity"].Word<Quantity>(), ReadDofs(json, mesh));
        double[] values = ReadValues(json["values"], dofs);
        return new(json["name"].Text(), quantity, dofs, values, json.Optional("magnitude")?.Positive() ?? UsualMagnitude(quantity, values))
        {
            Fixed = json.Optional("fixed")?.Flag() ?? false,
        };
    }

    public static Gauge ReadGauge(JsonItem json, Mesh mesh)
    {
        var dofs = ReadDofs(json, mesh);
        return new(json["name"].Text(), json["quantity"].Word<Quantity>(), dofs, ReadValues(json["weights"], dofs));
    }

    private static double UsualMagnitude(Quantity quantity, double[] values)
    {
        double magnitude = 0;
        foreach (double value in values)
        {
            magnitude = quantity == Quantity.Force ? magnitude + Math.Abs(value) : Math.Max(magnitude, Math.Abs(value));
        }

        return magnitude;
    }

    private static void WriteDofs(JsonOutput json, string name, Dof[] dofs)
    {
        string Axis(int i) => dofs[i].Axis is >= 0 and < 3 ? $"\"{Axes[dofs[i].Axis]}\"" : JsonOutput.Literal(dofs[i].Axis);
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
    }

    private static Dof[] ReadDofs(JsonItem json, Mesh mesh)
    {
        var listed = json["nodes"];
        int[] nodes = listed.Scalar is { } name ? NodeSet(listed, name, mesh) : listed.Wholes(0, mesh.NodeCount - 1);
        string[] known = Axes[..mesh.Dimension];
        int[] axes = json["axis"].OneOrEach(nodes.Length, "nodes", axis => Array.IndexOf(known, axis.Choice(known)));
        return [.. nodes.Select((node, i) => new Dof(node, axes[i]))];
    }

    private static double[] ReadValues(JsonItem json, Dof[] dofs) => json.OneOrEach(dofs.Length, "nodes", value => value.Number());

    private static int[] NodeSet(JsonItem json, string name, Mesh mesh) =>
        mesh.NodeSets.TryGetValue(name, out int[]? nodes) ? nodes
        : mesh.NodeSets.Keys.Where(key => Spelling.Same(key, name)).ToArray() is [var match] ? mesh.NodeSets[match]
        : json.Refuse<int[]>($"the mesh has no node set {Spelling.Quote(name)}. {Spelling.Suggest(name, [.. mesh.NodeSets.Keys])}", []);
}
