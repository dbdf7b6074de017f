namespace Ual.Engine.Elements;

/// <summary>The quadratic triangle.</summary>
internal sealed class Tri6 : ReferenceElement
{
    public override double[][] Nodes { get; } = [[0, 0], [1, 0], [0, 1], [0.5, 0], [0.5, 0.5], [0, 0.5]];

    public override QuadraturePoint[] Quadrature { get; } = [new([1.0 / 6, 1.0 / 6], 1.0 / 6), new([2.0 / 3, 1.0 / 6], 1.0 / 6), new([1.0 / 6, 2.0 / 3], 1.0 / 6)];

    public override int[][] Facets { get; } = [[0, 1, 3], [1, 2, 4], [2, 0, 5]];

    public override int[] Mirror { get; } = [0, 2, 1, 5, 4, 3];

    public override ReferenceElement Linear => Of(Shape.Tri3);

    public override ReferenceElement Facet { get; } = new Line3();

    public override void Evaluate(ReadOnlySpan<double> point, Span<double> values, Span<double> derivatives)
    {
        Span<double> area = stackalloc double[3], slope = stackalloc double[6];
        Linear.Evaluate(point, area, slope);
        for (int corner = 0; corner < 3; corner++)
        {
            int next = (corner + 1) % 3;
            values[corner] = area[corner] * ((2 * area[corner]) - 1);
            values[corner + 3] = 4 * area[corner] * area[next];
            for (int axis = 0; axis < 2; axis++)
            {
                double own = slope[(2 * corner) + axis], following = slope[(2 * next) + axis];
                derivatives[(2 * corner) + axis] = ((4 * area[corner]) - 1) * own;
                derivatives[(2 * (corner + 3)) + axis] = 4 * ((own * area[next]) + (area[corner] * following));
            }
        }
    }

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 2;

        public static int Nodes => 6;

        public static int Corners => 3;

        public static int Points => 3;
    }
}
