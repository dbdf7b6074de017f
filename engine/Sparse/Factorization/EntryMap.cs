namespace Ual.Engine.Sparse;

/// <summary>For each front, which of the matrix's entries it takes and where they go in it.</summary>
internal sealed class EntryMap
{
    private const int FrontsTogether = 128;

    private readonly Move[] moves;
    private readonly int[] starts;

    /// <summary>
    /// Overwrites <paramref name="room"/>, which has a move for each entry. <paramref name="line"/> is that of
    /// <see cref="Front.Stride"/>.
    /// </summary>
    public EntryMap(
        SparsePattern pattern,
        NodeGraph graph,
        FrontIndices indices,
        int line,
        Move[] room,
        Workers workers
    )
    {
        moves = room;
        starts = new int[indices.Fronts.Length + 1];
        new Sweep(workers, FrontsTogether, CountFronts).Over(indices.Fronts.Length);
        for (int index = 0; index < indices.Fronts.Length; index++)
        {
            starts[index + 1] += starts[index];
        }

        new Sweep(workers, FrontsTogether, ListFronts).Over(indices.Fronts.Length);

        void CountFronts(int from, int to)
        {
            for (int index = from; index < to; index++)
            {
                starts[index + 1] = Count(graph, indices, indices.Fronts[index]);
            }
        }

        void ListFronts(int from, int to)
        {
            for (int index = from, count = starts[from]; index < to; index++)
            {
                var front = indices.Fronts[index];
                for (int at = front.FirstNode, own = 0; at < front.EndNode; own += graph.Weight(indices.Nodes[at++]))
                {
                    count = ListRows(indices.Nodes[at], own, front, count);
                    count = ListColumns(indices.Nodes[at], own, front, count);
                }
            }
        }

        // A pivot node brings its own rows, but for the entries that earlier fronts took.
        int ListRows(int node, int own, in Front front, int count)
        {
            int entry = pattern.RowStarts[graph.FirstUnknowns[node]],
                stride = front.Stride(line);
            for (int row = own; row < own + graph.Weight(node); row++)
            {
                for (int edge = graph.Starts[node]; edge < graph.Starts[node + 1]; edge++)
                {
                    int place = indices.PlacesOfTargets[edge],
                        weight = graph.Weight(graph.Targets[edge]);
                    count =
                        place == FrontTree.None ? count : List(count, entry, weight, row + (place * stride), stride);
                    entry += weight;
                }
            }

            return count;
        }

        // It also brings its columns in the rows of the border.
        int ListColumns(int node, int own, in Front front, int count)
        {
            int weight = graph.Weight(node),
                stride = front.Stride(line);
            for (int edge = graph.Starts[node]; edge < graph.Starts[node + 1]; edge++)
            {
                int place = indices.PlacesOfTargets[edge],
                    target = graph.Targets[edge];
                for (
                    int row = graph.FirstUnknowns[target];
                    place >= front.Pivots && row < graph.FirstUnknowns[target + 1];
                    row++
                )
                {
                    count = List(
                        count,
                        pattern.RowStarts[row] + graph.MirrorOffsets[edge],
                        weight,
                        place++ + (own * stride),
                        stride
                    );
                }
            }

            return count;
        }
    }

    public static long Bytes(SparsePattern pattern) => 2L * sizeof(int) * pattern.RowStarts[^1];

    public ReadOnlySpan<Move> Of(int front) => moves.AsSpan(starts[front], starts[front + 1] - starts[front]);

    /// <summary>An edge to a pivot brings one block, and an edge to the border its mirror image too.</summary>
    private static int Count(NodeGraph graph, FrontIndices indices, in Front front)
    {
        int count = 0;
        foreach (int node in indices.Nodes.AsSpan(front.FirstNode..front.EndNode))
        {
            for (int edge = graph.Starts[node]; edge < graph.Starts[node + 1]; edge++)
            {
                int place = indices.PlacesOfTargets[edge],
                    blocks = place == FrontTree.None ? 0
                    : place < front.Pivots ? 1
                    : 2;
                count += blocks * graph.Weight(node) * graph.Weight(graph.Targets[edge]);
            }
        }

        return count;
    }

    private int List(int count, int firstEntry, int entries, int target, int stride)
    {
        for (int entry = firstEntry; entry < firstEntry + entries; entry++, target += stride)
        {
            moves[count++] = new Move(entry, (uint)target);
        }

        return count;
    }

    /// <summary>An entry's index in the matrix and in its front.</summary>
    internal readonly record struct Move(int Entry, uint Target);
}
