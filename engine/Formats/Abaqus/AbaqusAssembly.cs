using Ual.Engine.Elements;

namespace Ual.Engine.Formats;

/// <summary>Puts the model and its instances, each with numbers of its own, into one mesh.</summary>
internal sealed class AbaqusAssembly(MeshBuilder builder, Location file)
{
    private readonly Dictionary<AbaqusScope, Dictionary<int, int>> nodes = [],
        cells = [];
    private readonly Dictionary<AbaqusScope, Dictionary<string, int>> facetUses = [];
    private int collapsed;

    public void Place(AbaqusScope model, AbaqusScope[] instances)
    {
        AbaqusScope[] scopes = [.. instances, model];
        foreach (var scope in scopes)
        {
            builder.IsKnownRounded |=
                scope.Nodes.Count > 0
                && SinglePrecision.Holds(scope.Nodes.Values.SelectMany(at => (double[])[at.X, at.Y, at.Z]));
            nodes[scope] = scope.Nodes.ToDictionary(
                node => node.Key,
                node => builder.AddNode(scope.Frame.Place(node.Value) + scope.Imperfections.GetValueOrDefault(node.Key))
            );
            cells[scope] = scope
                .Elements.Values.Where(element => !IsUsers(element))
                .ToDictionary(element => element.Id, element => AddCell(scope, element));
            CoverUsersElements(scope);
        }

        var uses = scopes
            .SelectMany(scope => NamesIn(scope).Distinct(StringComparer.OrdinalIgnoreCase))
            .CountBy(name => name, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
        foreach (var scope in scopes)
        {
            // An instance's set goes by its plain name where that is clear, and by Instance.Name where it may not be.
            AddSets(scope, name => scope == model || (uses[name] == 1 && instances.Length == 1) ? [name]
                : uses[name] == 1 ? [name, $"{scope.Name}.{name}"]
                : [$"{scope.Name}.{name}"]);
        }

        Warn(scopes);
    }

    private static IEnumerable<string> NamesIn(AbaqusScope scope) =>
        [.. scope.NodeSets.Names, .. scope.ElementSets.Names, .. scope.Surfaces.Names];

    private static bool IsUsers(AbaqusElement element) => element.Type.Dimension < 0;

    private static string KeyOf(IEnumerable<int> handles) => string.Join(' ', handles.Distinct().Order());

    /// <summary>The numbers of a range that are defined. A long range over few of them is not walked.</summary>
    private static IEnumerable<int> Defined(AbaqusRange range, Dictionary<int, int> defined) =>
        ((range.Last - range.First) / range.Step) is var steps && steps < defined.Count
            ? Enumerable.Range(0, steps + 1).Select(i => range.First + (i * range.Step)).Where(defined.ContainsKey)
            : defined.Keys.Where(id => id >= range.First && id <= range.Last && (id - range.First) % range.Step == 0);

    private int AddCell(AbaqusScope scope, AbaqusElement element)
    {
        int[] handles = NodesOf(scope, element);

        // Abaqus lets a quadrilateral stand for a triangle by repeating a corner, which makes it the same element.
        if (
            element.Type.Shape == Shape.Quad4
            && handles.Where((node, i) => node != handles[(i + 1) % 4]).ToArray() is { Length: 3 } corners
        )
        {
            collapsed++;
            return builder.AddCell(new(element.Id, CellType.Of(Shape.Tri3), corners, element.Source));
        }

        return builder.AddCell(new(element.Id, element.Type, handles, element.Source));
    }

    /// <summary>
    /// A user's element stands for the standard one on its nodes, which phase-field decks add to see their results.
    /// </summary>
    private void CoverUsersElements(AbaqusScope scope)
    {
        var standard = new Lazy<ILookup<string, int>>(() =>
            cells[scope].ToLookup(cell => KeyOf(NodesOf(scope, scope.Elements[cell.Key])), cell => cell.Value)
        );
        foreach (var element in scope.Elements.Values.Where(IsUsers))
        {
            cells[scope][element.Id] = standard.Value[KeyOf(NodesOf(scope, element))].Cast<int?>().FirstOrDefault()
                ?? throw element.Source.Error(
                    $"element {element.Id} is of the user's type {element.Type.Name}, and no standard element lies "
                        + $"on its nodes. {element.Type.Remedy}"
                );
        }
    }

    private int[] NodesOf(AbaqusScope scope, AbaqusElement element) =>
        Array.ConvertAll(element.Nodes, node =>
            nodes.GetValueOrDefault(node.Owner ?? scope)?.TryGetValue(node.First, out int handle) is true
                ? handle
                : throw node.Source.Error(
                    $"element {element.Id} uses node {node.First}, which is not defined. "
                        + "Correct the number or add the node."
                )
        );

    private void AddSets(AbaqusScope scope, Func<string, string[]> namesFor)
    {
        foreach (string set in scope.NodeSets.Names)
        {
            Array.ForEach(namesFor(set), name =>
                builder.NodeSet(name).AddRange(scope.NodeSets[set].SelectMany(range => NodesIn(scope, range)))
            );
            WarnOfStrays(scope, set, scope.NodeSets[set], ofElements: false);
        }

        foreach (string set in scope.Surfaces.Names)
        {
            string suffix = scope.NodeSets.Has(set) ? "_surface" : "";
            int[] members = [.. scope.Surfaces[set].SelectMany(range => NodesIn(scope, range))];
            CellFace[] faces = [.. scope.Surfaces[set].SelectMany(range => FacesIn(scope, range))];
            foreach (string name in namesFor(set))
            {
                builder.NodeSet(name + suffix).AddRange(members);
                Array.ForEach<string>(suffix == "" ? [name] : [name, name + suffix], own =>
                    builder.FaceSet(own).AddRange(faces)
                );
            }

            WarnOfStrays(scope, set, scope.Surfaces[set], ofElements: false);
        }

        foreach (string set in scope.ElementSets.Names)
        {
            var ranges = scope.ElementSets[set];
            int[] members = [.. ranges.SelectMany(range => CellsIn(scope, range))];
            Array.ForEach(namesFor(set), name => builder.CellSet(name).AddRange(members));

            WarnOfStrays(scope, set, ranges, ofElements: true);
        }
    }

    // People delete nodes, and the edge elements that Gmsh exports, and leave their sets.
    private void WarnOfStrays(AbaqusScope scope, string set, IEnumerable<AbaqusRange> ranges, bool ofElements)
    {
        bool HasElements(AbaqusRange range) => ofElements || range.Face is not null;
        if (
            ranges.FirstOrDefault(range =>
                !Defined(range, (HasElements(range) ? cells : nodes)[range.Owner ?? scope]).Any()
            ) is
            { } stray
        )
        {
            builder.Warnings.Add(
                stray.Source.Say(
                    $"the set {Spelling.Quote(set)} lists {(HasElements(stray) ? "elements" : "nodes")} that are not "
                        + $"defined, such as {stray.First}; they were left out."
                )
            );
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
        return range.Face is null
            ? Defined(range, nodes[owner]).Select(id => nodes[owner][id])
            : FacesIn(scope, range).SelectMany(face => face.Nodes);
    }

    private IEnumerable<CellFace> FacesIn(AbaqusScope scope, AbaqusRange range) =>
        (range.Owner ?? scope, range.Face) is (var owner, { } label)
            ? Defined(range, cells[owner])
                .SelectMany(
                    id => FaceOf(owner, owner.Elements[id], label, range.Source),
                    (id, face) => new CellFace(face, cells[owner][id])
                )
            : [];

    private IEnumerable<int[]> Faces(AbaqusScope scope, AbaqusElement element, string label, Location source)
    {
        int[] handles = NodesOf(scope, element);
        return AbaqusFaces.Of(element.Type, label)?.Select(face => Array.ConvertAll(face, place => handles[place]))
            ?? throw source.Error(
                $"a surface uses face {label} of element {element.Id}, which a {element.Type.Name} does not have."
            );
    }

    private IEnumerable<int[]> FaceOf(AbaqusScope scope, AbaqusElement element, string label, Location source)
    {
        bool areFree = AbaqusFaces.AreFree(element.Type, label);
        if (areFree && !facetUses.ContainsKey(scope))
        {
            facetUses[scope] = scope
                .Elements.Values.Where(one => one.Type is { Shape: not null, Dimension: > 1 } or { IsInterface: true })
                .DistinctBy(one => KeyOf(NodesOf(scope, one)))
                .SelectMany(one => Faces(scope, one, "EDGE", source))
                .CountBy(KeyOf)
                .ToDictionary();
        }

        return Faces(scope, element, label, source)
            .Where(face => !areFree || (!IsUsers(element) && facetUses[scope].GetValueOrDefault(KeyOf(face), 1) == 1));
    }

    private void Warn(AbaqusScope[] scopes)
    {
        var types = scopes
            .SelectMany(scope => scope.Elements.Values)
            .Select(element => element.Type)
            .Distinct()
            .ToList();
        int dimension = types.Count == 0 ? 0 : types.Max(type => type.Dimension);
        string[] lower =
        [
            .. types.Where(type => type.Dimension >= 0 && type.Dimension < dimension).Select(type => type.Name),
        ];
        string[] users = [.. types.Where(type => type.Dimension < 0).Select(type => type.Name)];
        builder.IsKnownApart =
            scopes.Count(scope => scope.Elements.Values.Any(element => element.Type.Dimension == dimension)) > 1;
        string?[] warnings =
        [
            lower.Length == 0
                ? null
                : $"elements of type {string.Join(", ", lower)} are no part of the {dimension}D body. "
                    + "Their sets can be selected, and given to `rebar` or `joint`.",
            collapsed > 0 ? $"quadrilaterals with a repeated corner are read as triangles ({collapsed})." : null,
            users.Length > 0
                ? $"the user's elements of type {string.Join(", ", users)} are read as the standard ones on their "
                    + "nodes, which take their sets."
                : null,
            builder.IsKnownApart
                ? "the instances share no nodes, so they are separate bodies even where they touch. "
                    + "Merge them in Abaqus to join them."
                : null,
        ];
        builder.Warnings.AddRange(warnings.OfType<string>().Select(file.Say));
    }
}
