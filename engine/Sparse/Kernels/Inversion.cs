using System.Runtime.CompilerServices;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>
/// Inverts a pivot block by Gauss-Jordan elimination with row exchanges. With the inverse at hand, the rest of a
/// factorization and all of a solve are plain products; the price is an error in proportion to the block's
/// condition, which is therefore reported.
/// </summary>
internal static unsafe class Inversion<T>
    where T : struct, ILanes<T>
{
    /// <summary>The diagonal is the pivot unless another entry of its column is <paramref name="preference"/> times larger.</summary>
    [SkipLocalsInit]
    public static Pivoting Invert(int size, Block block, double* target, double preference)
    {
        double* room = stackalloc double[(Panel * Panel) + 8];
        int* exchanges = stackalloc int[Panel];
        var work = new Block((double*)(((nint)room + 63) & ~63), Panel);
        CopyNegated(size, block, work);
        int negative = 0;
        for (int step = 0; step < size; step++)
        {
            int row = exchanges[step] = ChoosePivot(work.Column(step), step, size, preference);
            if (row != step)
            {
                Swap(work.Start + row, work.Start + step, Panel, size);
            }

            // The block was negated, and an exchange turns the sign too.
            negative += work.Column(step)[step] > 0 == (row == step) ? 1 : 0;
            Eliminate(size, step, work);
        }

        for (int step = size - 1; step >= 0; step--)
        {
            if (exchanges[step] != step)
            {
                Swap(work.Column(exchanges[step]), work.Column(step), 1, size);
            }
        }

        BlockMoves<T>.Copy(size, size, work, new Block(target, size));
        return new Pivoting(negative, Condition(size, block, work));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyNegated(int size, Block source, Block target)
    {
        var minusOne = T.Broadcast(-1);
        for (int row = 0; row < size; row += T.Width)
        {
            for (int column = 0; column < size; column++)
            {
                T.Store(T.Load(source.Column(column) + row) * minusOne, target.Column(column) + row);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ChoosePivot(double* column, int step, int size, double preference)
    {
        int best = step;
        double largest = preference * Math.Abs(column[step]);
        for (int row = step + 1; row < size; row++)
        {
            if (Math.Abs(column[row]) > largest)
            {
                (best, largest) = (row, Math.Abs(column[row]));
            }
        }

        return best;
    }

    private static void Swap(double* a, double* b, int stride, int count)
    {
        for (int at = 0; at < count * stride; at += stride)
        {
            (a[at], b[at]) = (b[at], a[at]);
        }
    }

    // The vector that holds the pivot row goes last, since the others need that row as it was.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Eliminate(int size, int step, Block work)
    {
        double* pivotColumn = work.Column(step), end = work.Column(size);
        double reciprocal = 1 / pivotColumn[step];
        int home = step & -T.Width;
        var factor = T.Broadcast(-reciprocal);
        T multipliers;
        for (int row = 0; row < size; row += T.Width)
        {
            if (row != home)
            {
                multipliers = T.Load(pivotColumn + row) * factor;
                for (double* column = work.Start; column < end; column += Panel)
                {
                    T.Store(T.MultiplyAdd(multipliers, T.Broadcast(column[step]), T.Load(column + row)), column + row);
                }

                T.Store(multipliers, pivotColumn + row);
            }
        }

        multipliers = T.WithLane(T.Load(pivotColumn + home) * factor, step - home, T.Broadcast(reciprocal));
        var otherRows = T.WithLane(T.Broadcast(1), step - home, default);
        for (double* column = work.Start; column < end; column += Panel)
        {
            T.Store(T.MultiplyAdd(multipliers, T.Broadcast(column[step]), T.Load(column + home) * otherRows), column + home);
        }

        T.Store(multipliers, pivotColumn + home);
    }

    // The trace of |inverse| |block|, a measure of condition that no scaling of rows or columns changes.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Condition(int size, Block block, Block inverse)
    {
        double trace = 0;
        for (int column = 0; column < size; column++)
        {
            double* entries = block.Column(column), row = inverse.Start + column;
            double sum = 0;
            for (nint index = 0; index < size; index++, row += Panel)
            {
                sum += Math.Abs(entries[index] * *row);
            }

            trace += sum;
        }

        return trace;
    }
}
