using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>
/// Nodes, elements of one dimension, and named sets. Indices count from zero; treat the arrays as read-only.
/// </summary>
public sealed record Mesh
{
    /// <summary>1, 2 or 3: of the elements and of the coordinates alike.</summary>
    public required int Dimension { get; init; }

    /// <summary><see cref="Dimension"/> numbers for each node.</summary>
    public required double[] Coordinates { get; init; }

    /// <summary>The shape of each element.</summary>
    public required Shape[] Shapes { get; init; }

    /// <summary>Where each element's nodes start in <see cref="Connectivity"/>, and then its length.</summary>
    public required int[] Offsets { get; init; }

    /// <summary>The nodes of all elements, one element after another.</summary>
    public required int[] Connectivity { get; init; }

    /// <summary>Named sets of nodes, each sorted. A named edge or face has the set of its nodes.</summary>
    public IReadOnlyDictionary<string, int[]> NodeSets { get; init; } = new Dictionary<string, int[]>();

    /// <summary>Named sets of elements, each sorted.</summary>
    public IReadOnlyDictionary<string, int[]> ElementSets { get; init; } = new Dictionary<string, int[]>();

    /// <summary>
    /// The elements' numbers in the user's file, for messages. Without them, elements count from one.
    /// </summary>
    public int[]? ElementIds { get; init; }

    /// <summary>The number of nodes.</summary>
    public int NodeCount => Coordinates.Length / Dimension;

    /// <summary>The number of elements.</summary>
    public int ElementCount => Shapes.Length;

    /// <summary>
    /// Named sets of edges or faces, each sorted. Their nodes would not tell them from the facets that lie between.
    /// </summary>
    internal IReadOnlyDictionary<string, FacetId[]> FacetSets { get; init; } = new Dictionary<string, FacetId[]>();

    /// <summary>
    /// The named lines of a mesh's file, which need not follow its nodes: the coordinates of both ends of each. Bars
    /// take them, and no case keeps them.
    /// </summary>
    internal IReadOnlyDictionary<string, double[]> LineSets { get; init; } = new Dictionary<string, double[]>();

    /// <summary>Whether its file gave the coordinates no more digits than a single has.</summary>
    internal bool IsRounded { get; init; }

    /// <summary>Of a mesh that an adaptive run has made.</summary>
    internal Lineage? Lineage { get; init; }

    /// <summary>Whether a facet is known to lie inside. In a refined mesh, such a one need not match another.</summary>
    internal bool IsInner(int element, int side) => Lineage?.IsOuter(element, side) == false;

    /// <summary>The nodes of an element.</summary>
    public ReadOnlySpan<int> NodesOf(int element) => Connectivity.AsSpan(Offsets[element]..Offsets[element + 1]);

    /// <summary>The coordinates of a node.</summary>
    public ReadOnlySpan<double> PositionOf(int node) => Coordinates.AsSpan(node * Dimension, Dimension);

    /// <summary>The number by which the user knows an element.</summary>
    public int IdOf(int element) => ElementIds?[element] ?? element + 1;

    internal Mesh MovedTo(double[] coordinates) => this with { Coordinates = coordinates };

    internal Mesh WithElementSets(Dictionary<string, int[]> sets) => this with { ElementSets = sets };

    /// <summary>With its nodes and its lines moved by a map of lists of coordinates.</summary>
    internal Mesh Moved(Func<double[], double[]> map) =>
        this with
        {
            Coordinates = map(Coordinates),
            LineSets = LineSets.ToDictionary(set => set.Key, set => map(set.Value)),
        };

    /// <summary>Meshes of one dimension as one, in which they share no node. Sets of one name are merged.</summary>
    internal static Mesh Together(Mesh[] meshes)
    {
        List<(Mesh Mesh, int Nodes, int Elements, int Entries)> parts = [];
        var (nodes, elements, entries) = (0, 0, 0);
        foreach (var mesh in meshes)
        {
            parts.Add((mesh, nodes, elements, entries));
            (nodes, elements, entries) = (
                nodes + mesh.NodeCount,
                elements + mesh.ElementCount,
                entries + mesh.Connectivity.Length
            );
        }

        Dictionary<string, T[]> Merged<T>(
            Func<Mesh, IReadOnlyDictionary<string, T[]>> setsOf,
            Func<T, int, int, T> shift
        ) =>
            parts
                .SelectMany(
                    part => setsOf(part.Mesh),
                    (part, set) =>
                        (set.Key, Members: set.Value.Select(member => shift(member, part.Nodes, part.Elements)))
                )
                .GroupBy(set => set.Key, set => set.Members)
                .ToDictionary(name => name.Key, name => name.SelectMany(members => members).ToArray());
        return meshes is [var only]
            ? only
            : new()
            {
                Dimension = meshes[0].Dimension,
                IsRounded = meshes.Any(mesh => mesh.IsRounded),
                Coordinates = [.. meshes.SelectMany(mesh => mesh.Coordinates)],
                Shapes = [.. meshes.SelectMany(mesh => mesh.Shapes)],
                Offsets =
                [
                    0,
                    .. parts.SelectMany(part => part.Mesh.Offsets[1..], (part, offset) => offset + part.Entries),
                ],
                Connectivity = [.. parts.SelectMany(part => part.Mesh.Connectivity, (part, node) => node + part.Nodes)],
                NodeSets = Merged(mesh => mesh.NodeSets, (node, before, _) => node + before),
                ElementSets = Merged(mesh => mesh.ElementSets, (element, _, before) => element + before),
                FacetSets = Merged(
                    mesh => mesh.FacetSets,
                    (facet, _, before) => facet with { Element = facet.Element + before }
                ),
                LineSets = Merged(mesh => mesh.LineSets, (coordinate, _, _) => coordinate),
            };
    }

    /// <summary>
    /// The facets that the nodes of a name stand for; none if a set of other nodes merely shares its name with them.
    /// </summary>
    internal FacetId[] FacetsOfNodeSet(string name) =>
        FacetSets.TryGetValue(name, out var facets)
        && NodeSets.TryGetValue(name, out int[]? nodes)
        && nodes.ToHashSet().IsSupersetOf(facets.SelectMany(facet => facet.In(this).Nodes))
            ? facets
            : [];

    internal ReadOnlySpan<int> CornersOf(int element) =>
        NodesOf(element)[..ReferenceElement.Of(Shapes[element]).Linear.NodeCount];

    /// <summary>Copies the coordinates of some nodes into a buffer, and returns the part that was filled.</summary>
    internal Span<double> Gather(ReadOnlySpan<int> nodes, Span<double> buffer)
    {
        for (int i = 0; i < nodes.Length; i++)
        {
            PositionOf(nodes[i]).CopyTo(buffer[(i * Dimension)..]);
        }

        return buffer[..(nodes.Length * Dimension)];
    }
}
