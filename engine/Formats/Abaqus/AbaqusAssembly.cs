using Ual.Engine.Elements;

namespace Ual.Engine.Formats;

/// <summary>Puts the model and its instances, each with numbers of its own, into one mesh.</summary>
internal sealed class AbaqusAssembly(MeshBuilder builder, Location file)
{
    private readonly Dictionary<AbaqusScope, Dictionary<int, int>> nodes = [], cells = [];
    private int collapsed;

    public void Place(AbaqusScope model, AbaqusScope[] instances)
    {
        AbaqusScope[] scopes = [.. instances, model];
        foreach (var scope in scopes)
        {
            nodes[scope] = scope.Nodes.ToDictionary(node => node.Key, node => builder.AddNode(scope.Frame.Place(node.Value)));
            cells[scope] = scope.Elements.ToDictionary(element => element.Key, element => AddCell(scope, element.Value));
        }

        var uses = scopes.SelectMany(scope => NamesIn(scope).Distinct(StringComparer.OrdinalIgnoreCase))
            .CountBy(name => name, StringComparer.OrdinalIgnoreCase).ToDictionary(StringComparer.OrdinalIgnoreCase);
        foreach (var scope in scopes)
        {
            // An instance's set goes by its plain name where that is clear, and by Instance.Name where it may not be.
            AddSets(scope, name =>
                scope == model || (uses[name] == 1 && instances.Length == 1) ? [name]
                : uses[name] == 1 ? [name, $"{scope.Name}.{name}"]
                : [$"{scope.Name}.{name}"]);
        }

        Warn(scopes);
    }

    private static IEnumerable<string> NamesIn(AbaqusScope scope) => [.. scope.NodeSets.Names, .. scope.ElementSets.Names, .. scope.Surfaces.Names];

    /// <summary>The numbers of a range that are defined. A long range over few of them is not walked.</summary>
    private static IEnumerable<int> Defined(AbaqusRange range, Dictionary<int, int> defined) =>
        ((range.Last - range.First) / range.Step) is var steps && steps < defined.Count
            ? Enumerable.Range(0, steps + 1).Select(i => range.First + (i * range.Step)).Where(defined.ContainsKey)
            : defined.Keys.Where(id => id >= range.First && id <= range.Last && (id - range.First) % range.Step == 0);

    private int AddCell(AbaqusScope scope, AbaqusElement element)
    {
        int[] handles = NodesOf(scope, element);

        // Abaqus lets a quadrilateral stand for a triangle by repeating a corner, which makes it the same element.
        if (element.Type.Shape == Shape.Quad4 && handles.Where((node, i) => node != handles[(i + 1) % 4]).ToArray() is { Length: 3 } corners)
        {
            collapsed++;
            return builder.AddCell(new(element.Id, CellType.Of(Shape.Tri3), corners, element.Source));
        }

        return builder.AddCell(new(element.Id, element.Type, handles, element.Source));
    }

    private int[] NodesOf(AbaqusScope scope, AbaqusElement element) => Array.ConvertAll(element.Nodes, node =>
        nodes.GetValueOrDefault(node.Owner ?? scope)?.TryGetValue(node.First, out int handle) is true ? handle
        : throw node.Source.Error($"element {element.Id} uses node {node.First}, which is not defined. Correct the number or add the node."));

    private void AddSets(AbaqusScope scope, Func<string, string[]> namesFor)
    {
        foreach (string set in scope.NodeSets.Names)
        {
            Array.ForEach(namesFor(set), name => builder.NodeSet(name).AddRange(scope.NodeSets[set].SelectMany(range => NodesIn(scope, range))));
        }

        foreach (string set in scope.Surfaces.Names)
        {
            string suffix = scope.NodeSets.Has(set) ? "_surface" : "";
            int[] members = [.. scope.Surfaces[set].SelectMany(range => NodesIn(scope, range))];
            Array.ForEach(namesFor(set), name => builder.NodeSet(name + suffix).AddRange(members));
        }

        foreach (string set in scope.ElementSets.Names)
        {
            var ranges = scope.ElementSets[set];
            int[] members = [.. ranges.SelectMany(range => CellsIn(scope, range))];
            Array.ForEach(namesFor(set), name => builder.CellSet(name).AddRange(members));

            // People delete the edge elements that Gmsh exports, and leave their sets.
            if (ranges.FirstOrDefault(range => !CellsIn(scope, range).Any()) is { } stray)
            {
                builder.Warnings.Add(stray.Source.Say(
                    $"the set {Spelling.Quote(set)} lists elements that are not defined, such as {stray.First}; they were left out."));
            }
        }
    }

    private IEnumerable<int> CellsIn(AbaqusScope scope, AbaqusRange range)
    {
        var handles = cells[range.Owner ?? scope];
        return Defined(range, handles).Select(id => handles[id]);
    }

    private IEnumerable<int> NodesIn(AbaqusScope scope, AbaqusRange range)
    {
        var owner = range.Owner ?? scope;
        int[] ids = [.. Defined(range, (range.Face is null ? nodes : cells)[owner])];
        string kind = range.Face is null ? "node" : "element";
        return ids.Length == 0 ? throw range.Source.Error($"{kind} {range.First} is not defined. Correct the number.")
            : range.Face is { } face ? ids.SelectMany(id => FaceOf(owner, owner.Elements[id], face))
            : ids.Select(id => nodes[owner][id]);
    }

    // Abaqus numbers the faces of each shape in the order of its facets here.
    private int[] FaceOf(AbaqusScope scope, AbaqusElement element, int face)
    {
        int[] handles = NodesOf(scope, element);
        int[][] facets = element.Type.Shape is { } shape ? ReferenceElement.Of(shape).Facets : [];
        return face == 0 ? handles
            : face <= facets.Length ? Array.ConvertAll(facets[face - 1], corner => handles[corner])
            : throw element.Source.Error($"a surface uses face S{face} of element {element.Id}, which a {element.Type.Name} does not have.");
    }

    private void Warn(AbaqusScope[] scopes)
    {
        var types = scopes.SelectMany(scope => scope.Elements.Values).Select(element => element.Type).Distinct().ToList();
        int dimension = types.Count == 0 ? 0 : types.Max(type => type.Dimension);
        string[] lower = [.. types.Where(type => type.Dimension < dimension).Select(type => type.Name)];
        string?[] warnings =
        [
            lower.Length == 0 ? null
                : $"elements of type {string.Join(", ", lower)} are no part of the {dimension}D body. Their sets can be selected, and given to `rebar` or `joint`.",
            collapsed > 0 ? $"quadrilaterals with a repeated corner are read as triangles ({collapsed})." : null,
            scopes.Count(scope => scope.Elements.Values.Any(element => element.Type.Dimension == dimension)) > 1
                ? "the instances share no nodes, so they are separate bodies even where they touch. Merge them in Abaqus to join them." : null,
        ];
        builder.Warnings.AddRange(warnings.OfType<string>().Select(file.Say));
    }
}
