using System.Runtime.CompilerServices;
using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace Ual.Engine.Sparse;

/// <summary>
/// CSparse's LU, which may pivot on any row. Slow, but right where pivoting within fronts is not enough.
/// </summary>
internal sealed class FallbackLu
{
    // The diagonal is kept, and with it the fill-reducing order, unless it is this much smaller than its column.
    private const double PivotThreshold = 0.1;

    private readonly SparseLU factors;
    private readonly double[] scales;
    private readonly double[] copy;

    private FallbackLu(SparseLU factors, double[] scales)
    {
        (this.factors, this.scales) = (factors, scales);
        int size = scales.Length;
        copy = new double[size];

        DeterminantSign = Parity(RowOrder(factors)) * Parity(ColumnOrder(factors));
        var upper = Upper(factors);
        for (int column = 0; column < size; column++)
        {
            // The pivot is the last entry of its column.
            double pivot = upper.Values[upper.ColumnPointers[column + 1] - 1];
            DeterminantSign *= double.IsFinite(pivot) ? Math.Sign(pivot) : 0;
        }
    }

    public int DeterminantSign { get; }

    /// <summary>The factors, or null for a singular matrix.</summary>
    public static FallbackLu? Factorize(ScaledMatrix matrix)
    {
        var pattern = matrix.Pattern;
        var byColumns = new SparseMatrix(
            pattern.Size,
            pattern.Size,
            matrix.Values,
            pattern.Columns,
            pattern.RowStarts
        ).Transpose();
        try
        {
            var lu = new FallbackLu(
                SparseLU.Create(byColumns, ColumnOrdering.MinimumDegreeAtPlusA, PivotThreshold),
                matrix.Scales
            );
            return lu.DeterminantSign == 0 ? null : lu;
        }
        catch (Exception noPivot) when (noPivot.GetType() == typeof(Exception))
        {
            // CSparse reports a singular matrix by the base exception.
            return null;
        }
    }

    public void Solve(Span<double> rhs)
    {
        if (rhs.IsEmpty)
        {
            return;
        }

        for (int row = 0; row < copy.Length; row++)
        {
            copy[row] = scales[row] * rhs[row];
        }

        factors.Solve(copy, rhs);
    }

    private static int Parity(int[] permutation)
    {
        int sign = 1;
        var seen = new bool[permutation.Length];
        for (int start = 0; start < permutation.Length; start++)
        {
            for (int i = start; !seen[i]; i = permutation[i])
            {
                seen[i] = true;
                sign = i == start ? sign : -sign;
            }
        }

        return sign;
    }

    // CSparse offers no determinant and keeps its factors private.
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "U")]
    private static extern ref CompressedColumnStorage<double> Upper(SparseLU factors);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "pinv")]
    private static extern ref int[] RowOrder(SparseLU factors);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "S")]
    private static extern ref CSparse.Factorization.SymbolicFactorization Symbolic(SparseLU factors);

    private static int[] ColumnOrder(SparseLU factors) => Symbolic(factors).q;
}
