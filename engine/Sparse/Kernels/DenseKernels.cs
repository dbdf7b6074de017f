using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ual.Engine.Sparse;

/// <summary>
/// The dense operations of the LU. A matrix "in strips" is cut into strips of <see cref="Panel"/> rows, each stored
/// by columns without gaps. Kernels write only their targets, but may read <see cref="Overread"/> values past an operand.
/// </summary>
internal abstract unsafe class DenseKernels
{
    /// <summary>The most pivots eliminated at once: a multiple of every vector width and number of unknowns at a node.</summary>
    public const int Panel = 24;

    public const int OverreadColumns = 8, Overread = OverreadColumns * Panel;

    /// <summary>The kernels for the widest vectors that this machine runs at full speed.</summary>
    public static DenseKernels Widest { get; } =
        Vector512.IsHardwareAccelerated && Avx512F.IsSupported ? new DenseKernels<Lanes512>()
        : Avx2.IsSupported && Fma.IsSupported ? new DenseKernels<Lanes256>()
        : new DenseKernels<Lanes128>();

    /// <summary>A column of <see cref="Panel"/> zeros. Constant data never moves.</summary>
    public static double* Zeros => (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(ZeroColumn));

    private static ReadOnlySpan<double> ZeroColumn => [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>target = source + a b in the first so many of a's <paramref name="height"/> rows, with a in strips and b without gaps.</summary>
    public abstract void Update(int rows, int height, int columns, int depth, double* a, double* b, Block source, Block target);

    /// <summary>The same for few rows, many columns and a great depth. It may read <see cref="OverreadColumns"/> past b.</summary>
    public abstract void UpdateDeeply(int rows, int columns, int depth, double* a, Block b, Block source, Block target);

    /// <summary>target = a b, with b square and without gaps, and the target in strips.</summary>
    public abstract void MultiplyIntoStrips(int rows, int columns, Block a, double* b, double* target);

    /// <summary>
    /// target = source + a x, with a in strips; a null source is zero. Unless <paramref name="second"/> is 0, the same
    /// is done to the three vectors that lie so many values further on.
    /// </summary>
    public abstract void MultiplyVector(int rows, int columns, double* a, double* x, double* source, double* target, nint second);

    /// <summary>Stores minus the inverse of a block of at most <see cref="Panel"/> rows, without gaps. See <see cref="Inversion{T}.Invert"/>.</summary>
    public abstract Pivoting Invert(int size, Block block, double* target, double preference = 4);

    public abstract void Copy(int rows, int columns, Block source, Block target);

    /// <summary>target[places[i], places[j]] += source[i, j], for a square source and j from first up to end.</summary>
    public abstract void ExtendAdd(int size, int first, int end, double* source, int* places, Block target);
}

/// <summary>The kernels for one vector width.</summary>
internal sealed unsafe class DenseKernels<T> : DenseKernels
    where T : struct, ILanes<T>
{
    public override void Update(int rows, int height, int columns, int depth, double* a, double* b, Block source, Block target) =>
        MatrixProduct<T>.Update(rows, height, columns, depth, a, b, source, target);

    public override void UpdateDeeply(int rows, int columns, int depth, double* a, Block b, Block source, Block target) =>
        MatrixProduct<T>.UpdateDeeply(rows, columns, depth, a, b, source, target);

    public override void MultiplyIntoStrips(int rows, int columns, Block a, double* b, double* target) =>
        MatrixProduct<T>.IntoStrips(rows, columns, a, b, target);

    public override void MultiplyVector(int rows, int columns, double* a, double* x, double* source, double* target, nint second) =>
        VectorProduct<T>.Multiply(rows, columns, a, x, source, target, second);

    public override Pivoting Invert(int size, Block block, double* target, double preference = 4) => Inversion<T>.Invert(size, block, target, preference);

    public override void Copy(int rows, int columns, Block source, Block target) => BlockMoves<T>.Copy(rows, columns, source, target);

    public override void ExtendAdd(int size, int first, int end, double* source, int* places, Block target) =>
        BlockMoves<T>.ExtendAdd(size, first, end, source, places, target);
}
