using System.Runtime.CompilerServices;

namespace Ual.Engine.Sparse;

/// <summary>Copies and additions of blocks, a vector of rows at a time.</summary>
internal static unsafe class BlockMoves<T, TReal>
    where T : struct, ILanes<T, TReal>
{
    // Few enough columns for the cache to follow them all, and enough to pay for finding each run of rows.
    private const int ColumnsTogether = 16;

    public static void Copy(int rows, int columns, Block<TReal> source, Block<TReal> target)
    {
        int last = (rows - 1) / T.Width * T.Width;
        var mask = T.First(rows - last);
        TReal* from = source.Start,
            to = target.Start;
        for (int column = 0; column < columns; column++, from += source.Stride, to += target.Stride)
        {
            for (nint row = 0; row < last; row += T.Width)
            {
                T.Store(T.Load(from + row), to + row);
            }

            T.Store(T.Load(from + last), to + last, mask);
        }
    }

    public static void ExtendAdd(int size, int first, int end, TReal* source, int* places, Block<TReal> target)
    {
        for (; first < end; first += ColumnsTogether)
        {
            int* endPlace = places + Math.Min(end, first + ColumnsTogether);
            for (int row = 0, run; row < size; row += run)
            {
                run = RunLength(places + row, Math.Min(T.Width, size - row));
                var mask = T.First(run);
                TReal* from = source + ((nint)first * size) + row,
                    top = target.Start + places[row];
                for (int* place = places + first; place < endPlace; place++, from += size)
                {
                    TReal* to = top + (*place * target.Stride);
                    T.Store(T.Load(to) + T.Load(from), to, mask);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int RunLength(int* ascending, int longest)
    {
        while (ascending[longest - 1] - ascending[0] >= longest)
        {
            longest--;
        }

        return longest;
    }
}
