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
    private const int SharedLevels = 4;

    // A larger set that no plane can cut shows that the positions say nothing about the graph.
    private const int LargestUncutSet = 100;

    private readonly NodeGraph graph;
    private readonly Workers workers;
    private readonly bool[] hubs;
    private readonly PlaneCuts? planes;
    private readonly SeparatorThinning thinning;
    private readonly Side[] sides;
    private readonly int[] spares;
    private FrontTree? plain;

    public Ordering(NodeGraph graph, double[]? positions, int dimension, Workers workers)
    {
        (this.graph, this.workers) = (graph, workers);
        hubs = FindHubs(graph);
        planes = positions is null || dimension == 0 ? null : new PlaneCuts(graph, positions, dimension, hubs);
        thinning = new SeparatorThinning(graph);
        sides = new Side[graph.Count];
        spares = new int[graph.Count];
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
        if (planes is null || !Dissect(order, [0..early, early..(early + inner)]))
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
            sides[node] =
                last ? Side.Separator
                : late[node] ? Side.Right
                : Side.Left;
        }

        return Partition(order, spares);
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

    // The first levels are cut one after another, until there are sets enough for the team.
    private bool Dissect(int[] order, List<Range> sets)
    {
        bool isCut = true;
        for (int level = 0; level <= SharedLevels && isCut; level++)
        {
            var halves = new (Range Left, Range Right)?[sets.Count];
            new Sweep(workers, 1, (from, to) =>
            {
                for (int set = from; set < to; set++)
                {
                    halves[set] =
                        level < SharedLevels ? Halve(order, sets[set])
                        : DissectWhole(order, sets[set]) ? default((Range, Range))
                        : null;
                }
            }).Over(sets.Count);

            sets = [];
            foreach (var pair in halves)
            {
                isCut &= pair is not null;
                sets.Add(pair.GetValueOrDefault().Left);
                sets.Add(pair.GetValueOrDefault().Right);
            }
        }

        return isCut;
    }

    private bool DissectWhole(int[] order, Range set) =>
        set.End.Value - set.Start.Value <= LargestLeaf
        || (Halve(order, set) is var (left, right) && DissectWhole(order, left) && DissectWhole(order, right));

    // The halves are empty for a set that needs no cut. There are none for a large one that cannot be cut.
    private (Range Left, Range Right)? Halve(int[] order, Range set)
    {
        var nodes = order.AsSpan(set);
        int first = set.Start.Value;
        if (nodes.Length <= LargestLeaf || !planes!.TryCut(nodes, sides))
        {
            return nodes.Length <= LargestUncutSet ? default((Range, Range)) : null;
        }

        if (nodes.Length >= SmallestSetToThin)
        {
            thinning.Improve(nodes, first, sides);
        }

        var (left, right) = Partition(nodes, spares.AsSpan(set));
        return (first..(first + left), (first + left)..(first + left + right));
    }

    // Stably arranges the nodes as left, right, separator, and clears their sides.
    private (int Left, int Right) Partition(Span<int> nodes, Span<int> spare)
    {
        int left = 0,
            right = 0,
            end = nodes.Length;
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

        spare[..right].CopyTo(nodes[left..]);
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
