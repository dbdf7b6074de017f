namespace Ual.Engine.Sparse;

/// <summary>
/// Checks a solution against the matrix, and corrects it with the factors until its residual is rounding.
/// </summary>
internal sealed class Refinement(ScaledMatrix matrix, Workers workers) : IParallelWork
{
    private const double Target = 1e-13;
    private const double Acceptable = 1e-10;
    private const int MostCorrections = 6;
    private const int RowsPerPiece = 1024;

    private readonly double[] solution = GC.AllocateUninitializedArray<double>(matrix.Pattern.Size);
    private readonly double[] residual = GC.AllocateUninitializedArray<double>(matrix.Pattern.Size);
    private readonly double[][] sides =
    [
        GC.AllocateUninitializedArray<double>(matrix.Pattern.Size),
        GC.AllocateUninitializedArray<double>(matrix.Pattern.Size),
    ];

    // For each piece, its largest residual and its largest sum of the terms' magnitudes.
    private readonly double[] errors = new double[(matrix.Pattern.Size / RowsPerPiece) + 1];
    private readonly double[] magnitudes = new double[(matrix.Pattern.Size / RowsPerPiece) + 1];
    private double[] rhs = [];

    /// <summary>Keeps right-hand side 0 or 1 before it is overwritten by its solution.</summary>
    public void Remember(int side, ReadOnlySpan<double> values) => values.CopyTo(sides[side]);

    public ReadOnlySpan<double> Remembered(int side) => sides[side];

    /// <summary>Refines a solution for a remembered right-hand side. False if it stays inaccurate.</summary>
    public bool Refine(int side, Span<double> x, ISubstitution factors)
    {
        rhs = sides[side];
        x.CopyTo(solution);
        double error = BackwardError(),
            before = double.PositiveInfinity;
        for (int step = 0; step < MostCorrections && error > Target && error < before / 2; step++)
        {
            factors.Solve(residual, []);
            VectorMath.AddScaled(solution, 1, residual);
            (before, error) = (error, BackwardError());
            if (error < before)
            {
                solution.CopyTo(x);
            }
        }

        return error <= Acceptable || before <= Acceptable;
    }

    /// <summary>Whether the factors reproduce an irregular right-hand side that the matrix is known to reach.</summary>
    public bool Probe(ISubstitution factors)
    {
        const double GoldenRatio = 1.618033988749895;
        for (int row = 0; row < solution.Length; row++)
        {
            solution[row] = (row * GoldenRatio % 1) - 0.4;
        }

        rhs = sides[0];
        Array.Clear(rhs);
        BackwardError();
        residual.CopyTo(sides[0], 0);
        residual.CopyTo(sides[1], 0);
        factors.Solve(sides[1], []);
        return Refine(0, sides[1], factors);
    }

    void IParallelWork.Run(int index, int worker)
    {
        var (pattern, x) = (matrix.Pattern, solution);
        double error = 0,
            magnitude = 0;
        for (int row = index * RowsPerPiece, end = Math.Min(pattern.Size, row + RowsPerPiece); row < end; row++)
        {
            var columns = pattern.Row(row);
            var values = matrix.Values.AsSpan(pattern.RowStarts[row], columns.Length);
            double sum = matrix.Scales[row] * rhs[row],
                terms = Math.Abs(sum);
            for (int entry = 0; entry < columns.Length; entry++)
            {
                double term = values[entry] * x[columns[entry]];
                sum -= term;
                terms += Math.Abs(term);
            }

            residual[row] = sum / matrix.Scales[row];
            error = Math.Max(error, Math.Abs(sum));
            magnitude = Math.Max(magnitude, terms);
        }

        (errors[index], magnitudes[index]) = (error, magnitude);
    }

    private double BackwardError()
    {
        workers.For(errors.Length, this);
        double error = 0,
            magnitude = double.Epsilon;
        for (int piece = 0; piece < errors.Length; piece++)
        {
            error = Math.Max(error, errors[piece]);
            magnitude = Math.Max(magnitude, magnitudes[piece]);
        }

        return error / magnitude;
    }
}
