using System.Runtime.CompilerServices;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>One worker's part in a <see cref="Factorization"/>, in either precision.</summary>
internal interface IElimination
{
    Pivoting Eliminate(int index, ScaledMatrix matrix, Workers? team);
}

/// <summary>
/// Assembles one front and eliminates its pivots panel by panel, for one worker. A team may help, by ranges of rows
/// or columns; every value is computed by the same operations either way.
/// </summary>
internal sealed unsafe class FrontElimination<TReal>(
    FrontIndices indices,
    EntryMap entryMap,
    FactorStorage<TReal> storage,
    DenseKernels<TReal> kernels,
    int owner
) : IElimination, IParallelWork
{
    private const int SmallestSharedRange = 120,
        MostColumnsFilled = 1024;

    // Fill that fades with distance would become subnormal in singles, and many times slower. Fronts start from this
    // in place of zero: far below the rounding of a scaled row, and with a square that is still normal.
    private const float Floor = 1e-16f;

    private readonly DelayedUpdate<TReal> delayed = new(storage, kernels);
    private Front front;
    private Block<TReal> work;
    private Phase phase;
    private int range,
        rangePerPiece;

    // The current panel: its first pivot, its width, its factors and where its Schur complement goes.
    private int first,
        width;

    // The rows and columns that it updates at once end here. What lies beyond in both waits for the panels up to there.
    private int reach;
    private TReal* multipliers,
        pivotRows,
        inverse;
    private Block<TReal> complement;

    private enum Phase
    {
        AddChildren,
        FormMultipliers,
        UpdateColumns,
    }

    private static bool IsSingle => sizeof(TReal) == sizeof(float);

    private int Rest => front.Size - first - width;

    public Pivoting Eliminate(int index, ScaledMatrix matrix, Workers? team)
    {
        front = indices.Fronts[index];
        work = new Block<TReal>(storage.Workspace(owner), front.Stride(Line<TReal>()));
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
            int next = first + width,
                entries = Rest * width;
            inverse = pivotRows - (width * width);
            pivotRows = inverse - entries;
            complement =
                next < front.Pivots
                    ? work.From(next, next)
                    : new Block<TReal>(storage.Contribution(index, owner), Rest);

            outcome = outcome.And(kernels.Invert(width, work.From(first, first), inverse, matrix.Preference));
            Share(Phase.FormMultipliers, Rest, team);
            outcome = outcome.And(new Pivoting(0, Norm(multipliers, entries)));
            Share(Phase.UpdateColumns, Rest, team);
            multipliers += entries;
            if (next == reach && Rest > 0)
            {
                delayed.Apply(complement, owner, team);
            }
        }

        return outcome;
    }

    void IParallelWork.Run(int index, int worker) =>
        Do(index * rangePerPiece, Math.Min(range, (index + 1) * rangePerPiece));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TReal Rounded(double value) =>
        IsSingle ? Unsafe.BitCast<float, TReal>((float)value) : Unsafe.BitCast<double, TReal>(value);

    private static double Norm(TReal* values, int count) =>
        Math.Sqrt(
            IsSingle ? VectorMath.Squares(new(values, count)) : VectorMath.Dot(new(values, count), new(values, count))
        );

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
        int left = front.Pivots - pivot,
            groups = (left + DelayedUpdate<TReal>.MostPivots - 1) / DelayedUpdate<TReal>.MostPivots;
        return left <= Panel || front.Size - pivot <= DelayedUpdate<TReal>.LargestCachedSize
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
        rangePerPiece = StripRows<TReal>() * Math.Max(1, count / (StripRows<TReal>() * 6 * team.Count));
        team.For((count + rangePerPiece - 1) / rangePerPiece, this, inRanges: true);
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
                kernels.MultiplyIntoStrips(
                    end - start,
                    width,
                    work.From(next + start, first),
                    inverse,
                    multipliers + (start * width)
                );
                break;
            default:
                int beyond = Math.Clamp(reach - next, start, end);
                kernels.Copy(
                    width,
                    end - start,
                    work.From(first, next + start),
                    new Block<TReal>(pivotRows + (start * width), width)
                );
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
            kernels.Update(
                rows,
                Rest,
                end - start,
                width,
                multipliers,
                pivotRows + (start * width),
                source,
                complement.From(0, start)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddChildren(int start, int end)
    {
        for (int column = start; column < end; column += MostColumnsFilled)
        {
            new Span<TReal>(work.Column(column), (int)(Math.Min(MostColumnsFilled, end - column) * work.Stride)).Fill(
                Rounded(IsSingle ? Floor : 0)
            );
        }

        fixed (int* allPlaces = indices.PlacesInParent)
        {
            for (int child = front.FirstChild; child != FrontTree.None; child = indices.Fronts[child].NextSibling)
            {
                int size = indices.Fronts[child].Border;
                int* places = allPlaces + indices.Fronts[child].FirstBorder;
                int last = CountBelow(places, size, end),
                    from = start == 0 ? 0 : CountBelow(places, last, start);
                kernels.ExtendAdd(size, from, last, storage.Contribution(child, owner), places, work);
            }
        }
    }

    private void AddEntries(ReadOnlySpan<EntryMap.Move> moves, double[] values)
    {
        TReal* start = work.Start;
        foreach (var (entry, target) in moves)
        {
            start[target] = Rounded(values[entry] + (IsSingle ? ((float*)start)[target] : ((double*)start)[target]));
        }
    }
}
