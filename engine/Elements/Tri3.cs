namespace Ual.Engine.Elements;

/// <summary>The constant-strain triangle.</summary>
internal sealed class Tri3 : SimplexElement
{
    public override double[][] Nodes { get; } =
    [
        [0, 0],
        [1, 0],
        [0, 1],
    ];

    public override QuadraturePoint[] Quadrature { get; } = [new([1.0 / 3, 1.0 / 3], 0.5)];

    public override int[][] Facets { get; } =
    [
        [0, 1],
        [1, 2],
        [2, 0],
    ];

    public override int[] Mirror { get; } = [0, 2, 1];

    public override QuadraturePoint[] EnrichedQuadrature => Of(Shape.Tri6).Quadrature;

    public override int[] BubbleSides { get; } = [0, 1, 2];

    public override double Mode(int mode, double[] point)
    {
        double[] shares = SharesAt(point);
        return 6 * shares[Facets[mode][0]] * shares[Facets[mode][1]];
    }

    public override ReferenceElement FacetAt(int side) => Of(Shape.Bar2);

    public override double[][][][] Halvings() =>
        [
            [.. CornerChildren(), [Midway(0, 1), Midway(1, 2), Midway(2, 0)]],
        ];

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 2;

        public static int Nodes => 3;

        public static int Corners => 3;

        public static int Points => 1;

        public static int Modes => 0;

        public static bool IsRing => false;
    }

    public readonly struct Enriched : IShape
    {
        public static int Dimension => 2;

        public static int Nodes => 3;

        public static int Corners => 3;

        public static int Points => 3;

        public static int Modes => 3;

        public static bool IsRing => false;
    }
}
