namespace Ual.Engine.Elements;

/// <summary>The serendipity quadrilateral, with the 2×2 rule that suits a linear nonlocal field.</summary>
internal sealed class Quad8 : ReferenceElement
{
    public override double[][] Nodes { get; } = [[-1, -1], [1, -1], [1, 1], [-1, 1], [0, -1], [1, 0], [0, 1], [-1, 0]];

    public override QuadraturePoint[] Quadrature { get; } = QuadraturePoint.Gauss(2, 2);

    public override int[][] Facets { get; } = [[0, 1, 4], [1, 2, 5], [2, 3, 6], [3, 0, 7]];

    public override int[] Mirror { get; } = [0, 3, 2, 1, 7, 6, 5, 4];

    public override ReferenceElement Linear => Of(Shape.Quad4);

    public override ReferenceElement Facet { get; } = new Line3();

    public override void Evaluate(ReadOnlySpan<double> point, Span<double> values, Span<double> derivatives)
    {
        Linear.Evaluate(point, values, derivatives);
        double r = point[0], s = point[1];
        for (int side = 4; side < 8; side++)
        {
            double a = Nodes[side][0], b = Nodes[side][1];
            double alongR = a == 0 ? 1 - (r * r) : (1 + (a * r)) / 2, slopeR = a == 0 ? -2 * r : a / 2;
            double alongS = b == 0 ? 1 - (s * s) : (1 + (b * s)) / 2, slopeS = b == 0 ? -2 * s : b / 2;
            values[side] = alongR * alongS;
            derivatives[2 * side] = slopeR * alongS;
            derivatives[(2 * side) + 1] = alongR * slopeS;

            // Each bilinear corner function gives up half of its two neighbouring bubbles.
            foreach (int corner in Facets[side - 4].AsSpan(0, 2))
            {
                values[corner] -= values[side] / 2;
                derivatives[2 * corner] -= derivatives[2 * side] / 2;
                derivatives[(2 * corner) + 1] -= derivatives[(2 * side) + 1] / 2;
            }
        }
    }

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 2;

        public static int Nodes => 8;

        public static int Corners => 4;

        public static int Points => 4;
    }
}
