using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ual.Engine.Sparse;

/// <summary>
/// A copy of the matrix in which every row's largest entry lies between 1 and 2, so that pivots are compared without
/// regard to units or to the stiffness left in a crack. Scales are powers of two, which round nothing, and depend on
/// their own row alone, so a change stays local. A nearly symmetric matrix is scaled by the roots of its diagonal
/// instead, which keeps the pivots on it, and so their signs those of the eigenvalues.
/// </summary>
internal sealed unsafe class ScaledMatrix : IParallelWork
{
    private const int RowsPerPiece = 1024;

    private readonly int[] nodeOf;
    private readonly bool isNearlySymmetric;
    private double[] preferred = [];
    private double* incoming;
    private int[] frontOf = [];
    private bool[] changed = [];
    private bool usable;

    public ScaledMatrix(SparsePattern pattern, NodeGraph graph, bool isNearlySymmetric)
    {
        (Pattern, this.isNearlySymmetric) = (pattern, isNearlySymmetric);
        nodeOf = graph.NodeOf;
        Values = HugePages.Zeros<double>(pattern.RowStarts[^1]);
        Scales = new double[pattern.Size];
        Array.Fill(Scales, double.NaN);
    }

    public SparsePattern Pattern { get; }

    /// <inheritdoc cref="SparseLu.TouchedRows"/>
    public bool[]? Touched { get; init; }

    public double[] Values { get; }

    /// <summary>
    /// How many times larger than the diagonal another entry must be to become the pivot. An exchange can miscount the
    /// negative ones.
    /// </summary>
    public double Preference => isNearlySymmetric ? 1000 : 4;

    /// <summary>What each row was multiplied by; NaN for a row that is zero or not finite.</summary>
    public double[] Scales { get; }

    /// <summary>The scale that a row of these values takes if none is preferred.</summary>
    public double OwnScale(int row, ReadOnlySpan<double> values)
    {
        fixed (double* start = values[Pattern.RowStarts[row]..])
        {
            return OwnScale(row, start, Pattern.Row(row).Length);
        }
    }

    /// <summary>Has each row keep its scale among these, unless that is zero or more than twice off.</summary>
    public void Prefer(double[] scales)
    {
        for (int row = 0; row < Scales.Length; row++)
        {
            bool differs = (preferred.Length > 0 ? preferred[row] : 0) != (scales.Length > 0 ? scales[row] : 0);
            Scales[row] = differs ? double.NaN : Scales[row];
        }

        preferred = scales;
    }

    /// <summary>
    /// Takes new values and flags the fronts whose entries changed. False if a row is zero or not finite.
    /// </summary>
    public bool Update(ReadOnlySpan<double> values, int[] frontOfUnknown, bool[] changedFronts, Workers workers)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Values.Length);
        (frontOf, changed, usable) = (frontOfUnknown, changedFronts, true);
        fixed (double* start = values)
        {
            incoming = start;
            workers.For((Pattern.Size + RowsPerPiece - 1) / RowsPerPiece, this, inRanges: true);
        }

        return usable;
    }

    void IParallelWork.Run(int index, int worker)
    {
        int[] starts = Pattern.RowStarts;
        int settledNode = -1;
        fixed (double* allStored = Values)
        {
            for (int row = index * RowsPerPiece, end = Math.Min(Pattern.Size, row + RowsPerPiece); row < end; row++)
            {
                double* values = incoming + starts[row],
                    stored = allStored + starts[row];
                int count = starts[row + 1] - starts[row];
                bool isUntouched = Touched is { } touched && !touched[row] && !double.IsNaN(Scales[row]);
                Touched?[row] = false;
                if (isUntouched || IsUnchanged(values, stored, count, Scales[row]))
                {
                    continue;
                }

                double scale = OwnScale(row, values, count);
                Scales[row] = scale =
                    preferred.Length > 0 && preferred[row] / scale is 0.5 or 2 ? preferred[row] : scale;
                if (double.IsNaN(scale))
                {
                    usable = false;
                }

                // The rows of a node belong to the same fronts, so once those are all flagged the rest need no look.
                if (nodeOf[row] != settledNode && FlagFronts(row, values, stored, scale))
                {
                    settledNode = nodeOf[row];
                }

                Store(values, stored, count, scale);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsUnchanged(double* values, double* stored, int count, double scale)
    {
        for (nint entry = 0; entry + 1 < count; entry += 2)
        {
            if (Vector128.Load(values + entry) * scale != Vector128.Load(stored + entry))
            {
                return false;
            }
        }

        return values[count - 1] * scale == stored[count - 1];
    }

    // Masking a number with the bits of infinity leaves its power of two, and turns NaN into infinity.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scale(double* values, int count)
    {
        var exponent = Vector128.Create(double.PositiveInfinity);
        var largest = Vector128.Create(values[count - 1]) & exponent;
        for (nint entry = 0; entry + 1 < count; entry += 2)
        {
            largest = Vector128.MaxNative(largest, Vector128.Load(values + entry) & exponent);
        }

        double power = double.MaxNative(largest[0], largest[1]);
        return power is 0 or double.PositiveInfinity ? double.NaN : 1 / power;
    }

    // Adding zero removes the sign of a zero, which no comparison would notice.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(double* values, double* stored, int count, double scale)
    {
        for (nint entry = 0; entry + 1 < count; entry += 2)
        {
            ((Vector128.Load(values + entry) * scale) + Vector128<double>.Zero).Store(stored + entry);
        }

        stored[count - 1] = (values[count - 1] * scale) + 0.0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double OwnScale(int row, double* values, int count)
    {
        double scale = Scale(values, count);
        return
            isNearlySymmetric
            && !double.IsNaN(scale)
            && values[Pattern.Row(row).BinarySearch(row)] is (> 0 or < 0) and double diagonal
            ? Math.ScaleB(1, -Math.ILogB(diagonal) / 2)
            : scale;
    }

    // An entry belongs to the earlier of its row's and its column's fronts. True if all of those are now flagged.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool FlagFronts(int row, double* values, double* stored, double scale)
    {
        var columns = Pattern.Row(row);
        var (fronts, flags, own, all) = (frontOf, changed, frontOf[row], true);
        for (int entry = 0; entry < columns.Length; entry++)
        {
            int later = fronts[columns[entry]] - own;
            ref bool flag = ref flags[own + (later & (later >> 31))];
            if (flag)
            {
                continue;
            }

            if (values[entry] * scale == stored[entry])
            {
                all = false;
            }
            else
            {
                flag = true;
            }
        }

        return all;
    }
}
