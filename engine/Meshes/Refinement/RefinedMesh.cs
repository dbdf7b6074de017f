namespace Ual.Engine.Meshes;

/// <summary>The cells of a tree that are not split, as a mesh. It stays as it is when the tree grows.</summary>
internal sealed class RefinedMesh
{
    private readonly int[] elementOfCell;
    private readonly HangingNode?[] follows;
    private ILookup<NodeGroup, int>? carried;

    public RefinedMesh(CellTree tree)
    {
        (Tree, SplitCount) = (tree, tree.Splits.Count);
        var (given, leaves) = (tree.Given, new List<int>());
        void Visit(int cell)
        {
            leaves.AddRange(tree.Cells[cell].Children.Length == 0 ? [cell] : []);
            Array.ForEach(tree.Cells[cell].Children, Visit);
        }

        Enumerable.Range(0, given.ElementCount).ToList().ForEach(Visit);
        Cells = [.. leaves];
        elementOfCell = new int[tree.Cells.Count];
        Array.Fill(elementOfCell, -1);
        int[] offsets = new int[Cells.Length + 1],
            origins = Array.ConvertAll(Cells, cell => tree.Cells[cell].Origin);
        for (int element = 0; element < Cells.Length; element++)
        {
            (elementOfCell[Cells[element]], offsets[element + 1]) = (
                element,
                offsets[element] + tree.Cells[Cells[element]].Nodes.Length
            );
        }

        Level = Cells.Max(cell => tree.Cells[cell].Level);
        HangingNode[] hanging = [.. FindHanging()];
        follows = new HangingNode?[tree.Nodes.Count];
        Array.ForEach(hanging, node => follows[node.Node] ??= node.Shares.Length > 0 ? node : null);
        Mesh = new()
        {
            Dimension = given.Dimension,
            Coordinates = Positions(),
            Shapes = Array.ConvertAll(origins, origin => given.Shapes[origin]),
            Offsets = offsets,
            Connectivity = [.. Cells.SelectMany(cell => tree.Cells[cell].Nodes)],
            ElementIds = Array.ConvertAll(origins, given.IdOf),
            Lineage = new(origins, Array.ConvertAll(Cells, cell => tree.Cells[cell].Outer))
            {
                Hanging = hanging,
                Splits = SplitCount,
            },
        };
    }

    public CellTree Tree { get; }

    /// <summary>How many of the tree's splits it has.</summary>
    public int SplitCount { get; }

    /// <summary>It has no named sets.</summary>
    public Mesh Mesh { get; }

    /// <summary>The cell of each element.</summary>
    public int[] Cells { get; }

    /// <summary>The most times that an element has been halved.</summary>
    public int Level { get; }

    /// <summary>The nodes that the given mesh lacks.</summary>
    public IEnumerable<int> NewNodes => Enumerable.Range(Tree.Given.NodeCount, follows.Length - Tree.Given.NodeCount);

    /// <summary>
    /// The new nodes inside an edge, a face or an element of the given mesh, which has these corners.
    /// </summary>
    public IEnumerable<int> NewNodesOn(NodeGroup corners) =>
        (carried ??= NewNodes.ToLookup(node => Tree.Nodes[node].Carrier))[corners];

    /// <summary>What a node's displacement follows, if it hangs.</summary>
    public HangingNode? Follows(int node) => follows[node];

    /// <summary>The element that is, or holds, a cell of a finer mesh.</summary>
    public int ElementAround(CellTree finer, int cell) =>
        cell < elementOfCell.Length && elementOfCell[cell] >= 0
            ? elementOfCell[cell]
            : ElementAround(finer, finer.Cells[cell].Parent);

    /// <summary>What a part of the given mesh has been split into, in the element that it was found on.</summary>
    public IEnumerable<MeshPart> PiecesOf(MeshPart given)
    {
        bool IsPiece(MeshPart part) =>
            part.Reference.Dimension == given.Reference.Dimension
            && given.Key.Equals(new([.. part.Nodes.SelectMany(node => Tree.Nodes[node].Carrier.Nodes).Distinct()]));

        // Here a part's element is its cell.
        IEnumerable<MeshPart> Down(MeshPart part) =>
            elementOfCell[part.Element] is >= 0 and int element
                ? [part with { Element = element }]
                : Tree.Cells[part.Element]
                    .Children.Select(child => new MeshPart(child, Tree.ReferenceOf(child), Tree.Cells[child].Nodes))
                    .SelectMany(whole =>
                        whole.Reference == given.Reference ? [whole] : whole.WithSides().Where(IsPiece)
                    )
                    .DistinctBy(piece => piece.Key)
                    .SelectMany(Down);
        return Down(given);
    }

    /// <summary>
    /// Gives the nodes from <paramref name="first"/> on the values that the shape functions of coarser elements have
    /// there.
    /// </summary>
    public void Interpolate(double[] values, int first)
    {
        for (int node = first; node < follows.Length; node++)
        {
            values[node] = Interpolated(node, values, 1, 0);
        }
    }

    private double Interpolated(int node, double[] values, int stride, int offset)
    {
        var (parents, shares, _, _) = Tree.Nodes[node];
        double sum = 0;
        for (int i = 0; i < parents.Length; i++)
        {
            sum += shares[i] * values[(parents[i] * stride) + offset];
        }

        return sum;
    }

    private IEnumerable<HangingNode> FindHanging()
    {
        for (int element = 0; element < Cells.Length; element++)
        {
            var cell = Tree.Cells[Cells[element]];
            var way = Subdivision.Of(Tree.Given.Shapes[cell.Origin])[0];
            int[] found = cell.Level < Level ? Tree.NodesAt(Cells[element], way) : [];
            for (int site = 0; site < found.Length; site++)
            {
                var (shares, between, isCorner) = way.Sites[site];
                if (found[site] >= 0 && between.Length > 1)
                {
                    int[] corners = isCorner ? Array.ConvertAll(between, corner => cell.Nodes[corner]) : [];
                    yield return new(found[site], element, cell.Nodes.Contains(found[site]) ? [] : shares, corners);
                }
            }
        }
    }

    /// <summary>
    /// A node that hangs must stay on the straight side that it follows, so it goes to its circle only once it is free.
    /// </summary>
    private double[] Positions()
    {
        int dimension = Tree.Given.Dimension;
        double[] coordinates = new double[follows.Length * dimension];
        Tree.Given.Coordinates.CopyTo(coordinates, 0);
        foreach (int node in NewNodes)
        {
            for (int axis = 0; axis < dimension; axis++)
            {
                coordinates[(node * dimension) + axis] = Interpolated(node, coordinates, dimension, axis);
            }

            (follows[node] is null ? Tree.RimOf(node) : null)?.Project(coordinates.AsSpan(node * dimension));
        }

        return coordinates;
    }
}
