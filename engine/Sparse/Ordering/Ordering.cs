using CSparse;
using CSparse.Ordering;
using CSparse.Storage;

namespace Ual.Engine.Sparse;

/// <summary>
/// Chooses the order of elimination: nested dissection where the nodes have positions, otherwise minimum degree.
/// </summary>
internal sealed class Ordering
{
    private const int LargestLeaf = 4;
    private const int SmallestSetToThin = 48;

    // A larger set that no plane can cut shows that the positions say nothing about the graph.
    private const int LargestUncutSet = 100;

    private readonly NodeGraph graph;
    private readonly bool[] hubs;
    private readonly PlaneCuts? planes;
    private readonly SeparatorThinning thinning;
    private readonly Side[] sides;
    private readonly int[] spare;
    private FrontTree? plain;

    public Ordering(NodeGraph graph, double[]? positions, int dimension)
    {
        this.graph = graph;
        hubs = FindHubs(graph);
        planes = positions is null || dimension == 0 ? null : new PlaneCuts(graph, positions, dimension, hubs);
        thinning = new SeparatorThinning(graph);
        sides = new Side[graph.Count];
        spare = new int[graph.Count];
    }

    /// <summary>
    /// The tree that is cheapest when only the late unknowns' entries change. Putting them last makes their whole
    /// boundary one dense front, which does not pay for every shape of zone, so the plain order competes.
    /// </summary>
    public FrontTree Choose(bool[]? lateUnknowns)
    {
        plain ??= new FrontTree(graph, Order(new bool[graph.Count]), null);
        if (lateUnknowns is null || !lateUnknowns.AsSpan().Contains(true) || !lateUnknowns.AsSpan().Contains(false))
        {
            return plain;
        }

        var late = new bool[graph.Count];
        for (int unknown = 0; unknown < lateUnknowns.Length; unknown++)
        {
            late[graph.NodeOf[unknown]] |= lateUnknowns[unknown];
        }

        var zoned = new FrontTree(graph, Order(late), late);
        return zoned.CostOfChanging(late) < plain.CostOfChanging(late) ? zoned : plain;
    }

    // A rigid plate is one unknown with neighbours far apart. It would spoil every plane, so it goes last.
    private static bool[] FindHubs(NodeGraph graph)
    {
        var hubs = new bool[graph.Count];
        int limit = 8 + (3 * (graph.Targets.Length / Math.Max(1, graph.Count)));
        for (int node = 0; node < hubs.Length; node++)
        {
            hubs[node] = graph.Neighbours(node).Length > limit;
        }

        return hubs;
    }

    private int[] Order(bool[] late)
    {
        var order = new int[graph.Count];
        for (int node = 0; node < order.Length; node++)
        {
            order[node] = node;
        }

        var (early, inner) = SplitAtZone(order, late);
        if (planes is null || !Dissect(order.AsSpan(0, early)) || !Dissect(order.AsSpan(early, inner)))
        {
            order = MinimumDegree();
            SplitAtZone(order, late);
        }

        return order;
    }

    // The rim of the late zone is the first separator.
    private (int Early, int Inner) SplitAtZone(Span<int> order, bool[] late)
    {
        foreach (int node in order)
        {
            bool last = hubs[node] || (late[node] && IsOnRim(node, late));
            sides[node] = last ? Side.Separator : late[node] ? Side.Right : Side.Left;
        }

        return Partition(order);
    }

    private bool IsOnRim(int node, bool[] late)
    {
        foreach (int neighbour in graph.Neighbours(node))
        {
            if (!late[neighbour] && !hubs[neighbour])
            {
                return true;
            }
        }

        return false;
    }

    private bool Dissect(Span<int> nodes)
    {
        if (nodes.Length <= LargestLeaf || !planes!.TryCut(nodes, sides))
        {
            return nodes.Length <= LargestUncutSet;
        }

        if (nodes.Length >= SmallestSetToThin)
        {
            thinning.Improve(nodes, sides);
        }

        var (left, right) = Partition(nodes);
        return Dissect(nodes[..left]) && Dissect(nodes.Slice(left, right));
    }

    // Stably arranges the nodes as left, right, separator, and clears their sides.
    private (int Left, int Right) Partition(Span<int> nodes)
    {
        int left = 0, right = 0, end = nodes.Length;
        foreach (int node in nodes)
        {
            if (sides[node] == Side.Left)
            {
                nodes[left++] = node;
            }
            else
            {
                spare[sides[node] == Side.Right ? right++ : --end] = node;
            }

            sides[node] = Side.Outside;
        }

        spare.AsSpan(0, right).CopyTo(nodes[left..]);
        for (int index = left + right, from = nodes.Length - 1; index < nodes.Length; index++)
        {
            nodes[index] = spare[from--];
        }

        return (left, right);
    }

    private int[] MinimumDegree()
    {
        if (graph.Count <= LargestLeaf)
        {
            return [.. Enumerable.Range(0, graph.Count)];
        }

        var storage = new SymbolicColumnStorage(graph.Count, graph.Count, [.. graph.Starts], [.. graph.Targets], false);
        return AMD.Generate(storage, ColumnOrdering.MinimumDegreeAtPlusA)[..graph.Count];
    }
}
