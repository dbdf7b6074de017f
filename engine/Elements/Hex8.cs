namespace Ual.Engine.Elements;

/// <summary>The trilinear hexahedron.</summary>
internal sealed class Hex8 : MultilinearElement
{
    public override double[][] Nodes { get; } =
    [
        [-1, -1, -1],
        [1, -1, -1],
        [1, 1, -1],
        [-1, 1, -1],
        [-1, -1, 1],
        [1, -1, 1],
        [1, 1, 1],
        [-1, 1, 1],
    ];

    public override QuadraturePoint[] Quadrature { get; } = QuadraturePoint.Gauss(2, 3);

    public override int[][] Facets { get; } =
    [
        [0, 3, 2, 1],
        [4, 5, 6, 7],
        [0, 1, 5, 4],
        [1, 2, 6, 5],
        [2, 3, 7, 6],
        [3, 0, 4, 7],
    ];

    public override int[] Mirror { get; } = [0, 3, 2, 1, 4, 7, 6, 5];

    public override ReferenceElement FacetAt(int side) => Of(Shape.Quad4);

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 3;

        public static int Nodes => 8;

        public static int Corners => 8;

        public static int Points => 8;

        public static int Modes => 0;

        public static bool IsRing => false;
    }

    public readonly struct Enriched : IShape
    {
        public static int Dimension => 3;

        public static int Nodes => 8;

        public static int Corners => 8;

        public static int Points => 8;

        public static int Modes => 3;

        public static bool IsRing => false;
    }
}
