namespace Ual.Engine.Elements;

/// <summary>An integration point in natural coordinates.</summary>
internal sealed record QuadraturePoint(double[] Position, double Weight)
{
    /// <summary>The product Gauss rule on [−1, 1] in each dimension, with two to four points a side.</summary>
    public static QuadraturePoint[] Gauss(int order, int dimension)
    {
        double outer = Math.Sqrt(
            order switch
            {
                2 => 1.0 / 3,
                3 => 0.6,
                _ => (3 + Math.Sqrt(4.8)) / 7,
            }
        );
        double inner = Math.Sqrt((3 - Math.Sqrt(4.8)) / 7),
            light = 0.5 - (Math.Sqrt(30) / 36);
        double[] positions = order switch
        {
            2 => [-outer, outer],
            3 => [-outer, 0, outer],
            _ => [-outer, -inner, inner, outer],
        };
        double[] weights = order switch
        {
            2 => [1, 1],
            3 => [5.0 / 9, 8.0 / 9, 5.0 / 9],
            _ => [light, 1 - light, 1 - light, light],
        };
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
