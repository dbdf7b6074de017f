using System.Runtime.CompilerServices;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>Matrix products by tiles that fill the registers: three vectors high, and eight or four columns wide.</summary>
internal static unsafe class MatrixProduct<T>
    where T : struct, ILanes<T>
{
    private static int TileColumns => T.ManyRegisters ? 8 : 4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Update(int rows, int columns, int depth, double* a, double* b, Block source, Block target)
    {
        for (int column = 0; column < columns; column += TileColumns)
        {
            for (int row = 0; row < rows; row += Panel)
            {
                int height = Math.Min(Panel, rows - row);
                var strip = new Block(a + (row * depth), height);
                Strip(height, columns - column, depth, strip, b + (column * depth), source.From(row, column), target.From(row, column));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void IntoStrips(int rows, int columns, Block a, double* b, double* target)
    {
        var zeros = new Block(Zeros, 0);
        for (int row = 0; row < rows; row += Panel)
        {
            int height = Math.Min(Panel, rows - row);
            var strip = new Block(target + (row * columns), height);
            for (int column = 0; column < columns; column += TileColumns)
            {
                Strip(height, columns - column, columns, a.From(row, 0), b + (column * columns), zeros, strip.From(0, column));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Strip(int rows, int columns, int depth, Block a, double* b, Block source, Block target)
    {
        for (int row = 0; row < rows; row += 3 * T.Width)
        {
            int left = rows - row;
            var tile = new Tile(a.From(row, 0), b, source.From(row, 0), target.From(row, 0));
            if (left > 2 * T.Width)
            {
                Multiply<ThreeVectors>(left, columns, depth, tile);
            }
            else if (left > T.Width)
            {
                Multiply<TwoVectors>(left, columns, depth, tile);
            }
            else
            {
                Multiply<OneVector>(left, columns, depth, tile);
            }
        }
    }

    // Always computes a whole tile, and stores only the rows and columns that exist.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Multiply<THeight>(int rows, int columns, nint depth, in Tile tile)
        where THeight : struct, IHeight
    {
        Segment<T, THeight> a = default, c0 = default, c1 = default, c2 = default, c3 = default;
        Segment<T, THeight> c4 = default, c5 = default, c6 = default, c7 = default;
        double* column = tile.A.Start, b = tile.B, b4 = b + (4 * depth), end = b + depth;
        nint stride = tile.A.Stride, twice = 2 * depth, thrice = 3 * depth;
        do
        {
            a.Load(column);
            c0.AddProduct(ref a, b[0]);
            c1.AddProduct(ref a, b[depth]);
            c2.AddProduct(ref a, b[twice]);
            c3.AddProduct(ref a, b[thrice]);
            if (T.ManyRegisters)
            {
                c4.AddProduct(ref a, b4[0]);
                c5.AddProduct(ref a, b4[depth]);
                c6.AddProduct(ref a, b4[twice]);
                c7.AddProduct(ref a, b4[thrice]);
                b4++;
            }

            column += stride;
        }
        while (++b < end);

        var mask = Segment<T, THeight>.Mask(rows);
        Block source = tile.Source, target = tile.Target;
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
    private static void StoreIfPresent<THeight>(ref Segment<T, THeight> sum, int column, int columns, Block source, Block target, T mask)
        where THeight : struct, IHeight
    {
        if (column < columns)
        {
            sum.Store(source.Column(column), target.Column(column), mask);
        }
    }

    private readonly struct Tile(Block a, double* b, Block source, Block target)
    {
        public readonly Block A = a;
        public readonly double* B = b;
        public readonly Block Source = source;
        public readonly Block Target = target;
    }
}
