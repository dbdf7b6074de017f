namespace Ual.Engine.Elements;

/// <summary>The linear triangle swept along a line.</summary>
internal sealed class Wedge6 : ReferenceElement
{
    public override double[][] Nodes { get; } =
    [
        [0, 0, -1],
        [1, 0, -1],
        [0, 1, -1],
        [0, 0, 1],
        [1, 0, 1],
        [0, 1, 1],
    ];

    public override QuadraturePoint[] Quadrature { get; } =
    [
        .. from level in QuadraturePoint.Gauss(2, 1)
        from point in new Tri6().Quadrature
        select new QuadraturePoint([.. point.Position, .. level.Position], point.Weight * level.Weight),
    ];

    public override int[][] Facets { get; } =
    [
        [0, 2, 1],
        [3, 4, 5],
        [0, 1, 4, 3],
        [1, 2, 5, 4],
        [2, 0, 3, 5],
    ];

    public override int[] Mirror { get; } = [0, 2, 1, 3, 5, 4];

    public override int[] BubbleSides { get; } = [2, 3, 4];

    public override double Mode(int mode, double[] point) =>
        1.5 * (1 - (point[2] * point[2])) * Of(Shape.Tri3).Mode(mode, point[..2]);

    public override ReferenceElement FacetAt(int side) => Of(side < 2 ? Shape.Tri3 : Shape.Quad4);

    public override void Evaluate(ReadOnlySpan<double> point, Span<double> values, Span<double> derivatives)
    {
        Span<double> area = stackalloc double[3],
            slope = stackalloc double[6];
        Of(Shape.Tri3).Evaluate(point[..2], area, slope);
        for (int node = 0; node < NodeCount; node++)
        {
            var (corner, level) = (node % 3, (1 + (Nodes[node][2] * point[2])) / 2);
            values[node] = area[corner] * level;
            new Vector(
                slope[2 * corner] * level,
                slope[(2 * corner) + 1] * level,
                area[corner] * Nodes[node][2] / 2
            ).CopyTo(derivatives.Slice(3 * node, 3));
        }
    }

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 3;

        public static int Nodes => 6;

        public static int Corners => 6;

        public static int Points => 6;

        public static int Modes => 0;

        public static bool IsRing => false;
    }

    public readonly struct Enriched : IShape
    {
        public static int Dimension => 3;

        public static int Nodes => 6;

        public static int Corners => 6;

        public static int Points => 6;

        public static int Modes => 3;

        public static bool IsRing => false;
    }
}
