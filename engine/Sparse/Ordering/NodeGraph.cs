namespace Ual.Engine.Sparse;

/// <summary>
/// The graph of a pattern, in which consecutive unknowns with identical rows are one node. Every node is its own
/// neighbour. Analysing this graph instead of the pattern is several times cheaper.
/// </summary>
internal sealed class NodeGraph
{
    public NodeGraph(SparsePattern pattern)
    {
        NodeOf = new int[pattern.Size];
        var firstUnknowns = new int[pattern.Size + 1];
        for (int row = 0; row < pattern.Size; row++)
        {
            if (row == 0 || !pattern.Row(row).SequenceEqual(pattern.Row(row - 1)))
            {
                firstUnknowns[Count++] = row;
            }

            NodeOf[row] = Count - 1;
        }

        firstUnknowns[Count] = pattern.Size;
        FirstUnknowns = firstUnknowns;
        Starts = new int[Count + 1];
        Targets = Connect(pattern);
        MirrorOffsets = FindMirrors();
    }

    public int Count { get; }

    public int[] NodeOf { get; }

    public int[] FirstUnknowns { get; }

    /// <summary>Where each node's edges begin in <see cref="Targets"/>.</summary>
    public int[] Starts { get; }

    public int[] Targets { get; }

    /// <summary>For the edge from i to j, the place of i's first unknown within each of j's rows.</summary>
    public int[] MirrorOffsets { get; }

    /// <summary>The number of unknowns at a node.</summary>
    public int Weight(int node) => FirstUnknowns[node + 1] - FirstUnknowns[node];

    public ReadOnlySpan<int> Neighbours(int node) => Targets.AsSpan(Starts[node], Starts[node + 1] - Starts[node]);

    private int[] Connect(SparsePattern pattern)
    {
        int capacity = 0;
        for (int node = 0; node < Count; node++)
        {
            capacity += pattern.Row(FirstUnknowns[node]).Length;
        }

        var targets = GC.AllocateUninitializedArray<int>(capacity);
        int edges = 0;
        for (int node = 0; node < Count; node++)
        {
            var row = pattern.Row(FirstUnknowns[node]);
            for (int entry = 0; entry < row.Length; entry += Weight(targets[edges++]))
            {
                targets[edges] = NodeOf[row[entry]];
            }

            Starts[node + 1] = edges;
        }

        return targets[..edges];
    }

    private int[] FindMirrors()
    {
        var mirrors = new int[Targets.Length];
        var filled = new int[Count];
        for (int node = 0; node < Count; node++)
        {
            int weight = Weight(node);
            for (int edge = Starts[node]; edge < Starts[node + 1]; edge++)
            {
                mirrors[edge] = filled[Targets[edge]];
                filled[Targets[edge]] += weight;
            }
        }

        return mirrors;
    }
}
