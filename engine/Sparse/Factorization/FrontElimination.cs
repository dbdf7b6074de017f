using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>
/// Assembles one front and eliminates its pivots panel by panel, for one worker. A team may help, by ranges of rows
/// or columns; every value is computed by the same operations either way.
/// </summary>
internal sealed unsafe class FrontElimination(
    FrontIndices indices, EntryMap entryMap, FactorStorage storage, DenseKernels kernels, int owner)
    : IParallelWork
{
    private const int SmallestSharedRange = 120;

    private readonly DelayedUpdate delayed = new(storage, kernels);
    private Front front;
    private Block work;
    private Phase phase;
    private int range, rangePerPiece;

    // The current panel: its first pivot, its width, its factors and where its Schur complement goes.
    private int first, width;

    // The rows and columns that it updates at once end here. What lies beyond in both waits for the panels up to there.
    private int reach;
    private double* multipliers, pivotRows, inverse;
    private Block complement;

    private enum Phase
    {
        AddChildren,
        FormMultipliers,
        UpdateColumns,
    }

    private int Rest => front.Size - first - width;

    public Pivoting Eliminate(int index, ScaledMatrix matrix, Workers? team)
    {
        front = indices.Fronts[index];
        work = new Block(storage.Workspace(owner), front.Stride);
        Share(Phase.AddChildren, front.Size, team);
        AddEntries(entryMap.Of(index), matrix.Values);

        var outcome = Pivoting.Harmless;
        multipliers = storage.Lower(index);
        pivotRows = storage.UpperEnd(index);
        for (first = reach = 0; first < front.Pivots; first += Panel)
        {
            if (first == reach)
            {
                reach = ReachFrom(first);
                delayed.Begin(work, front.Size, first, reach, multipliers);
            }

            width = Math.Min(Panel, front.Pivots - first);
            int next = first + width, entries = Rest * width;
            inverse = pivotRows - (width * width);
            pivotRows = inverse - entries;
            complement = next < front.Pivots ? work.From(next, next) : new Block(storage.Contribution(index, owner), Rest);

            outcome = outcome.And(kernels.Invert(width, work.From(first, first), inverse, matrix.Preference));
            Share(Phase.FormMultipliers, Rest, team);
            var formed = new ReadOnlySpan<double>(multipliers, entries);
            outcome = outcome.And(new Pivoting(0, Math.Sqrt(VectorMath.Dot(formed, formed))));
            Share(Phase.UpdateColumns, Rest, team);
            multipliers += entries;
            if (next == reach && Rest > 0)
            {
                delayed.Apply(complement, owner, team);
            }
        }

        return outcome;
    }

    void IParallelWork.Run(int index, int worker) => Do(index * rangePerPiece, Math.Min(range, (index + 1) * rangePerPiece));

    private static int CountBelow(int* ascending, int count, int limit)
    {
        while (count > 0 && ascending[count - 1] >= limit)
        {
            count--;
        }

        return count;
    }

    // Delayed panels come in groups of about one size.
    private int ReachFrom(int pivot)
    {
        int left = front.Pivots - pivot, groups = (left + DelayedUpdate.MostPivots - 1) / DelayedUpdate.MostPivots;
        return left <= Panel || front.Size - pivot <= DelayedUpdate.LargestCachedSize
            ? front.Size
            : Math.Min(front.Pivots, pivot + (Panel * ((left + (groups * Panel) - 1) / (groups * Panel))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Share(Phase next, int count, Workers? team)
    {
        phase = next;
        if (team is null || count < SmallestSharedRange)
        {
            Do(0, count);
            return;
        }

        range = count;
        rangePerPiece = Panel * Math.Max(1, count / (Panel * 6 * team.Count));
        team.For((count + rangePerPiece - 1) / rangePerPiece, this);
    }

    private void Do(int start, int end)
    {
        int next = first + width;
        switch (phase)
        {
            case Phase.AddChildren:
                AddChildren(start, end);
                break;
            case Phase.FormMultipliers:
                kernels.MultiplyIntoStrips(end - start, width, work.From(next + start, first), inverse, multipliers + (start * width));
                break;
            default:
                int beyond = Math.Clamp(reach - next, start, end);
                kernels.Copy(width, end - start, work.From(first, next + start), new Block(pivotRows + (start * width), width));
                Update(Rest, start, beyond);
                Update(reach - next, beyond, end);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Update(int rows, int start, int end)
    {
        if (rows > 0 && end > start)
        {
            var source = work.From(first + width, first + width + start);
            kernels.Update(rows, Rest, end - start, width, multipliers, pivotRows + (start * width), source, complement.From(0, start));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddChildren(int start, int end)
    {
        NativeMemory.Clear(work.Column(start), (nuint)((end - start) * work.Stride * sizeof(double)));
        fixed (int* allPlaces = indices.PlacesInParent)
        {
            for (int child = front.FirstChild; child != FrontTree.None; child = indices.Fronts[child].NextSibling)
            {
                int size = indices.Fronts[child].Border;
                int* places = allPlaces + indices.Fronts[child].FirstBorder;
                int last = CountBelow(places, size, end), from = start == 0 ? 0 : CountBelow(places, last, start);
                kernels.ExtendAdd(size, from, last, storage.Contribution(child, owner), places, work);
            }
        }
    }

    private void AddEntries(ReadOnlySpan<EntryMap.Move> moves, double[] values)
    {
        double* start = work.Start;
        foreach (var (entry, target) in moves)
        {
            start[target] += values[entry];
        }
    }
}
