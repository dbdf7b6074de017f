namespace Ual.Engine.Elements;

/// <summary>An integration point in natural coordinates.</summary>
internal sealed record QuadraturePoint(double[] Position, double Weight)
{
    /// <summary>The product Gauss rule on [−1, 1] in each dimension, with two or three points a side.</summary>
    public static QuadraturePoint[] Gauss(int order, int dimension)
    {
        double outer = Math.Sqrt(order == 2 ? 1.0 / 3 : 0.6);
        double[] positions = order == 2 ? [-outer, outer] : [-outer, 0, outer];
        double[] weights = order == 2 ? [1, 1] : [5.0 / 9, 8.0 / 9, 5.0 / 9];
        var points = new QuadraturePoint[(int)Math.Pow(order, dimension)];
        for (int index = 0; index < points.Length; index++)
        {
            double[] position = new double[dimension];
            double weight = 1;
            for (int axis = 0, rest = index; axis < dimension; axis++, rest /= order)
            {
                position[axis] = positions[rest % order];
                weight *= weights[rest % order];
            }

            points[index] = new(position, weight);
        }

        return points;
    }
}
