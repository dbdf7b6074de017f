using System.Runtime.CompilerServices;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>Factors of either precision, to solve with.</summary>
internal interface ISubstitution
{
    /// <summary>Solves in place. The second right-hand side may be empty.</summary>
    void Solve(Span<double> firstSide, Span<double> secondSide);
}

/// <summary>
/// Solves with the factors: up the tree and down again. Each front has a vector of its own, which it takes from its
/// children or its parent, so threads never add to the same value and their number cannot change a sum.
/// </summary>
internal sealed unsafe class Substitution<TReal>(
    FrontIndices indices,
    Schedule schedule,
    FactorStorage<TReal> storage,
    DenseKernels<TReal> kernels,
    Workers workers,
    double[] scales
) : ISubstitution, IParallelWork
{
    private const long SmallestSharedEntries = 100_000;

    private readonly FrontVectors vectors = new(indices, schedule, workers.Count);
    private double* first,
        second;
    private bool upwards;
    private int firstJob;

    private nint SecondOffset => second == null ? 0 : vectors.Second;

    public void Solve(Span<double> firstSide, Span<double> secondSide)
    {
        fixed (
            double* firstStart = firstSide,
                secondStart = secondSide
        )
        {
            first = firstStart;
            second = secondStart;
            upwards = true;
            for (int stage = 0; stage < schedule.Stages; stage++)
            {
                RunStage(stage);
            }

            upwards = false;
            for (int stage = schedule.Stages - 1; stage >= 0; stage--)
            {
                RunStage(stage);
            }
        }
    }

    public void Run(int index, int worker)
    {
        var job = schedule.Jobs[firstJob + index];
        if (upwards)
        {
            Gather(job);
            for (int front = job.First; front <= job.Last; front++)
            {
                Forward(front, worker);
            }

            return;
        }

        for (int front = job.Last; front >= job.First; front--)
        {
            Backward(front, worker);
        }

        Deliver(job);
    }

    private void RunStage(int stage)
    {
        firstJob = schedule.StageStarts[stage];
        int count = schedule.StageStarts[stage + 1] - firstJob;
        if (schedule.Entries >= SmallestSharedEntries)
        {
            workers.For(count, this);
            return;
        }

        for (int index = 0; index < count; index++)
        {
            Run(index, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Forward(int index, int worker)
    {
        ref readonly var front = ref indices.Fronts[index];
        double* vector = vectors.Of(index, worker);
        kernels.CopyVectors(front.Pivots, vectors.Kept(front), vector, SecondOffset);
        Collect(front, vector, 0, worker);
        if (second != null)
        {
            Collect(front, vector, SecondOffset, worker);
        }

        TReal* multipliers = storage.Lower(index);
        for (int start = 0; start < front.Pivots; start += Panel)
        {
            int width = Math.Min(Panel, front.Pivots - start),
                rest = front.Size - start - width;
            double* below = vector + start + width;
            kernels.MultiplyVector(rest, width, multipliers, vector + start, below, below, SecondOffset);
            multipliers += rest * width;
        }

        kernels.CopyVectors(front.Pivots, vector, vectors.Kept(front), SecondOffset);
    }

    // The stored inverses are negated, which spares every kernel a subtraction; the vectors end as minus the solution.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Backward(int index, int worker)
    {
        ref readonly var front = ref indices.Fronts[index];
        double* vector = vectors.Of(index, worker),
            kept = vectors.Kept(front),
            sum = vectors.PanelOf(worker);
        Inherit(front, vector, 0, worker);
        if (second != null)
        {
            Inherit(front, vector, SecondOffset, worker);
        }

        TReal* factors = storage.Upper(index);
        for (int start = (front.Pivots - 1) / Panel * Panel; start >= 0; start -= Panel)
        {
            int width = Math.Min(Panel, front.Pivots - start),
                rest = front.Size - start - width;
            kernels.MultiplyVector(width, rest, factors, vector + start + width, kept + start, sum, SecondOffset);
            factors += rest * width;
            kernels.MultiplyVector(width, width, factors, sum, null, vector + start, SecondOffset);
            factors += width * width;
        }

        kernels.CopyVectors(front.Pivots, vector, kept, SecondOffset);
    }

    // A job's pivots are fetched and delivered in one long loop, in which the cache's misses overlap.
    private void Gather(Schedule.Job job)
    {
        var unknowns = UnknownsOf(job);
        double* kept = vectors.Kept(indices.Fronts[job.First]),
            one = first,
            other = second;
        var (factors, offset) = (scales, SecondOffset);
        foreach (int unknown in unknowns)
        {
            *kept = factors[unknown] * one[unknown];
            if (other != null)
            {
                kept[offset] = factors[unknown] * other[unknown];
            }

            kept++;
        }
    }

    private void Deliver(Schedule.Job job)
    {
        var unknowns = UnknownsOf(job);
        double* kept = vectors.Kept(indices.Fronts[job.First]),
            one = first,
            other = second;
        nint offset = SecondOffset;
        foreach (int unknown in unknowns)
        {
            one[unknown] = -*kept;
            if (other != null)
            {
                other[unknown] = -kept[offset];
            }

            kept++;
        }
    }

    private ReadOnlySpan<int> UnknownsOf(Schedule.Job job) =>
        indices.Unknowns.AsSpan(
            indices.Fronts[job.First].FirstPivot..(
                indices.Fronts[job.Last].FirstPivot + indices.Fronts[job.Last].Pivots
            )
        );

    private void Collect(in Front front, double* vector, nint offset, int worker)
    {
        vector += offset;
        new Span<double>(vector + front.Pivots, front.Border).Clear();
        for (int index = front.FirstChild; index != FrontTree.None; index = indices.Fronts[index].NextSibling)
        {
            ref readonly var child = ref indices.Fronts[index];
            double* border = vectors.Of(index, worker) + offset + child.Pivots;
            foreach (int place in indices.PlacesInParent.AsSpan(child.FirstBorder, child.Border))
            {
                vector[place] += *border++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Inherit(in Front front, double* vector, nint offset, int worker)
    {
        if (front.Parent != FrontTree.None)
        {
            double* border = vector + offset + front.Pivots;
            double* parent = vectors.Of(front.Parent, worker) + offset;
            foreach (int place in indices.PlacesInParent.AsSpan(front.FirstBorder, front.Border))
            {
                *border++ = parent[place];
            }
        }
    }
}
