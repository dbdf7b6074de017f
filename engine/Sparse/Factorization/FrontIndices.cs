namespace Ual.Engine.Sparse;

/// <summary>Which unknowns each front holds, and where matrix entries and the children's borders go in it.</summary>
internal sealed class FrontIndices
{
    private const int FewestFrontsToShare = 128;

    private readonly NodeGraph graph;
    private readonly int[] frontOfNode;

    public FrontIndices(NodeGraph graph, FrontTree tree, Workers workers)
    {
        this.graph = graph;
        frontOfNode = tree.FrontOf;
        Fronts = Link(tree);
        Nodes = ArrangeNodes(tree.Order);
        Unknowns = new int[graph.NodeOf.Length];
        FrontOfUnknown = new int[Unknowns.Length];
        ListUnknowns();
        PlacesInParent = new int[Fronts.Length == 0 ? 0 : Fronts[^1].FirstBorder];
        PlacesOfTargets = new int[graph.Targets.Length];
        var (members, counts) = FindBorderNodes();
        Sweep.InShares(workers, Fronts.Length, FewestFrontsToShare, (from, to) =>
            FindPlaces(from, to, members, counts)
        );
    }

    public Front[] Fronts { get; }

    /// <summary>The nodes in the order of elimination.</summary>
    public int[] Nodes { get; }

    /// <summary>The unknowns in the order of elimination.</summary>
    public int[] Unknowns { get; }

    public int[] FrontOfUnknown { get; }

    /// <summary>For each border unknown of each front, its row in the parent. They ascend within a front.</summary>
    public int[] PlacesInParent { get; }

    /// <summary>
    /// For each edge, its target's first row in the front of its source; None if the target is eliminated earlier.
    /// </summary>
    public int[] PlacesOfTargets { get; }

    private static Front[] Link(FrontTree tree)
    {
        var fronts = new Front[tree.Count];
        for (int index = 0, pivots = 0, borders = 0; index < fronts.Length; index++)
        {
            fronts[index] = new Front
            {
                Pivots = tree.Pivots[index],
                Border = tree.Borders[index],
                Parent = tree.Parents[index],
                FirstChild = FrontTree.None,
                FirstPivot = pivots,
                FirstBorder = borders,
            };
            pivots += tree.Pivots[index];
            borders += tree.Borders[index];
        }

        for (int index = fronts.Length - 1; index >= 0; index--)
        {
            if (fronts[index].Parent is var parent and not FrontTree.None)
            {
                fronts[index].NextSibling = fronts[parent].FirstChild;
                fronts[parent].FirstChild = index;
            }
        }

        return fronts;
    }

    // Within a front, nodes follow the order in which elimination first touches them. A descendant's border then
    // falls into a few long runs of rows, which are added by whole vectors.
    private int[] ArrangeNodes(int[] order)
    {
        foreach (int front in frontOfNode)
        {
            Fronts[front].EndNode++;
        }

        for (int index = 0, start = 0; index < Fronts.Length; index++)
        {
            int count = Fronts[index].EndNode;
            Fronts[index].FirstNode = Fronts[index].EndNode = start;
            start += count;
        }

        var nodes = new int[graph.Count];
        var placed = new bool[graph.Count];
        foreach (int node in order)
        {
            foreach (int neighbour in graph.Neighbours(node))
            {
                if (!placed[neighbour])
                {
                    placed[neighbour] = true;
                    nodes[Fronts[frontOfNode[neighbour]].EndNode++] = neighbour;
                }
            }
        }

        return nodes;
    }

    private void ListUnknowns()
    {
        int count = 0;
        foreach (int node in Nodes)
        {
            for (int unknown = graph.FirstUnknowns[node]; unknown < graph.FirstUnknowns[node + 1]; unknown++)
            {
                Unknowns[count++] = unknown;
                FrontOfUnknown[unknown] = frontOfNode[node];
            }
        }
    }

    // Lists each front's border nodes, in the order of elimination, from its FirstBorder on.
    private (int[] Members, int[] Counts) FindBorderNodes()
    {
        var members = new int[PlacesInParent.Length];
        var counts = new int[Fronts.Length];
        foreach (int node in Nodes)
        {
            foreach (int neighbour in graph.Neighbours(node))
            {
                for (int front = frontOfNode[neighbour]; front < frontOfNode[node]; front = Fronts[front].Parent)
                {
                    int next = Fronts[front].FirstBorder + counts[front];
                    if (counts[front] > 0 && members[next - 1] == node)
                    {
                        break;
                    }

                    members[next] = node;
                    counts[front]++;
                }
            }
        }

        return (members, counts);
    }

    private void FindPlaces(int from, int to, int[] members, int[] counts)
    {
        var places = new int[graph.Count];
        for (int index = from; index < to; index++)
        {
            var front = Fronts[index];
            var pivotNodes = Nodes.AsSpan(front.FirstNode, front.EndNode - front.FirstNode);
            AssignPlaces(pivotNodes, 0, places);
            AssignPlaces(members.AsSpan(front.FirstBorder, counts[index]), front.Pivots, places);
            for (int child = front.FirstChild; child != FrontTree.None; child = Fronts[child].NextSibling)
            {
                PlaceBorder(
                    members.AsSpan(Fronts[child].FirstBorder, counts[child]),
                    Fronts[child].FirstBorder,
                    places
                );
            }

            foreach (int node in pivotNodes)
            {
                for (int edge = graph.Starts[node]; edge < graph.Starts[node + 1]; edge++)
                {
                    int target = graph.Targets[edge];
                    PlacesOfTargets[edge] = frontOfNode[target] < index ? FrontTree.None : places[target];
                }
            }
        }
    }

    private void AssignPlaces(ReadOnlySpan<int> nodes, int place, int[] places)
    {
        foreach (int node in nodes)
        {
            places[node] = place;
            place += graph.Weight(node);
        }
    }

    private void PlaceBorder(ReadOnlySpan<int> nodes, int next, int[] places)
    {
        foreach (int node in nodes)
        {
            for (int place = places[node], end = place + graph.Weight(node); place < end; place++)
            {
                PlacesInParent[next++] = place;
            }
        }
    }
}
