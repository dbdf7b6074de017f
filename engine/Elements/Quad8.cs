namespace Ual.Engine.Elements;

/// <summary>The serendipity quadrilateral, with the 2×2 rule that suits a linear nonlocal field.</summary>
internal sealed class Quad8 : QuadraticElement
{
    public override double[][] Nodes { get; } =
    [
        [-1, -1],
        [1, -1],
        [1, 1],
        [-1, 1],
        [0, -1],
        [1, 0],
        [0, 1],
        [-1, 0],
    ];

    public override QuadraturePoint[] Quadrature { get; } = QuadraturePoint.Gauss(2, 2);

    public override int[][] Facets { get; } =
    [
        [0, 1, 4],
        [1, 2, 5],
        [2, 3, 6],
        [3, 0, 7],
    ];

    public override int[] Mirror { get; } = [0, 3, 2, 1, 7, 6, 5, 4];

    public override ReferenceElement Linear => Of(Shape.Quad4);

    public override int[][] Edges => Facets;

    public override ReferenceElement FacetAt(int side) => Line3.Shared;

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 2;

        public static int Nodes => 8;

        public static int Corners => 4;

        public static int Points => 4;

        public static bool IsRing => false;
    }
}
