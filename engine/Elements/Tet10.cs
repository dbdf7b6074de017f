namespace Ual.Engine.Elements;

/// <summary>The quadratic tetrahedron.</summary>
internal sealed class Tet10 : QuadraticElement
{
    private static readonly Tet4 Corners = new();
    private static readonly int[][] Sides =
    [
        [0, 1, 4],
        [1, 2, 5],
        [2, 0, 6],
        [0, 3, 7],
        [1, 3, 8],
        [2, 3, 9],
    ];

    public override double[][] Nodes { get; } = WithMiddles(Corners.Nodes, Sides);

    public override QuadraturePoint[] Quadrature { get; } =
        Array.ConvertAll(Corners.Nodes, corner => new QuadraturePoint(
            Array.ConvertAll(corner, at => (5 - Math.Sqrt(5) + (4 * Math.Sqrt(5) * at)) / 20),
            1.0 / 24
        ));

    public override int[][] Facets { get; } = FacetsOf(Corners, Sides);

    public override int[] Mirror { get; } = MirrorOf(Corners, Sides);

    public override int[][] Edges => Sides;

    public override ReferenceElement Linear => Of(Shape.Tet4);

    public override ReferenceElement FacetAt(int side) => Of(Shape.Tri6);

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 3;

        public static int Nodes => 10;

        public static int Corners => 4;

        public static int Points => 4;

        public static int Modes => 0;

        public static bool IsRing => false;
    }
}
