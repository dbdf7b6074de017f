namespace Ual.Engine.Continuation;

/// <summary>One eigenvalue of a matrix of a few dozen rows. MathNet is not precompiled, and would take longer to start than a small solve.</summary>
internal static class SmallEigenproblem
{
    // Each squaring doubles the power, so this separates eigenvalues that differ by 10⁻⁹ of the largest.
    private const int Squarings = 34;

    /// <summary>The eigenvalue of least real part of the inverse of a matrix's leading block, and its unit vector; NaN if it is singular.</summary>
    public static (double Value, double[] Vector) LeastOfInverse(double[,] matrix, int size)
    {
        double[][] inverse = Inverse(matrix, size), power = new double[size][];
        double shift = 2 * Norm(inverse);
        for (int row = 0; row < size; row++)
        {
            power[row] = Array.ConvertAll(inverse[row], entry => -entry / shift);
            power[row][row] += 1;
        }

        for (int squaring = 0; squaring < Squarings; squaring++)
        {
            power = ScaledSquare(power);
        }

        double[] vector = Array.ConvertAll(power, row => row[0]);
        double length = Norm([vector]), value = 0;
        vector = Array.ConvertAll(vector, entry => entry / length);
        for (int row = 0; row < size; row++)
        {
            value += vector[row] * Sparse.VectorMath.Dot(inverse[row], vector);
        }

        return (value, vector);
    }

    private static double Norm(double[][] rows)
    {
        double squares = 0;
        foreach (double[] row in rows)
        {
            squares += Sparse.VectorMath.Dot(row, row);
        }

        return Math.Sqrt(squares);
    }

    private static double[][] ScaledSquare(double[][] matrix)
    {
        double scale = Math.Pow(Norm(matrix), -2);
        double[][] square = new double[matrix.Length][];
        for (int row = 0; row < matrix.Length; row++)
        {
            square[row] = new double[matrix.Length];
            for (int inner = 0; inner < matrix.Length; inner++)
            {
                Sparse.VectorMath.AddScaled(square[row], scale * matrix[row][inner], matrix[inner]);
            }
        }

        return square;
    }

    /// <summary>Gauss-Jordan elimination with row exchanges, on the matrix beside the identity.</summary>
    private static double[][] Inverse(double[,] matrix, int size)
    {
        double[][] rows = new double[size][];
        for (int row = 0; row < size; row++)
        {
            rows[row] = new double[2 * size];
            rows[row][size + row] = 1;
            for (int column = 0; column < size; column++)
            {
                rows[row][column] = matrix[row, column];
            }
        }

        for (int pivot = 0; pivot < size; pivot++)
        {
            for (int row = pivot + 1; row < size; row++)
            {
                (rows[pivot], rows[row]) = Math.Abs(rows[row][pivot]) > Math.Abs(rows[pivot][pivot]) ? (rows[row], rows[pivot]) : (rows[pivot], rows[row]);
            }

            double reciprocal = 1 / rows[pivot][pivot];
            rows[pivot] = Array.ConvertAll(rows[pivot], entry => reciprocal * entry);
            for (int row = 0; row < size; row++)
            {
                Sparse.VectorMath.AddScaled(rows[row], row == pivot ? 0 : -rows[row][pivot], rows[pivot]);
            }
        }

        return Array.ConvertAll(rows, row => row[size..]);
    }
}
