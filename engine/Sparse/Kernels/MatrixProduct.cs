using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>
/// Matrix products by tiles that fill the registers: three vectors high, and eight or four columns wide.
/// </summary>
internal static unsafe class MatrixProduct<T, TReal>
    where T : struct, ILanes<T, TReal>
{
    // A larger block does not stay in the cache, and the processor is slow to notice a tile's many streams.
    private const int FewestRowsToPrefetch = 900;
    private const int PrefetchedStrips = 2;

    private static int TileColumns
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => T.ManyRegisters ? 8 : 4;
    }

    public static void Update(
        int rows,
        int height,
        int columns,
        int depth,
        TReal* a,
        TReal* b,
        Block<TReal> source,
        Block<TReal> target
    )
    {
        var shape = new Shape
        {
            Depth = depth,
            BStride = depth,
            SourceStride = source.Stride,
            TargetStride = target.Stride,
        };
        for (int column = 0; column < columns; column += TileColumns, b += TileColumns * depth)
        {
            shape.Columns = columns - column;
            TReal* from = source.Column(column),
                to = target.Column(column);
            for (int row = 0; row < rows; row += StripRows<TReal>())
            {
                shape.AStride = Math.Min(StripRows<TReal>(), height - row);
                if (height > FewestRowsToPrefetch)
                {
                    int ahead = row + (PrefetchedStrips * StripRows<TReal>());
                    Prefetch(
                        ahead < rows ? source.From(ahead, column) : source.From(ahead - rows, column + TileColumns)
                    );
                }

                Strip(Math.Min(StripRows<TReal>(), rows - row), a + (row * depth), b, from + row, to + row, shape);
            }
        }
    }

    // A tile takes long enough for its own sums to arrive meanwhile, and for a column of the next tiles' b.
    public static void UpdateDeeply(
        int rows,
        int columns,
        int depth,
        TReal* a,
        Block<TReal> b,
        Block<TReal> source,
        Block<TReal> target
    )
    {
        var shape = new Shape
        {
            Depth = depth,
            BStride = b.Stride,
            SourceStride = source.Stride,
            TargetStride = target.Stride,
        };
        for (int column = 0; column < columns; column += TileColumns)
        {
            shape.Columns = columns - column;
            for (int row = 0, ahead = 0; row < rows; row += StripRows<TReal>(), ahead++)
            {
                int height = Math.Min(StripRows<TReal>(), rows - row);
                shape.AStride = height;
                Prefetch(source.From(row, column));
                if (target.Stride != source.Stride)
                {
                    Prefetch(target.From(row, column));
                }

                for (int line = 0; Sse.IsSupported && ahead < TileColumns && line < depth; line += Line<TReal>())
                {
                    Sse.Prefetch1(b.Column(column + TileColumns + ahead) + line);
                }

                Strip(
                    height,
                    a + (row * depth),
                    b.Column(column),
                    source.Column(column) + row,
                    target.Column(column) + row,
                    shape
                );
            }
        }
    }

    public static void IntoStrips(int rows, int columns, Block<TReal> a, TReal* b, TReal* target)
    {
        var shape = new Shape
        {
            Depth = columns,
            BStride = columns,
            AStride = a.Stride,
        };
        for (int row = 0; row < rows; row += StripRows<TReal>())
        {
            int height = Math.Min(StripRows<TReal>(), rows - row);
            shape.TargetStride = height;
            for (int column = 0; column < columns; column += TileColumns)
            {
                shape.Columns = columns - column;
                Strip(
                    height,
                    a.Start + row,
                    b + (column * columns),
                    (TReal*)Zeros,
                    target + (row * columns) + (column * height),
                    shape
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(Block<TReal> tile)
    {
        for (int column = 0; Sse.IsSupported && column < TileColumns; column++)
        {
            Sse.Prefetch0(tile.Column(column));
            Sse.Prefetch0(tile.Column(column) + Line<TReal>());
            Sse.Prefetch0(tile.Column(column) + (2 * Line<TReal>()));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Strip(int rows, TReal* a, TReal* b, TReal* source, TReal* target, in Shape shape)
    {
        for (int row = 0; row < rows; row += 3 * T.Width)
        {
            int left = rows - row;
            if (left > 2 * T.Width)
            {
                Tile<ThreeVectors>(left, a + row, b, source + row, target + row, shape);
            }
            else if (left > T.Width)
            {
                Tile<TwoVectors>(left, a + row, b, source + row, target + row, shape);
            }
            else
            {
                Tile<OneVector>(left, a + row, b, source + row, target + row, shape);
            }
        }
    }

    // Always computes a whole tile, and stores only the rows and columns that exist.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Tile<THeight>(int rows, TReal* a, TReal* b, TReal* from, TReal* to, in Shape shape)
        where THeight : struct, IHeight
    {
        Segment<T, TReal, THeight> column = default,
            c0 = default,
            c1 = default,
            c2 = default,
            c3 = default;
        Segment<T, TReal, THeight> c4 = default,
            c5 = default,
            c6 = default,
            c7 = default;
        nint stride = shape.AStride,
            once = shape.BStride,
            twice = 2 * once,
            thrice = 3 * once;
        TReal* b4 = b + (4 * once),
            end = b + shape.Depth;

        // A loop known to run at least once makes the JIT keep two copies of every sum, and spill them.
        for (; b < end; b++)
        {
            column.Load(a);
            c0.AddProduct(ref column, b[0]);
            c1.AddProduct(ref column, b[once]);
            c2.AddProduct(ref column, b[twice]);
            c3.AddProduct(ref column, b[thrice]);
            if (T.ManyRegisters)
            {
                c4.AddProduct(ref column, b4[0]);
                c5.AddProduct(ref column, b4[once]);
                c6.AddProduct(ref column, b4[twice]);
                c7.AddProduct(ref column, b4[thrice]);
                b4++;
            }

            a += stride;
        }

        var mask = Segment<T, TReal, THeight>.Mask(rows);
        Block<TReal> source = new(from, shape.SourceStride),
            target = new(to, shape.TargetStride);
        int columns = shape.Columns;
        c0.Store(source.Start, target.Start, mask);
        StoreIfPresent(ref c1, 1, columns, source, target, mask);
        StoreIfPresent(ref c2, 2, columns, source, target, mask);
        StoreIfPresent(ref c3, 3, columns, source, target, mask);
        if (T.ManyRegisters)
        {
            StoreIfPresent(ref c4, 4, columns, source, target, mask);
            StoreIfPresent(ref c5, 5, columns, source, target, mask);
            StoreIfPresent(ref c6, 6, columns, source, target, mask);
            StoreIfPresent(ref c7, 7, columns, source, target, mask);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreIfPresent<THeight>(
        ref Segment<T, TReal, THeight> sum,
        int column,
        int columns,
        Block<TReal> source,
        Block<TReal> target,
        T mask
    )
        where THeight : struct, IHeight
    {
        if (column < columns)
        {
            sum.Store(source.Column(column), target.Column(column), mask);
        }
    }

    /// <summary>The arguments of a tile that seldom change, which leaves few enough to pass in registers.</summary>
    private struct Shape
    {
        public nint AStride,
            BStride,
            SourceStride,
            TargetStride,
            Depth;
        public int Columns;
    }
}
