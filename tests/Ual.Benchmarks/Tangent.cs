using Ual.Engine.Continuation;
using Ual.Engine.Sparse;

namespace Ual.Benchmarks;

/// <summary>The Jacobian of a plate that is softening.</summary>
internal sealed record Tangent(SparsePattern Pattern, double[] Values, double[] Positions)
{
    private const double LeastDamage = 0.8;

    /// <summary>Follows the path, in long steps, until a crack has formed at the notch.</summary>
    public static Tangent Of(CaseDefinition definition)
    {
        using var simulation = new Simulation(
            definition with
            {
                Solver = new AutoSolver(0.02),
            },
            Environment.ProcessorCount
        );
        _ = simulation.Run().First(state => state.Point.MaxDamage > LeastDamage);
        var (pattern, values) = simulation.Equations().Tangent.Matrix;
        return new(pattern, values, simulation.Equations().Model.FreePositions());
    }

    public double[] Times(double[] x)
    {
        double[] product = new double[Pattern.Size];
        for (int row = 0; row < product.Length; row++)
        {
            for (int entry = Pattern.RowStarts[row]; entry < Pattern.RowStarts[row + 1]; entry++)
            {
                product[row] += Values[entry] * x[Pattern.Columns[entry]];
            }
        }

        return product;
    }

    /// <summary>The same matrix by compressed columns, which for a symmetric pattern changes only the values.</summary>
    public double[] ValuesByColumns()
    {
        double[] values = new double[Values.Length];
        int[] next = [.. Pattern.RowStarts];
        for (int entry = 0; entry < values.Length; entry++)
        {
            values[next[Pattern.Columns[entry]]++] = Values[entry];
        }

        return values;
    }
}
