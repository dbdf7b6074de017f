using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ual.Engine.Sparse;

/// <summary>
/// A copy of the matrix in which every row's largest entry lies between 1 and 2, so that pivots are compared without
/// regard to units or to the stiffness left in a crack. Scales are powers of two, which round nothing, and depend on
/// their own row alone, so a change stays local.
/// </summary>
internal sealed unsafe class ScaledMatrix : IParallelWork
{
    private const int RowsPerPiece = 1024;
    private const long ExponentBits = 0x7FF0_0000_0000_0000;

    private double* incoming;
    private int[] frontOf = [];
    private bool[] changed = [];
    private bool usable;

    public ScaledMatrix(SparsePattern pattern)
    {
        Pattern = pattern;
        Values = new double[pattern.RowStarts[^1]];
        Scales = new double[pattern.Size];
        Array.Fill(Scales, double.NaN);
    }

    public SparsePattern Pattern { get; }

    public double[] Values { get; }

    /// <summary>What each row was multiplied by; NaN for a row that is zero or not finite.</summary>
    public double[] Scales { get; }

    /// <summary>Takes new values and flags the fronts whose entries changed. False if a row is zero or not finite.</summary>
    public bool Update(ReadOnlySpan<double> values, int[] frontOfUnknown, bool[] changedFronts, Workers workers)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Values.Length);
        (frontOf, changed, usable) = (frontOfUnknown, changedFronts, true);
        fixed (double* start = values)
        {
            incoming = start;
            workers.For((Pattern.Size + RowsPerPiece - 1) / RowsPerPiece, this);
        }

        return usable;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IParallelWork.Run(int index, int worker)
    {
        int[] starts = Pattern.RowStarts;
        fixed (double* stored = Values)
        {
            for (int row = index * RowsPerPiece, end = Math.Min(Pattern.Size, row + RowsPerPiece); row < end; row++)
            {
                if (!IsUnchanged(incoming + starts[row], stored + starts[row], starts[row + 1] - starts[row], Scales[row]))
                {
                    Replace(row, incoming + starts[row], stored + starts[row]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsUnchanged(double* values, double* stored, int count, double scale)
    {
        for (int entry = 0; entry + 1 < count; entry += 2)
        {
            if (Vector128.Load(values + entry) * scale != Vector128.Load(stored + entry))
            {
                return false;
            }
        }

        return values[count - 1] * scale == stored[count - 1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scale(double* values, int count)
    {
        long exponent = 0;
        for (int entry = 0; entry < count; entry++)
        {
            long bits = ((long*)values)[entry] & ExponentBits;
            exponent += (bits - exponent) & ((exponent - bits) >> 63); // The larger of the two, without a branch.
        }

        return exponent is 0 or ExponentBits ? double.NaN : 1 / BitConverter.Int64BitsToDouble(exponent);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Replace(int row, double* values, double* stored)
    {
        var columns = Pattern.Row(row);
        double scale = Scales[row] = Scale(values, columns.Length);
        if (double.IsNaN(scale))
        {
            usable = false;
        }

        var (fronts, flags, own) = (frontOf, changed, frontOf[row]);
        for (int entry = 0; entry < columns.Length; entry++)
        {
            // Adding zero removes the sign of a zero, which the comparison would not notice.
            double value = (values[entry] * scale) + 0.0;
            int front = fronts[columns[entry]];
            ref bool flag = ref flags[front + ((own - front) & ((own - front) >> 31))]; // The earlier of the two.
            if (!flag && value != stored[entry])
            {
                flag = true;
            }

            stored[entry] = value;
        }
    }
}
