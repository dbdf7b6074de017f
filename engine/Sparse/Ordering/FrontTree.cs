namespace Ual.Engine.Sparse;

/// <summary>
/// The elimination tree of an order, with nodes merged into fronts wherever that saves time. Fronts are numbered
/// in postorder, so a subtree is a range that ends with its root.
/// </summary>
internal sealed class FrontTree
{
    public const int None = -1;

    /// <summary>Nodes that are late never share a front with nodes that are not.</summary>
    public FrontTree(NodeGraph graph, int[] order, bool[]? late)
    {
        Order = order;
        var steps = Eliminate(graph, order);
        int count = Merge(steps, late);
        (Parents, Pivots, Borders) = (new int[count], new int[count], new int[count]);
        Late = new bool[count];
        FrontOf = new int[graph.Count];
        Number(steps, late);
    }

    public int Count => Parents.Length;

    public int[] Order { get; }

    public int[] FrontOf { get; }

    public int[] Parents { get; }

    /// <summary>The number of unknowns that each front eliminates.</summary>
    public int[] Pivots { get; }

    /// <summary>The number of later unknowns that each front's pivots are coupled to.</summary>
    public int[] Borders { get; }

    public bool[] Late { get; }

    /// <summary>The time to refactor after the given nodes have changed, and then to solve.</summary>
    public double CostOfChanging(bool[] nodes)
    {
        var changed = new bool[Count];
        for (int node = 0; node < nodes.Length; node++)
        {
            for (int front = FrontOf[node]; nodes[node] && front != None && !changed[front]; front = Parents[front])
            {
                changed[front] = true;
            }
        }

        double cost = 0;
        for (int front = 0; front < Count; front++)
        {
            cost += FrontCost.SolveTime(Pivots[front], Borders[front]);
            cost += changed[front] ? FrontCost.FactorTime(Pivots[front], Borders[front]) : 0;
        }

        return cost;
    }

    // A node joins the border of every step on the paths from its earlier neighbours up to itself.
    private static Step[] Eliminate(NodeGraph graph, int[] order)
    {
        var ranks = new int[order.Length];
        for (int rank = 0; rank < order.Length; rank++)
        {
            ranks[order[rank]] = rank;
        }

        var steps = new Step[order.Length];
        for (int rank = 0; rank < order.Length; rank++)
        {
            int weight = graph.Weight(order[rank]);
            steps[rank] = new Step
            {
                Parent = None,
                Pivots = weight,
                Visitor = rank,
            };
            foreach (int neighbour in graph.Neighbours(order[rank]))
            {
                for (int at = ranks[neighbour]; at < rank && steps[at].Visitor != rank; at = steps[at].Parent)
                {
                    ref var step = ref steps[at];
                    step.Visitor = rank;
                    step.Border += weight;
                    step.Parent = step.Parent == None ? rank : step.Parent;
                }
            }
        }

        return steps;
    }

    private static bool MergingPays(in Step child, in Step parent) =>
        child.Border == parent.Pivots + parent.Border
        || FrontCost.Time(child.Pivots + parent.Pivots, parent.Border)
            < FrontCost.Time(child.Pivots, child.Border) + FrontCost.Time(parent.Pivots, parent.Border);

    private int Merge(Step[] steps, bool[]? late)
    {
        int count = 0;
        for (int rank = 0; rank < steps.Length; rank++)
        {
            ref var step = ref steps[rank];
            if (step.Parent != None)
            {
                ref var parent = ref steps[step.Parent];
                step.Merged =
                    (late is null || late[Order[rank]] == late[Order[step.Parent]]) && MergingPays(step, parent);
                parent.Pivots += step.Merged ? step.Pivots : 0;
                parent.FrontsBelow += step.FrontsBelow + (step.Merged ? 0 : 1);
            }

            count += step.Merged ? 0 : 1;
        }

        return count;
    }

    // Going down from the roots, each front takes the highest number still free within its parent's range.
    private void Number(Step[] steps, bool[]? late)
    {
        var highestFree = new int[Count];
        int highestFreeRoot = Count - 1;
        for (int rank = steps.Length - 1; rank >= 0; rank--)
        {
            var step = steps[rank];
            int front = step.Parent == None ? None : FrontOf[Order[step.Parent]];
            if (!step.Merged)
            {
                int parent = front;
                ref int free = ref parent == None ? ref highestFreeRoot : ref highestFree[parent];
                front = free;
                free -= step.FrontsBelow + 1;
                highestFree[front] = front - 1;
                Parents[front] = parent;
                Pivots[front] = step.Pivots;
                Borders[front] = step.Border;
                Late[front] = late is not null && late[Order[rank]];
            }

            FrontOf[Order[rank]] = front;
        }
    }

    /// <summary>The elimination of one node, and of those merged into it.</summary>
    private struct Step
    {
        public int Parent;
        public int Pivots;
        public int Border;
        public int Visitor;
        public int FrontsBelow;
        public bool Merged;
    }
}
