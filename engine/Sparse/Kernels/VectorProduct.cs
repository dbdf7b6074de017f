using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>The product of a matrix in strips with one or two vectors. Its speed is that of reading the matrix.</summary>
internal static unsafe class VectorProduct<T>
    where T : struct, ILanes<T>
{
    private const int PrefetchDistance = 512;

    public static void Multiply(int rows, int columns, double* a, double* x, double* source, double* target, nint second)
    {
        for (int first = 0; first < rows; first += Panel)
        {
            int height = Math.Min(Panel, rows - first);
            for (int row = 0; row < height; row += 3 * T.Width)
            {
                int left = height - row;
                var strip = new Block(a + (first * columns) + row, height);
                double* addend = source == null ? null : source + first + row, sum = target + first + row;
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
    private static void Multiply<THeight>(int rows, int columns, Block a, double* x, double* source, double* target, nint second)
        where THeight : struct, IHeight
    {
        Segment<T, THeight> column = default, sum = default, secondSum = default;
        double* next = a.Start;
        for (double* end = x + columns; x < end; x++, next += a.Stride)
        {
            Prefetch<THeight>(next + PrefetchDistance);
            column.Load(next);
            sum.AddProduct(ref column, *x);
            secondSum.AddProduct(ref column, x[second]);
        }

        var mask = Segment<T, THeight>.Mask(rows);
        sum.Store(source == null ? Zeros : source, target, mask);
        if (second != 0)
        {
            secondSum.Store(source == null ? Zeros : source + second, target + second, mask);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch<THeight>(double* ahead)
        where THeight : struct, IHeight
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(ahead);
            if (THeight.Vectors * T.Width > 8)
            {
                Sse.Prefetch0(ahead + 8);
            }

            if (THeight.Vectors * T.Width > 16)
            {
                Sse.Prefetch0(ahead + 16);
            }
        }
    }
}
