using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>An element of the given mesh, or one that comes from splitting it.</summary>
/// <param name="Origin">That element.</param>
/// <param name="Parent">The cell that was split, or −1.</param>
/// <param name="Level">How many splits lie between.</param>
/// <param name="Nodes">Its nodes.</param>
/// <param name="Outer">A bit for each of its facets that lies on the boundary.</param>
/// <param name="AtCorner">See <see cref="Child.AtCorner"/>.</param>
internal sealed record TreeCell(int Origin, int Parent, int Level, int[] Nodes, byte Outer, int AtCorner)
{
    public int[] Children { get; set; } = [];
}

/// <summary>Where a node of a <see cref="CellTree"/> comes from.</summary>
/// <param name="Parents">The nodes of the cell whose split made it; none for a node of the given mesh.</param>
/// <param name="Shares">Their shape functions there.</param>
/// <param name="Between">The corners whose mean it is; none for a corner of the given mesh.</param>
/// <param name="Carrier">The corners of the smallest edge, face or element of the given mesh that holds it.</param>
internal sealed record TreeNode(int[] Parents, double[] Shares, int[] Between, NodeGroup Carrier);

/// <summary>
/// A mesh whose elements are halved, again and again, so that those that touch differ by one level at most.
/// It only grows: cells and nodes keep their numbers, and the list of <see cref="Splits"/> makes it again.
/// </summary>
internal sealed class CellTree
{
    private readonly List<TreeCell> cells = [];
    private readonly List<TreeNode> nodes = [];
    private readonly List<int> splits = [];
    private readonly List<Vector> positions = [];
    private readonly List<List<int>> cellsAtCorner = [];
    private readonly Dictionary<NodeGroup, int> means = [];
    private readonly Dictionary<NodeGroup, Circle> rims = [];

    public CellTree(Mesh given, IReadOnlyList<Circle> circles)
    {
        (Given, Circles) = (given, circles);
        for (int node = 0; node < given.NodeCount; node++)
        {
            AddNode(new([], [], [], new(node)), Vector.From(given.PositionOf(node)));
        }

        byte[] outer = new byte[given.ElementCount];
        foreach (var facet in MeshFacet.OnBoundary(given))
        {
            outer[facet.Element] |= (byte)(1 << facet.Side);
            if (
                given.Dimension > 1
                && MeshPart.Whole(given, facet.Element).Sides()[facet.Side] is var side
                && circles.FirstOrDefault(circle => circle.Follows(given, side.Corners)) is { } rim
            )
            {
                side.WithSides().ToList().ForEach(part => rims[part.Key] = rim);
            }
        }

        for (int element = 0; element < given.ElementCount; element++)
        {
            AddCell(new(element, -1, 0, [.. given.NodesOf(element)], outer[element], -1));
            foreach (
                var edge in ReferenceOf(element).IsQuadratic
                    ? MeshPart.Whole(given, element).WithSides().Where(part => part.Reference.Dimension == 1)
                    : []
            )
            {
                (means[edge.Key], nodes[edge.Nodes[2]]) = (edge.Nodes[2], new([], [], edge.Nodes[..2], edge.Key));
            }
        }
    }

    public Mesh Given { get; }

    /// <summary>That of the given mesh.</summary>
    public Incidence Incidence => field ??= new(Given);

    public IReadOnlyList<Circle> Circles { get; }

    public IReadOnlyList<TreeCell> Cells => cells;

    public IReadOnlyList<TreeNode> Nodes => nodes;

    /// <summary>The cells that have been split, in that order.</summary>
    public IReadOnlyList<int> Splits => splits;

    /// <summary>The given mesh with these splits alone.</summary>
    public CellTree With(IEnumerable<int> others)
    {
        var tree = new CellTree(Given, Circles);
        foreach (int cell in others)
        {
            tree.Split(cell);
        }

        return tree;
    }

    public ReferenceElement ReferenceOf(int cell) => ReferenceElement.Of(Given.Shapes[cells[cell].Origin]);

    public ReadOnlySpan<int> CornersOf(int cell) => cells[cell].Nodes.AsSpan(0, ReferenceOf(cell).Linear.NodeCount);

    /// <summary>The circle on which a node belongs.</summary>
    public Circle? RimOf(int node) => rims.Count > 0 ? rims.GetValueOrDefault(nodes[node].Carrier) : null;

    /// <summary>
    /// Splits a cell, unless it is split already, and first any coarser one that touches it. Gives its children.
    /// </summary>
    public int[] Split(int cell)
    {
        var parent = cells[cell];
        if (parent.Children.Length > 0)
        {
            return parent.Children;
        }

        foreach (
            int corner in parent.Parent < 0 ? []
            : parent.AtCorner < 0 ? CornersOf(parent.Parent)
            : CornersOf(parent.Parent).Slice(parent.AtCorner, 1)
        )
        {
            cellsAtCorner[corner]
                .FindAll(other => cells[other].Level == parent.Level - 1)
                .ForEach(other => Split(other));
        }

        var way = BestWay(cell);
        int[] found = NodesAt(cell, way);
        for (int site = 0; site < found.Length; site++)
        {
            found[site] =
                found[site] >= 0
                    ? found[site]
                    : AddMean(parent.Nodes, way.Sites[site], Ends(parent.Nodes, way.Sites[site], found));
        }

        splits.Add(cell);
        return parent.Children = Array.ConvertAll(way.Children, child =>
        {
            int outer = child
                .OnFacet.Select((facet, side) => facet >= 0 && (parent.Outer >> facet & 1) == 1 ? 1 << side : 0)
                .Sum();
            return AddCell(
                new(
                    parent.Origin,
                    cell,
                    parent.Level + 1,
                    Array.ConvertAll(child.Sites, site => found[site]),
                    (byte)outer,
                    child.AtCorner
                )
            );
        });
    }

    /// <summary>The node at each site of a cell's children, or −1 where there is none yet.</summary>
    public int[] NodesAt(int cell, Subdivision way)
    {
        int[] own = cells[cell].Nodes,
            found = new int[way.Sites.Count];
        for (int site = 0; site < found.Length; site++)
        {
            int[] ends = Ends(own, way.Sites[site], found);
            found[site] = ends is [var corner] ? corner : means.GetValueOrDefault(new(ends), -1);
        }

        return found;
    }

    private static int[] Ends(int[] own, Site site, int[] found) =>
        Array.ConvertAll(site.Between, end => site.IsCorner ? own[end] : found[end]);

    /// <summary>
    /// Where there is a choice, as of a tetrahedron's inner diagonal, the shortest edges keep the shapes from
    /// degenerating.
    /// </summary>
    private Subdivision BestWay(int cell)
    {
        var ways = Subdivision.Of(Given.Shapes[cells[cell].Origin]);
        return ways.Length == 1
            ? ways[0]
            : ways.MinBy(way =>
            {
                Vector[] at = [.. way.Sites.Select(site => PositionAt(cells[cell].Nodes, site.Shares))];
                return way.Children.Sum(child =>
                    child.Sites.Sum(one => child.Sites.Sum(other => (at[one] - at[other]).Dot(at[one] - at[other])))
                );
            })!;
    }

    private Vector PositionAt(int[] own, double[] shares)
    {
        Vector sum = default;
        for (int i = 0; i < own.Length; i++)
        {
            sum += shares[i] * positions[own[i]];
        }

        return sum;
    }

    private int AddMean(int[] own, Site site, int[] ends) =>
        means[new(ends)] = AddNode(
            new(own, site.Shares, ends, new([.. ends.SelectMany(end => nodes[end].Carrier.Nodes).Distinct()])),
            PositionAt(own, site.Shares)
        );

    private int AddNode(TreeNode node, Vector position)
    {
        nodes.Add(node);
        positions.Add(position);
        cellsAtCorner.Add([]);
        return nodes.Count - 1;
    }

    private int AddCell(TreeCell cell)
    {
        cells.Add(cell);
        foreach (int corner in CornersOf(cells.Count - 1))
        {
            cellsAtCorner[corner].Add(cells.Count - 1);
        }

        return cells.Count - 1;
    }
}
