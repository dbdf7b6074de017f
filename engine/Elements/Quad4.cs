namespace Ual.Engine.Elements;

/// <summary>The bilinear quadrilateral.</summary>
internal sealed class Quad4 : MultilinearElement
{
    public override double[][] Nodes { get; } =
    [
        [-1, -1],
        [1, -1],
        [1, 1],
        [-1, 1],
    ];

    public override QuadraturePoint[] Quadrature { get; } = QuadraturePoint.Gauss(2, 2);

    public override int[][] Facets { get; } =
    [
        [0, 1],
        [1, 2],
        [2, 3],
        [3, 0],
    ];

    public override int[] Mirror { get; } = [0, 3, 2, 1];

    public override ReferenceElement FacetAt(int side) => Of(Shape.Bar2);

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 2;

        public static int Nodes => 4;

        public static int Corners => 4;

        public static int Points => 4;

        public static int Modes => 0;

        public static bool IsRing => false;
    }

    public readonly struct Enriched : IShape
    {
        public static int Dimension => 2;

        public static int Nodes => 4;

        public static int Corners => 4;

        public static int Points => 4;

        public static int Modes => 2;

        public static bool IsRing => false;
    }
}
