namespace Ual.Engine.Sparse;

/// <summary>
/// Lays out the factors and the memory for computing them in one block. The lower factors lie in the order of
/// elimination and the upper ones in reverse, so that both sweeps of a solve read memory forwards.
/// </summary>
internal sealed unsafe class FactorStorage<TReal>
{
    private readonly Offsets[] offsets;
    private readonly long[] workspaces,
        bands;
    private readonly long stackLength;
    private readonly long largestFront;
    private TReal* start;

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
                long length = (long)front.Stride(Line) * (front.Size + DenseKernels.OverreadColumns);
                largestFront = Math.Max(largestFront, length);
                privateLength = Math.Max(
                    privateLength,
                    job.IsSubtree || front.Size <= Schedule.LargestPrivateFront ? length : 0
                );
            }
        }

        (workspaces, bands) = (new long[workers], new long[workers]);
        for (int worker = 0; worker < workers; worker++)
        {
            Take(stackLength);
            workspaces[worker] = Take(worker == 0 ? largestFront : privateLength);
            bands[worker] = Take(
                Math.Min(largestFront, DelayedUpdate<TReal>.MostRows * DelayedUpdate<TReal>.MostPivots)
            );
        }

        Take(DenseKernels.Overread);
    }

    public long Bytes => Length * sizeof(TReal);

    private static int Line => DenseKernels.Line<TReal>();

    private long Length { get; set; }

    public void Attach(NativeBuffer buffer) =>
        start =
            largestFront <= uint.MaxValue
                ? (TReal*)buffer.Reserve(Bytes)
                : throw new InsufficientMemoryException("A front of the factorization would exceed 32 GB.");

    /// <summary>For each panel, the multipliers of the rows below it, in strips.</summary>
    public TReal* Lower(int front) => start + offsets[front].Lower;

    /// <summary>
    /// For each panel, last first, its rows to the right of the pivot block and then that block's negated inverse.
    /// </summary>
    public TReal* Upper(int front) => start + offsets[front].Upper;

    public TReal* UpperEnd(int front) => start + offsets[front].UpperEnd;

    /// <summary>The Schur complement on the front's border.</summary>
    public TReal* Contribution(int front, int worker) =>
        start + offsets[front].Contribution + (offsets[front].OnStack ? workspaces[worker] - stackLength : 0);

    public TReal* Workspace(int worker) => start + workspaces[worker];

    /// <summary>Room for the multipliers of one piece of a <see cref="DelayedUpdate{TReal}"/>.</summary>
    public TReal* Band(int worker) => start + bands[worker];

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
        long offset = (Length + Line - 1) & -Line;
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
        long top = 0,
            highest = 0;
        for (int index = job.First; index < job.Last; index++)
        {
            var front = fronts[index];
            offsets[index].OnStack = true;
            offsets[index].Contribution =
                front.FirstChild == FrontTree.None ? top : offsets[front.FirstChild].Contribution;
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
