namespace Ual.Engine.Elements;

/// <summary>The constant-strain tetrahedron.</summary>
internal sealed class Tet4 : SimplexElement
{
    public override double[][] Nodes { get; } =
    [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
    ];

    public override QuadraturePoint[] Quadrature { get; } = [new([0.25, 0.25, 0.25], 1.0 / 6)];

    public override int[][] Facets { get; } =
    [
        [0, 2, 1],
        [0, 1, 3],
        [1, 2, 3],
        [0, 3, 2],
    ];

    public override int[] Mirror { get; } = [0, 2, 1, 3];

    public override QuadraturePoint[] EnrichedQuadrature => Of(Shape.Tet10).Quadrature;

    public override int[] BubbleSides { get; } = [0, 1, 2, 3];

    // The conforming bubble is cubic, and would need more than four points.
    public override double Mode(int mode, double[] point)
    {
        double[] shares = SharesAt(point);
        var (a, b, c) = (shares[Facets[mode][0]], shares[Facets[mode][1]], shares[Facets[mode][2]]);
        return (4 * ((a * b) + (b * c) + (c * a))) - (2 * (a + b + c) * (1 - a - b - c));
    }

    public override ReferenceElement FacetAt(int side) => Of(Shape.Tri3);

    /// <summary>The corners leave an octahedron, which splits round any of its three diagonals.</summary>
    public override double[][][][] Halvings() => [Around(0, 1, 2, 3), Around(0, 2, 1, 3), Around(0, 3, 1, 2)];

    private double[][][] Around(int a, int b, int c, int d)
    {
        double[][] ring = [Midway(a, c), Midway(a, d), Midway(b, d), Midway(b, c)];
        return
        [
            .. CornerChildren(),
            .. ring.Select((corner, i) => (double[][])[Midway(a, b), Midway(c, d), corner, ring[(i + 1) % 4]]),
        ];
    }

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 3;

        public static int Nodes => 4;

        public static int Corners => 4;

        public static int Points => 1;

        public static int Modes => 0;

        public static bool IsRing => false;
    }

    public readonly struct Enriched : IShape
    {
        public static int Dimension => 3;

        public static int Nodes => 4;

        public static int Corners => 4;

        public static int Points => 4;

        public static int Modes => 4;

        public static bool IsRing => false;
    }
}
