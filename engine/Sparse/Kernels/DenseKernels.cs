using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>The sizes that the dense operations of the LU work in.</summary>
internal static unsafe class DenseKernels
{
    /// <summary>
    /// The most pivots eliminated at once: a multiple of every vector of doubles, and of every number of unknowns at a
    /// node.
    /// </summary>
    public const int Panel = 24;

    public const int OverreadColumns = 8,
        Overread = OverreadColumns * Panel;

    /// <summary>Zeros for one column of a strip. Constant data never moves.</summary>
    public static double* Zeros => (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(ZeroColumn));

    private static ReadOnlySpan<double> ZeroColumn =>
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>The number of values in a cache line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Line<TReal>() => 64 / sizeof(TReal);

    /// <summary>The height of a strip, which for doubles is a <see cref="Panel"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int StripRows<TReal>() => 3 * Line<TReal>();
}

/// <summary>
/// The dense operations of the LU, in one precision. A matrix "in strips" is cut into strips of <see cref="StripRows"/>
/// rows, each stored by columns without gaps. Kernels write only their targets, but may read <see cref="Overread"/>
/// values past an operand.
/// </summary>
internal abstract unsafe class DenseKernels<TReal>
{
    // The runtime shuns AVX-512 where it lowers the clock, but a large factorization gains more than all else loses.
    private const double FewestFlopsToLowerClock = 5e8;

    /// <summary>
    /// The fastest kernels on this machine for a factorization of so many operations. All that fuse their products give
    /// the same bits.
    /// </summary>
    public static DenseKernels<TReal> For(double flops) =>
        Avx512F.IsSupported && (Vector512.IsHardwareAccelerated || flops > FewestFlopsToLowerClock)
            ? new DenseKernels<TReal, Lanes512<TReal>, Lanes512<double>>()
        : Avx2.IsSupported && Fma.IsSupported ? new DenseKernels<TReal, Lanes256<TReal>, Lanes256<double>>()
        : new DenseKernels<TReal, Lanes128<TReal>, Lanes128<double>>();

    /// <summary>
    /// target = source + a b in the first so many of a's <paramref name="height"/> rows, with a in strips and b without
    /// gaps.
    /// </summary>
    public abstract void Update(
        int rows,
        int height,
        int columns,
        int depth,
        TReal* a,
        TReal* b,
        Block<TReal> source,
        Block<TReal> target
    );

    /// <summary>
    /// The same for few rows, many columns and a great depth. It may read <see cref="OverreadColumns"/> past b.
    /// </summary>
    public abstract void UpdateDeeply(
        int rows,
        int columns,
        int depth,
        TReal* a,
        Block<TReal> b,
        Block<TReal> source,
        Block<TReal> target
    );

    /// <summary>target = a b, with b square and without gaps, and the target in strips.</summary>
    public abstract void MultiplyIntoStrips(int rows, int columns, Block<TReal> a, TReal* b, TReal* target);

    /// <summary>
    /// target = source + a x, with a in strips; a null source is zero. Unless <paramref name="second"/> is 0, the same
    /// is done to the three vectors that lie so many values further on.
    /// </summary>
    public abstract void MultiplyVector(
        int rows,
        int columns,
        TReal* a,
        double* x,
        double* source,
        double* target,
        nint second
    );

    /// <summary>
    /// Copies a vector, and unless <paramref name="second"/> is 0 the one that lies so many values further on.
    /// </summary>
    public abstract void CopyVectors(int rows, double* source, double* target, nint second);

    /// <summary>
    /// Stores minus the inverse of a block of at most <see cref="Panel"/> rows, without gaps. See
    /// <see cref="Inversion{T}.Invert"/>.
    /// </summary>
    public abstract Pivoting Invert(int size, Block<TReal> block, TReal* target, double preference = 4);

    public abstract void Copy(int rows, int columns, Block<TReal> source, Block<TReal> target);

    /// <summary>target[places[i], places[j]] += source[i, j], for a square source and j from first up to end.</summary>
    public abstract void ExtendAdd(int size, int first, int end, TReal* source, int* places, Block<TReal> target);
}

/// <summary>
/// The kernels for one vector width. Solutions and inverses are computed in doubles, whatever the precision of the
/// factors.
/// </summary>
internal sealed unsafe class DenseKernels<TReal, T, TDoubles> : DenseKernels<TReal>
    where T : struct, ILanes<T, TReal>
    where TDoubles : struct, ILanes<TDoubles, double>
{
    public override void Update(
        int rows,
        int height,
        int columns,
        int depth,
        TReal* a,
        TReal* b,
        Block<TReal> source,
        Block<TReal> target
    ) => MatrixProduct<T, TReal>.Update(rows, height, columns, depth, a, b, source, target);

    public override void UpdateDeeply(
        int rows,
        int columns,
        int depth,
        TReal* a,
        Block<TReal> b,
        Block<TReal> source,
        Block<TReal> target
    ) => MatrixProduct<T, TReal>.UpdateDeeply(rows, columns, depth, a, b, source, target);

    public override void MultiplyIntoStrips(int rows, int columns, Block<TReal> a, TReal* b, TReal* target) =>
        MatrixProduct<T, TReal>.IntoStrips(rows, columns, a, b, target);

    public override void MultiplyVector(
        int rows,
        int columns,
        TReal* a,
        double* x,
        double* source,
        double* target,
        nint second
    ) => VectorProduct<TDoubles, TReal>.Multiply(rows, columns, a, x, source, target, second);

    public override void CopyVectors(int rows, double* source, double* target, nint second) =>
        BlockMoves<TDoubles, double>.Copy(rows, second == 0 ? 1 : 2, new(source, second), new(target, second));

    public override Pivoting Invert(int size, Block<TReal> block, TReal* target, double preference = 4) =>
        sizeof(TReal) == sizeof(double)
            ? Inversion<TDoubles>.Invert(size, new((double*)block.Start, block.Stride), (double*)target, preference)
            : Inversion<TDoubles>.InvertSingles(
                size,
                new((float*)block.Start, block.Stride),
                (float*)target,
                preference
            );

    public override void Copy(int rows, int columns, Block<TReal> source, Block<TReal> target) =>
        BlockMoves<T, TReal>.Copy(rows, columns, source, target);

    public override void ExtendAdd(int size, int first, int end, TReal* source, int* places, Block<TReal> target) =>
        BlockMoves<T, TReal>.ExtendAdd(size, first, end, source, places, target);
}
