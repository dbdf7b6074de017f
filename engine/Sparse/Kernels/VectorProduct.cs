using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>
/// The product of a matrix in strips with one or two vectors of doubles. Its speed is that of reading the matrix.
/// </summary>
internal static unsafe class VectorProduct<T, TReal>
    where T : struct, ILanes<T, double>
{
    private const int PrefetchedBytes = 4096;

    public static void Multiply(int rows, int columns, TReal* a, double* x, double* source, double* target, nint second)
    {
        for (int first = 0; first < rows; first += StripRows<TReal>())
        {
            int height = Math.Min(StripRows<TReal>(), rows - first);
            for (int row = 0; row < height; row += 3 * T.Width)
            {
                int left = height - row;
                var strip = new Block<TReal>(a + (first * columns) + row, height);
                double* addend = source == null ? null : source + first + row,
                    sum = target + first + row;
                if (left > 2 * T.Width)
                {
                    Multiply<ThreeVectors>(left, columns, strip, x, addend, sum, second);
                }
                else if (left > T.Width)
                {
                    Multiply<TwoVectors>(left, columns, strip, x, addend, sum, second);
                }
                else
                {
                    Multiply<OneVector>(left, columns, strip, x, addend, sum, second);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply<THeight>(
        int rows,
        int columns,
        Block<TReal> a,
        double* x,
        double* source,
        double* target,
        nint second
    )
        where THeight : struct, IHeight
    {
        Segment<T, double, THeight> column = default,
            sum = default,
            secondSum = default;
        TReal* next = a.Start;
        for (double* end = x + columns; x < end; x++, next += a.Stride)
        {
            Prefetch<THeight>((byte*)next + PrefetchedBytes);
            column.Load(next);
            sum.AddProduct(ref column, *x);
            secondSum.AddProduct(ref column, x[second]);
        }

        var mask = Segment<T, double, THeight>.Mask(rows);
        sum.Store(source == null ? Zeros : source, target, mask);
        if (second != 0)
        {
            secondSum.Store(source == null ? Zeros : source + second, target + second, mask);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch<THeight>(byte* ahead)
        where THeight : struct, IHeight
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(ahead);
            if (THeight.Vectors * T.Width > Line<TReal>())
            {
                Sse.Prefetch0(ahead + 64);
            }

            if (THeight.Vectors * T.Width > 2 * Line<TReal>())
            {
                Sse.Prefetch0(ahead + 128);
            }
        }
    }
}
