namespace Ual.Engine.Sparse;

/// <summary>
/// Lays out the factors and all working memory in one block. The lower factors lie in the order of elimination and
/// the upper ones in reverse, so that both sweeps of a solve read memory forwards.
/// </summary>
internal sealed unsafe class FactorStorage
{
    /// <summary>A larger front above the subtrees is shared by the team, so only worker 0 needs room for it.</summary>
    public const int LargestPrivateFront = 768;

    private readonly Offsets[] offsets;
    private readonly long[] workspaces, bands;
    private readonly long vectors;
    private readonly long stackLength;
    private readonly long largestFront;
    private readonly int rows;
    private double* start;

    public FactorStorage(Front[] fronts, Schedule schedule, int workers)
    {
        offsets = new Offsets[fronts.Length];
        PlaceFactors(fronts);
        long privateLength = 0;
        foreach (var job in schedule.Jobs)
        {
            stackLength = Math.Max(stackLength, PlaceContributions(fronts, job));
            foreach (var front in fronts.AsSpan(job.First, job.Last + 1 - job.First))
            {
                long length = (long)front.Stride * (front.Size + DenseKernels.OverreadColumns);
                largestFront = Math.Max(largestFront, length);
                privateLength = Math.Max(privateLength, job.IsSubtree || front.Size <= LargestPrivateFront ? length : 0);
            }
        }

        (workspaces, bands) = (new long[workers], new long[workers]);
        for (int worker = 0; worker < workers; worker++)
        {
            Take(stackLength);
            workspaces[worker] = Take(worker == 0 ? largestFront : privateLength);
            bands[worker] = Take(Math.Min(largestFront, DelayedUpdate.MostRows * DelayedUpdate.MostPivots));
        }

        rows = fronts.Length == 0 ? 0 : fronts[^1].FirstRow + fronts[^1].Size;
        SecondVector = rows + ((workers + 1) * 2 * DenseKernels.Panel);
        vectors = Take(2L * SecondVector);
        Take(DenseKernels.Overread);
    }

    /// <summary>The number of values in the block.</summary>
    public long Length { get; private set; }

    /// <summary>How far beyond any part of the first right-hand side the same part of the second lies.</summary>
    public int SecondVector { get; }

    public void Attach(NativeBuffer buffer) => start = largestFront <= uint.MaxValue
        ? buffer.Reserve(Length)
        : throw new InsufficientMemoryException("A front of the factorization would exceed 32 GB.");

    /// <summary>For each panel, the multipliers of the rows below it, in strips.</summary>
    public double* Lower(int front) => start + offsets[front].Lower;

    /// <summary>For each panel, last first, its rows to the right of the pivot block and then that block's negated inverse.</summary>
    public double* Upper(int front) => start + offsets[front].Upper;

    public double* UpperEnd(int front) => start + offsets[front].UpperEnd;

    /// <summary>The Schur complement on the front's border.</summary>
    public double* Contribution(int front, int worker) =>
        start + offsets[front].Contribution + (offsets[front].OnStack ? workspaces[worker] - stackLength : 0);

    public double* Workspace(int worker) => start + workspaces[worker];

    /// <summary>Room for the multipliers of one piece of a <see cref="DelayedUpdate"/>.</summary>
    public double* Band(int worker) => start + bands[worker];

    public double* Vector(in Front front) => start + vectors + front.FirstRow;

    /// <summary>Room for one panel of a right-hand side, on cache lines of the worker's own.</summary>
    public double* PanelVector(int worker) => start + vectors + rows + (((2 * worker) + 1) * DenseKernels.Panel);

    private static long LowerLength(in Front front)
    {
        long length = 0;
        for (int first = 0; first < front.Pivots; first += DenseKernels.Panel)
        {
            int width = Math.Min(DenseKernels.Panel, front.Pivots - first);
            length += (long)width * (front.Size - first - width);
        }

        return length;
    }

    private long Take(long length)
    {
        long offset = (Length + 7) & ~7L;
        Length = offset + length;
        return offset;
    }

    private void PlaceFactors(Front[] fronts)
    {
        for (int index = 0; index < fronts.Length; index++)
        {
            offsets[index].Lower = Length;
            Length += LowerLength(fronts[index]);
        }

        for (int index = fronts.Length - 1; index >= 0; index--)
        {
            offsets[index].Upper = Length;
            Length += FrontCost.Entries(fronts[index].Pivots, fronts[index].Border) - LowerLength(fronts[index]);
            offsets[index].UpperEnd = Length;
        }
    }

    // Within a job, a contribution takes the place of its children's on a stack. Returns the stack's greatest height.
    private long PlaceContributions(Front[] fronts, Schedule.Job job)
    {
        long top = 0, highest = 0;
        for (int index = job.First; index < job.Last; index++)
        {
            var front = fronts[index];
            offsets[index].OnStack = true;
            offsets[index].Contribution = front.FirstChild == FrontTree.None ? top : offsets[front.FirstChild].Contribution;
            top = offsets[index].Contribution + ((long)front.Border * front.Border);
            highest = Math.Max(highest, top);
        }

        offsets[job.Last].Contribution = Take((long)fronts[job.Last].Border * fronts[job.Last].Border);
        return highest;
    }

    private struct Offsets
    {
        public long Lower;
        public long Upper;
        public long UpperEnd;
        public long Contribution;
        public bool OnStack;
    }
}
