namespace Ual.Engine.Sparse;

/// <summary>
/// Divides a tree into jobs, the units that are shared among threads and kept or redone after a change: whole
/// subtrees at the bottom, single fronts above. Only the contribution of a job's last front outlives the job.
/// Nothing here depends on the number of threads.
/// </summary>
internal sealed class Schedule
{
    /// <summary>A larger front above the subtrees is shared by the team, so only worker 0 needs room for it.</summary>
    public const int LargestPrivateFront = 768;

    private const long SmallestSubtreeEntries = 8_000;
    private const int MostParts = 48;
    private const int FewestParts = 12;

    // Contributions are kept freely up to this many values, and beyond it up to a third of the factors.
    private const long FreelyKeptEntries = 32_000_000;

    public Schedule(FrontTree tree)
    {
        for (int front = 0; front < tree.Count; front++)
        {
            Entries += FrontCost.Entries(tree.Pivots[front], tree.Borders[front]);
        }

        int parts = MostParts;
        do
        {
            Jobs = Divide(tree, Math.Max(SmallestSubtreeEntries, Entries / parts));
            parts /= 2;
        } while (parts >= FewestParts && KeptEntries(tree) > Math.Max(FreelyKeptEntries, Entries / 3));

        Array.Sort(Jobs, EarlierStageThenLarger);
        var starts = new List<int>();
        for (int index = 0; index < Jobs.Length; index++)
        {
            Flops += Jobs[index].Flops;
            if (index == 0 || Jobs[index].Stage != Jobs[index - 1].Stage)
            {
                starts.Add(index);
            }
        }

        starts.Add(Jobs.Length);
        StageStarts = starts.ToArray();
    }

    /// <summary>By stage. The jobs of a stage are independent and need only those of earlier stages.</summary>
    public Job[] Jobs { get; }

    public int[] StageStarts { get; }

    public int Stages => StageStarts.Length - 1;

    /// <summary>The number of values in the factors.</summary>
    public long Entries { get; }

    public double Flops { get; }

    private static int EarlierStageThenLarger(Job a, Job b) =>
        a.Stage != b.Stage ? a.Stage.CompareTo(b.Stage)
        : a.Flops != b.Flops ? b.Flops.CompareTo(a.Flops)
        : a.Last.CompareTo(b.Last);

    private static Job[] Divide(FrontTree tree, long limit)
    {
        var alone = FindUpperFronts(tree, limit);
        var depths = new int[tree.Count];
        var jobs = new List<Job>();
        for (int front = tree.Count - 1; front >= 0; front--)
        {
            int parent = tree.Parents[front];
            if (parent == FrontTree.None || alone[parent])
            {
                depths[front] = parent == FrontTree.None ? 0 : depths[parent] + 1;
                jobs.Add(
                    new Job
                    {
                        Last = front,
                        IsSubtree = !alone[front],
                        Stage = alone[front] ? -depths[front] : int.MinValue,
                    }
                );
            }

            jobs[^1].First = front;
            jobs[^1].Flops += FrontCost.Flops(tree.Pivots[front], tree.Borders[front]);
        }

        return jobs.ToArray();
    }

    // A late front stands alone above an early child, whose contribution is the one most worth keeping.
    private static bool[] FindUpperFronts(FrontTree tree, long limit)
    {
        var alone = new bool[tree.Count];
        var entries = new long[tree.Count];
        for (int front = 0; front < tree.Count; front++)
        {
            entries[front] += FrontCost.Entries(tree.Pivots[front], tree.Borders[front]);
            alone[front] |= entries[front] > limit;
            if (tree.Parents[front] is var parent and not FrontTree.None)
            {
                entries[parent] += entries[front];
                alone[parent] |= alone[front] || tree.Late[front] != tree.Late[parent];
            }
        }

        return alone;
    }

    private long KeptEntries(FrontTree tree)
    {
        long entries = 0;
        foreach (var job in Jobs)
        {
            entries += (long)tree.Borders[job.Last] * tree.Borders[job.Last];
        }

        return entries;
    }

    /// <summary>The fronts from First to Last, which is their root.</summary>
    internal sealed class Job
    {
        public int First { get; set; }

        public int Last { get; init; }

        public bool IsSubtree { get; init; }

        public int Stage { get; init; }

        public double Flops { get; set; }
    }
}
