using System.Runtime.InteropServices;
using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>
/// Collects what a mesh file holds and makes a valid mesh of it: only the elements of the highest dimension, each once
/// and counter-clockwise, and only the nodes and axes that they use.
/// </summary>
internal sealed class MeshBuilder(string path)
{
    public const int MaxItems = 50_000_000;

    private readonly List<double> coordinates = [];
    private readonly List<Cell> cells = [];

    // The nodes in the middle of faces and elements, which our shapes do without.
    private readonly HashSet<int> middles = [];
    private readonly Dictionary<string, List<int>> nodeSets = [],
        cellSets = [];
    private readonly Dictionary<string, List<CellFace>> faceSets = [];
    private int[] nodeIndices = [];
    private HashSet<int> onLines = [];

    public List<string> Warnings { get; } = [];

    /// <summary>For a format whose lines usually mark boundaries, and so pass without a word.</summary>
    public bool TellsOfInnerLines { get; init; }

    /// <summary>Whether the reader has already said that the mesh is several bodies.</summary>
    public bool IsKnownApart { get; set; }

    /// <summary>Whether the reader has found nodes in single precision before it moved them.</summary>
    public bool IsKnownRounded { get; set; }

    public int NodeCount => coordinates.Count / 3;

    /// <summary>Adds a node and returns the handle by which cells and sets refer to it.</summary>
    public int AddNode(Vector position)
    {
        coordinates.Add(position.X);
        coordinates.Add(position.Y);
        coordinates.Add(position.Z);
        return NodeCount <= MaxItems ? NodeCount - 1 : throw TooMany("nodes");
    }

    /// <summary>Adds a cell and returns its handle.</summary>
    public int AddCell(Cell cell)
    {
        int count = cell.Type.Shape is { } shape ? ReferenceElement.Of(shape).NodeCount : cell.Nodes.Length;
        middles.UnionWith(cell.Nodes[count..]);
        cells.Add(count < cell.Nodes.Length ? cell with { Nodes = cell.Nodes[..count] } : cell);
        return cells.Count <= MaxItems ? cells.Count - 1 : throw TooMany("elements");
    }

    /// <summary>The node handles under a name, to add to.</summary>
    public List<int> NodeSet(string name) => nodeSets.TryGetValue(name, out var set) ? set : nodeSets[name] = [];

    /// <summary>
    /// The cell handles under a name, to add to. Cells below the mesh's dimension give a set of their nodes, and one of
    /// the facets that they lie on.
    /// </summary>
    public List<int> CellSet(string name) => cellSets.TryGetValue(name, out var set) ? set : cellSets[name] = [];

    /// <summary>The edges or faces under a name, to add to.</summary>
    public List<CellFace> FaceSet(string name) => faceSets.TryGetValue(name, out var set) ? set : faceSets[name] = [];

    /// <summary>After <see cref="Build"/>, a node's index in the mesh, or −1 if it was dropped.</summary>
    public int IndexOf(int node) => nodeIndices[node];

    public Mesh Build()
    {
        int dimension = HighestDimension();
        var (elements, elementIndices) = DistinctElements(dimension);
        var mesh = Connect(elements, dimension);
        Orientation.Repair(mesh, elements, Warnings);
        var (nodeIndexSets, elementIndexSets) = ResolveSets(elementIndices);
        WarnOfInnerLines(mesh);
        var interfaces = cells
            .Where(cell => cell.Type.IsInterface)
            .Select(cell => SortedDistinct([.. cell.Nodes], nodeIndices));
        if (!IsKnownApart && Pieces.TouchingAt(mesh, interfaces) is { } at)
        {
            string place = string.Join(
                ", ",
                Enumerable.Range(0, dimension).Select(axis => NumberText.Format((float)at[axis]))
            );
            Warnings.Add(
                $"{path}: pieces of the mesh touch or overlap at ({place}) but share no nodes, so they are separate "
                    + "bodies. "
                    + "Join them in the mesher (in Gmsh, by BooleanFragments or Coherence), or give them a `joint`."
            );
        }

        return mesh with
        {
            NodeSets = nodeIndexSets,
            ElementSets = elementIndexSets,
            FacetSets = ResolveFaces(mesh, elementIndices),
        };
    }

    private static int[] SortedDistinct(List<int> handles, int[] indices) =>
        [.. handles.Select(handle => indices[handle]).Where(index => index >= 0).Distinct().Order()];

    private InputException TooMany(string what) =>
        new Location(path).Error($"the mesh has more than {MaxItems} {what}, which is the limit.");

    private int HighestDimension()
    {
        int dimension = 0;
        foreach (var cell in cells)
        {
            dimension = Math.Max(dimension, cell.Type.IsInterface ? 0 : cell.Type.Dimension);
        }

        var unsupported = cells.FindAll(cell => cell.Type.Dimension == dimension && cell.Type.Shape is null);
        return dimension == 0
                ? throw new Location(path).Error(
                    "the file holds no elements. Is it cut short, or was it saved before meshing?"
                )
            : unsupported.Count == 0 ? dimension
            : throw new InputException([
                .. unsupported
                    .DistinctBy(cell => cell.Type)
                    .Select(cell =>
                        cell.Source.Say(
                            $"element {cell.Id} is of type {cell.Type.Name}, which is not supported. {cell.Type.Remedy}"
                        )
                    ),
            ]);
    }

    private (List<Cell> Elements, int[] Indices) DistinctElements(int dimension)
    {
        List<Cell> elements = [];
        Dictionary<int[], int> seen = new(cells.Count, new SameNodes());
        int[] indices = new int[cells.Count];
        int repeats = 0;
        for (int handle = 0; handle < cells.Count; handle++)
        {
            var cell = cells[handle];
            if (cell.Type.Dimension < dimension)
            {
                indices[handle] = -1;
            }
            else if (seen.TryGetValue(cell.Nodes, out indices[handle]))
            {
                repeats++;
            }
            else
            {
                indices[handle] = seen[cell.Nodes] = elements.Count;
                elements.Add(cell);
            }
        }

        Warn(repeats, "elements that were written more than once are counted once");
        return (elements, indices);
    }

    private Mesh Connect(List<Cell> elements, int dimension)
    {
        var shapes = new Shape[elements.Count];
        int[] offsets = new int[elements.Count + 1],
            ids = new int[elements.Count];
        List<int> connectivity = [];
        bool renumbered = false;
        for (int element = 0; element < elements.Count; element++)
        {
            var cell = elements[element];
            connectivity.AddRange(cell.Nodes);
            (shapes[element], ids[element], offsets[element + 1]) = (
                cell.Type.Shape.GetValueOrDefault(),
                cell.Id,
                connectivity.Count
            );
            renumbered |= cell.Id != element + 1;
        }

        int[] nodes = [.. connectivity];
        double[] positions = KeepUsedNodes(nodes);
        var axes = Flattening.AxesOf(positions, dimension, new(path), Warnings);
        return new()
        {
            Dimension = dimension,
            Coordinates = Flattening.Apply(positions, axes),
            LineSets = cellSets
                .Where(set => dimension > 1 && set.Value.Exists(IsLine))
                .ToDictionary(set => set.Key, set => Flattening.Apply(LinesOf(set.Value), axes)),
            IsRounded = IsKnownRounded || SinglePrecision.Holds(positions),
            Shapes = shapes,
            Offsets = offsets,
            Connectivity = nodes,
            ElementIds = renumbered ? ids : null,
        };
    }

    private bool IsLine(int cell) => cells[cell].Type is { Dimension: 1, IsInterface: false };

    /// <summary>
    /// Both ends of each straight stretch of the lines among some cells, with three coordinates each.
    /// </summary>
    private double[] LinesOf(List<int> members) =>
        [
            .. from cell in members.Distinct().Where(IsLine)
            let nodes = cells[cell].Nodes
            let along = cells[cell].Type.ListsNodesInOrder ? nodes : [nodes[0], .. nodes[2..], nodes[1]]
            from node in along.Zip(along[1..], (start, end) => (int[])[start, end]).SelectMany(ends => ends)
            from coordinate in coordinates.GetRange(3 * node, 3)
            select coordinate,
        ];

    /// <summary>
    /// Turns the handles of a connectivity into indices among the used nodes, and returns their positions.
    /// </summary>
    private double[] KeepUsedNodes(int[] connectivity)
    {
        bool[] used = new bool[NodeCount];
        foreach (int node in connectivity)
        {
            used[node] = true;
        }

        List<double> positions = [];
        nodeIndices = new int[NodeCount];
        for (int node = 0; node < used.Length; node++)
        {
            nodeIndices[node] = used[node] ? positions.Count / 3 : -1;
            positions.AddRange(CollectionsMarshal.AsSpan(coordinates).Slice(3 * node, used[node] ? 3 : 0));
        }

        for (int i = 0; i < connectivity.Length; i++)
        {
            connectivity[i] = nodeIndices[connectivity[i]];
        }

        onLines =
        [
            .. cellSets.Values.SelectMany(members => members).Where(IsLine).SelectMany(cell => cells[cell].Nodes),
        ];
        Warn(Enumerable.Range(0, NodeCount).Count(IsLost), "nodes that no element uses were dropped");
        return [.. positions];
    }

    private (Dictionary<string, int[]> Nodes, Dictionary<string, int[]> Elements) ResolveSets(int[] elementIndices)
    {
        Dictionary<string, int[]> nodes = [],
            elements = [];
        foreach (string name in cellSets.Keys)
        {
            var members = cellSets[name];
            if (members.Exists(cell => elementIndices[cell] >= 0))
            {
                elements[name] = SortedDistinct(members, elementIndices);
            }

            foreach (int facet in members.Where(cell => elementIndices[cell] < 0))
            {
                NodeSet(name).AddRange(cells[facet].Nodes);
            }
        }

        foreach (string name in nodeSets.Keys)
        {
            nodes[name] = SortedDistinct(nodeSets[name], nodeIndices);
            Warn(
                nodeSets[name].Where(node => nodeIndices[node] < 0 && !IsLost(node)).Distinct().Count(),
                $"nodes of the set {Spelling.Quote(name)} belong to no element of the body, so its lines count only "
                    + "where `rebar` takes them"
            );
            Warn(
                nodeSets[name].Where(IsLost).Distinct().Count(),
                $"nodes of the set {Spelling.Quote(name)} that belong to no element were left out of it"
            );
        }

        return (nodes, elements);
    }

    private Dictionary<string, FacetId[]> ResolveFaces(Mesh mesh, int[] elementIndices)
    {
        foreach (var (name, members) in cellSets)
        {
            foreach (int cell in members.Distinct().Where(cell => cells[cell].Type.Dimension == mesh.Dimension - 1))
            {
                // An interface lists the nodes of one face and then those of the other.
                int[] nodes = cells[cell].Nodes;
                FaceSet(name)
                    .AddRange(
                        nodes
                            .Chunk(cells[cell].Type.IsInterface ? nodes.Length / 2 : nodes.Length)
                            .Select(face => new CellFace(face, cell))
                    );
            }
        }

        var matcher = new FacetMatcher(mesh, nodeIndices, elementIndices);
        return faceSets
            .Select(set => (set.Key, Facets: FacetId.Sorted(set.Value.SelectMany(matcher.Match))))
            .Where(set => set.Facets.Length > 0)
            .ToDictionary();
    }

    private void WarnOfInnerLines(Mesh mesh)
    {
        var outer = new Lazy<ILookup<int, int[]>>(() =>
            MeshFacet
                .OnBoundary(mesh)
                .SelectMany(facet => facet.Nodes, (facet, node) => (facet, node))
                .ToLookup(pair => pair.node, pair => pair.facet.Nodes)
        );
        bool IsInner(int cell) =>
            IsLine(cell)
            && (nodeIndices[cells[cell].Nodes[0]], nodeIndices[cells[cell].Nodes[1]])
                is (>= 0 and var start, >= 0 and var end)
            && !outer.Value[start].Any(facet => facet.Contains(end));
        foreach (var (name, members) in cellSets.Where(_ => TellsOfInnerLines && mesh.Dimension > 1))
        {
            Warn(
                members.Count(IsInner),
                $"lines of the set {Spelling.Quote(name)} lie inside the body and are no part of it. "
                    + "They can be selected, and given to `rebar` or `joint`"
            );
        }
    }

    // Named lines keep the positions of their nodes, for bars.
    private bool IsLost(int node) => nodeIndices[node] < 0 && !onLines.Contains(node) && !middles.Contains(node);

    private void Warn(int count, string message)
    {
        if (count > 0)
        {
            Warnings.Add($"{path}: {message} ({count}).");
        }
    }

    /// <summary>Equates elements on the same nodes, in whatever order.</summary>
    private sealed class SameNodes : IEqualityComparer<int[]>
    {
        public bool Equals(int[]? x, int[]? y) =>
            x is not null
            && y is not null
            && x.Length == y.Length
            && !x.AsSpan().ContainsAnyExcept(y)
            && !y.AsSpan().ContainsAnyExcept(x);

        public int GetHashCode(int[] nodes)
        {
            int hash = 0;
            foreach (int node in nodes)
            {
                hash += HashCode.Combine(node);
            }

            return hash;
        }
    }
}
