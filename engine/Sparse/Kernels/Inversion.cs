using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>
/// Inverts a pivot block by Gauss-Jordan elimination with row exchanges. With the inverse at hand, the rest of a
/// factorization and all of a solve are plain products; the price is an error in proportion to the block's
/// condition, which is therefore reported.
/// </summary>
internal static unsafe class Inversion<T>
    where T : struct, ILanes<T, double>
{
    /// <summary>
    /// The diagonal is the pivot unless another entry of its column is <paramref name="preference"/> times larger.
    /// </summary>
    [SkipLocalsInit]
    public static Pivoting Invert(int size, Block<double> block, double* target, double preference)
    {
        double* room = stackalloc double[(Panel * Panel) + 8];
        int* exchanges = stackalloc int[Panel];
        var work = new Block<double>((double*)(((nint)room + 63) & ~63), Panel);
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

        BlockMoves<T, double>.Copy(size, size, work, new Block<double>(target, size));
        return new Pivoting(negative, Condition(size, block, work));
    }

    /// <summary>The same for singles, which are rounded only at the end.</summary>
    [SkipLocalsInit]
    public static Pivoting InvertSingles(int size, Block<float> block, float* target, double preference)
    {
        double* room = stackalloc double[2 * Panel * Panel];
        double* inverse = room + (Panel * Panel);
        var wide = new Block<double>(room, Panel);
        for (int row = 0; row < size; row += T.Width)
        {
            for (int column = 0; column < size; column++)
            {
                T.Store(T.Widen(block.Column(column) + row), wide.Column(column) + row);
            }
        }

        var outcome = Invert(size, wide, inverse, preference);
        int entry = 0;
        for (; entry + 4 <= size * size; entry += 4)
        {
            Vector128
                .Narrow(Vector128.Load(inverse + entry), Vector128.Load(inverse + entry + 2))
                .Store(target + entry);
        }

        for (; entry < size * size; entry++)
        {
            target[entry] = (float)inverse[entry];
        }

        return outcome;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyNegated(int size, Block<double> source, Block<double> target)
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
    private static void Eliminate(int size, int step, Block<double> work)
    {
        double* pivotColumn = work.Column(step),
            end = work.Column(size);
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
                    var sum = T.Load(column + row);
                    T.AddProduct(ref sum, multipliers, T.Broadcast(column[step]));
                    T.Store(sum, column + row);
                }

                T.Store(multipliers, pivotColumn + row);
            }
        }

        multipliers = T.WithLane(T.Load(pivotColumn + home) * factor, step - home, T.Broadcast(reciprocal));
        var otherRows = T.WithLane(T.Broadcast(1), step - home, default);
        for (double* column = work.Start; column < end; column += Panel)
        {
            var sum = T.Load(column + home) * otherRows;
            T.AddProduct(ref sum, multipliers, T.Broadcast(column[step]));
            T.Store(sum, column + home);
        }

        T.Store(multipliers, pivotColumn + home);
    }

    // The trace of |inverse| |block|, a measure of condition that no scaling of rows or columns changes.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Condition(int size, Block<double> block, Block<double> inverse)
    {
        double trace = 0;
        for (int column = 0; column < size; column++)
        {
            double* entries = block.Column(column),
                row = inverse.Start + column;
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
