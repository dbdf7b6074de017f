namespace Ual.Engine.Elements;

/// <summary>Least squares on the points of one element, by Gram and Schmidt.</summary>
internal static class Projection
{
    /// <summary>Leaves of some values what is orthogonal to some functions, which are so to each other.</summary>
    public static void RemoveFrom(double[] values, ReadOnlySpan<double[]> functions, double[] weights)
    {
        foreach (double[] function in functions)
        {
            double along = 0,
                norm = 0;
            for (int point = 0; point < weights.Length; point++)
            {
                along += weights[point] * function[point] * values[point];
                norm += weights[point] * function[point] * function[point];
            }

            Sparse.VectorMath.AddScaled(values, -along / norm, function);
        }
    }

    /// <summary>
    /// For each point of a rule, what its value adds at each node to the best fit by the corners' functions. A single
    /// point gives a constant.
    /// </summary>
    public static double[][] ToNodes(ReferenceElement reference, QuadraturePoint[] rule)
    {
        double[] weights = new double[rule.Length];
        double[][] functions = new double[rule.Length == 1 ? 1 : reference.Linear.NodeCount][],
            shares = new double[rule.Length][];
        for (int corner = 0; corner < functions.Length; corner++)
        {
            // The nodes follow the points, and have no weight.
            double[] function = functions[corner] = new double[rule.Length + reference.NodeCount];
            for (int i = 0; i < function.Length; i++)
            {
                double[] at = i < rule.Length ? rule[i].Position : reference.Nodes[i - rule.Length];
                function[i] = rule.Length == 1 ? 1 : reference.Linear.SharesAt(at)[corner];
            }
        }

        for (int point = 0; point < rule.Length; point++)
        {
            weights[point] = rule[point].Weight;
        }

        for (int corner = 1; corner < functions.Length; corner++)
        {
            RemoveFrom(functions[corner], functions.AsSpan(0, corner), weights);
        }

        for (int point = 0; point < rule.Length; point++)
        {
            double[] rest = new double[functions[0].Length];
            rest[point] = -1;
            RemoveFrom(rest, functions, weights);
            shares[point] = rest[rule.Length..];
        }

        return shares;
    }
}
