namespace Ual.Engine.Sparse;

/// <summary>
/// Solves with factors in singles and corrects the solutions once. The correction's share of a solution is that
/// solution's error, and about its square is left.
/// </summary>
internal sealed class SinglesCorrection(ScaledMatrix matrix, Workers workers) : IParallelWork
{
    // With a larger error the factors would slow Newton's method down, and might miscount the negative pivots.
    private const double LargestError = 0.03;
    private const int RowsPerPiece = 1024;

    private readonly SharedVectors vectors = new(workers);
    private readonly double[] first = new double[matrix.Pattern.Size],
        second = new double[matrix.Pattern.Size];
    private readonly double[] firstResidual = new double[matrix.Pattern.Size],
        secondResidual = new double[matrix.Pattern.Size];

    /// <summary>
    /// Solves for both sides in place. False if the error is too large; the sides are then as they were.
    /// </summary>
    public bool TrySolve(Span<double> firstSide, Span<double> secondSide, ISubstitution factors)
    {
        vectors.Copy(firstSide, first);
        vectors.Copy(secondSide, second);
        vectors.Copy(firstSide, firstResidual);
        vectors.Copy(secondSide, secondResidual);
        factors.Solve(first, second);
        workers.For((first.Length + RowsPerPiece - 1) / RowsPerPiece, this, inRanges: true);
        factors.Solve(firstResidual, secondResidual);
        if (!IsSmall(firstResidual, first) || !IsSmall(secondResidual, second))
        {
            return false;
        }

        vectors.Combine(first, 1, firstResidual, firstSide);
        vectors.Combine(second, 1, secondResidual, secondSide);
        return true;
    }

    unsafe void IParallelWork.Run(int index, int worker)
    {
        int[] starts = matrix.Pattern.RowStarts;
        fixed (
            double* values = matrix.Values,
                x = first,
                y = second
        )
        fixed (int* columns = matrix.Pattern.Columns)
        {
            for (int row = index * RowsPerPiece, end = Math.Min(first.Length, row + RowsPerPiece); row < end; row++)
            {
                double withFirst = 0,
                    withSecond = 0;
                for (nint entry = starts[row], last = starts[row + 1]; entry < last; entry++)
                {
                    withFirst += values[entry] * x[columns[entry]];
                    withSecond += values[entry] * y[columns[entry]];
                }

                firstResidual[row] -= withFirst / matrix.Scales[row];
                secondResidual[row] -= withSecond / matrix.Scales[row];
            }
        }
    }

    private bool IsSmall(double[] correction, double[] solution) =>
        vectors.Dot(correction, correction) <= LargestError * LargestError * vectors.Dot(solution, solution);
}
