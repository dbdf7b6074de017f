using System.Runtime.CompilerServices;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>
/// Solves with the factors: up the tree and down again. Each front has a vector of its own, which it takes from its
/// children or its parent, so threads never add to the same value and their number cannot change a sum.
/// </summary>
internal sealed unsafe class Substitution(
    FrontIndices indices, Schedule schedule, FactorStorage storage, DenseKernels kernels, Workers workers, double[] scales)
    : IParallelWork
{
    private const long SmallestSharedEntries = 100_000;

    private double* first, second;
    private bool upwards;
    private int firstJob;

    private nint SecondOffset => second == null ? 0 : storage.SecondVector;

    /// <summary>Solves in place. The second right-hand side may be empty.</summary>
    public void Solve(Span<double> firstSide, Span<double> secondSide)
    {
        fixed (double* firstStart = firstSide, secondStart = secondSide)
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
        for (int step = 0; step <= job.Last - job.First; step++)
        {
            if (upwards)
            {
                Forward(job.First + step);
            }
            else
            {
                Backward(job.Last - step, worker);
            }
        }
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
    private void Forward(int index)
    {
        ref readonly var front = ref indices.Fronts[index];
        Collect(front, first, 0);
        if (second != null)
        {
            Collect(front, second, SecondOffset);
        }

        double* vector = storage.Vector(front), multipliers = storage.Lower(index);
        for (int start = 0; start < front.Pivots; start += Panel)
        {
            int width = Math.Min(Panel, front.Pivots - start), rest = front.Size - start - width;
            double* below = vector + start + width;
            kernels.MultiplyVector(rest, width, multipliers, vector + start, below, below, SecondOffset);
            multipliers += rest * width;
        }
    }

    // The stored inverses are negated, which spares every kernel a subtraction; the vectors end as minus the solution.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Backward(int index, int worker)
    {
        ref readonly var front = ref indices.Fronts[index];
        Inherit(front, 0);
        if (second != null)
        {
            Inherit(front, SecondOffset);
        }

        double* vector = storage.Vector(front), factors = storage.Upper(index), sum = storage.PanelVector(worker);
        for (int start = (front.Pivots - 1) / Panel * Panel; start >= 0; start -= Panel)
        {
            int width = Math.Min(Panel, front.Pivots - start), rest = front.Size - start - width;
            kernels.MultiplyVector(width, rest, factors, vector + start + width, vector + start, sum, SecondOffset);
            factors += rest * width;
            kernels.MultiplyVector(width, width, factors, sum, null, vector + start, SecondOffset);
            factors += width * width;
        }

        Deliver(front, first, 0);
        if (second != null)
        {
            Deliver(front, second, SecondOffset);
        }
    }

    private void Collect(in Front front, double* rhs, nint offset)
    {
        double* vector = storage.Vector(front) + offset;
        var unknowns = indices.Unknowns.AsSpan(front.FirstPivot, front.Pivots);
        for (int row = 0; row < unknowns.Length; row++)
        {
            vector[row] = scales[unknowns[row]] * rhs[unknowns[row]];
        }

        new Span<double>(vector + front.Pivots, front.Border).Clear();
        for (int index = front.FirstChild; index != FrontTree.None; index = indices.Fronts[index].NextSibling)
        {
            ref readonly var child = ref indices.Fronts[index];
            double* border = storage.Vector(child) + offset + child.Pivots;
            foreach (int place in indices.PlacesInParent.AsSpan(child.FirstBorder, child.Border))
            {
                vector[place] += *border++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Inherit(in Front front, nint offset)
    {
        if (front.Parent != FrontTree.None)
        {
            double* border = storage.Vector(front) + offset + front.Pivots;
            double* parent = storage.Vector(indices.Fronts[front.Parent]) + offset;
            foreach (int place in indices.PlacesInParent.AsSpan(front.FirstBorder, front.Border))
            {
                *border++ = parent[place];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Deliver(in Front front, double* solution, nint offset)
    {
        double* vector = storage.Vector(front) + offset;
        foreach (int unknown in indices.Unknowns.AsSpan(front.FirstPivot, front.Pivots))
        {
            solution[unknown] = -*vector++;
        }
    }
}
