namespace Ual.Engine.Sparse;

/// <summary>
/// Replaces a separator by the smallest one in a band around it. A plane cuts raggedly through an unstructured or
/// quadratic mesh; by Menger's theorem the best cut is found from a largest set of disjoint paths across the band.
/// </summary>
internal sealed class SeparatorThinning(NodeGraph graph)
{
    private const int Unused = -1;
    private const int FromLeft = -2;
    private const int SmallestSetForWideBand = 400;

    private readonly Marks[] marks = new Marks[graph.Count];
    private readonly int[] bands = new int[graph.Count];
    private readonly int[] queues = new int[graph.Count];
    private readonly int[] searchedFrom = new int[graph.Count];

    // For a node on a path, the node before it.
    private readonly int[] previous = new int[graph.Count];

    [Flags]
    private enum Marks : byte
    {
        None = 0,
        InBand = 1,
        TouchesLeft = 2,
        TouchesRight = 4,
        Entered = 8,
        Passed = 16,
    }

    /// <summary>
    /// Thins the separator of a set. Sets that lie apart in the order, from their <paramref name="first"/> places on,
    /// can be thinned side by side.
    /// </summary>
    public void Improve(ReadOnlySpan<int> nodes, int first, Side[] sides)
    {
        var members = bands.AsSpan(first, GrowBand(nodes, sides, bands.AsSpan(first, nodes.Length)));
        foreach (int node in members)
        {
            MarkEdgeOfBand(node, sides);
            previous[node] = Unused;
        }

        foreach (int node in members)
        {
            if (Has(node, Marks.TouchesLeft) && !Has(node, Marks.Entered))
            {
                SearchFrom(node, queues.AsSpan(first, nodes.Length));
            }
        }

        bool better = Cost(nodes, sides, thinned: true) < Cost(nodes, sides, thinned: false);
        foreach (int node in members)
        {
            sides[node] = better ? NewSide(node) : sides[node];
            marks[node] = Marks.None;
        }
    }

    private bool Has(int node, Marks mark) => (marks[node] & mark) != 0;

    private int GrowBand(ReadOnlySpan<int> nodes, Side[] sides, Span<int> band)
    {
        int count = 0;
        foreach (int node in nodes)
        {
            if (sides[node] == Side.Separator)
            {
                marks[band[count++] = node] = Marks.InBand;
            }
        }

        for (int layers = nodes.Length < SmallestSetForWideBand ? 1 : 2, next = 0; layers > 0; layers--)
        {
            for (int end = count; next < end; next++)
            {
                foreach (int neighbour in graph.Neighbours(band[next]))
                {
                    if (sides[neighbour] != Side.Outside && marks[neighbour] == Marks.None)
                    {
                        marks[band[count++] = neighbour] = Marks.InBand;
                    }
                }
            }
        }

        return count;
    }

    private void MarkEdgeOfBand(int node, Side[] sides)
    {
        foreach (int neighbour in graph.Neighbours(node))
        {
            if (sides[neighbour] != Side.Outside && marks[neighbour] == Marks.None)
            {
                marks[node] |= sides[neighbour] == Side.Left ? Marks.TouchesLeft : Marks.TouchesRight;
                return;
            }
        }
    }

    // A search passes through a free node, but on entering another path it must divert that path one node earlier.
    private int Exit(int node) => previous[node] == Unused ? node : previous[node];

    // What a failed search has reached can never lead across, so it stays marked: it is the new left side.
    private void SearchFrom(int start, Span<int> queue)
    {
        int count = 0;
        marks[queue[count++] = start] |= Marks.Entered;
        searchedFrom[start] = FromLeft;
        for (int next = 0; next < count; next++)
        {
            int node = queue[next],
                exit = Exit(node);
            if (Has(exit, Marks.TouchesRight))
            {
                Forget(queue[1..count]);
                AddPath(node);
                return;
            }

            foreach (int neighbour in graph.Neighbours(exit))
            {
                if ((marks[neighbour] & (Marks.InBand | Marks.Entered)) == Marks.InBand)
                {
                    marks[queue[count++] = neighbour] |= Marks.Entered;
                    searchedFrom[neighbour] = node;
                }
            }
        }

        foreach (int node in queue[..count])
        {
            marks[Exit(node)] |= Marks.Passed;
        }
    }

    private void Forget(ReadOnlySpan<int> entered)
    {
        foreach (int node in entered)
        {
            marks[node] &= ~Marks.Entered;
        }
    }

    private void AddPath(int node)
    {
        for (; searchedFrom[node] != FromLeft; node = searchedFrom[node])
        {
            int before = Exit(searchedFrom[node]);
            previous[node] = before == node ? Unused : before;
        }

        previous[node] = FromLeft;
    }

    private Side NewSide(int node) =>
        Has(node, Marks.Passed) ? Side.Left
        : Has(node, Marks.Entered) ? Side.Separator
        : Side.Right;

    private double Cost(ReadOnlySpan<int> nodes, Side[] sides, bool thinned)
    {
        int left = 0,
            separator = 0,
            right = 0;
        foreach (int node in nodes)
        {
            var side = thinned && Has(node, Marks.InBand) ? NewSide(node) : sides[node];
            int weight = graph.Weight(node);
            left += side == Side.Left ? weight : 0;
            right += side == Side.Right ? weight : 0;
            separator += side == Side.Separator ? weight : 0;
        }

        return PlaneCuts.Cost(left, separator, right);
    }
}
