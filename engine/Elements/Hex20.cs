namespace Ual.Engine.Elements;

/// <summary>
/// The serendipity hexahedron, with Irons' rule of 14 points. With 2×2×2, a beam of one layer would have modes without
/// energy.
/// </summary>
internal sealed class Hex20 : QuadraticElement
{
    private static readonly Hex8 Corners = new();

    private static readonly int[][] Sides =
    [
        [0, 1, 8],
        [1, 2, 9],
        [2, 3, 10],
        [3, 0, 11],
        [4, 5, 12],
        [5, 6, 13],
        [6, 7, 14],
        [7, 4, 15],
        [0, 4, 16],
        [1, 5, 17],
        [2, 6, 18],
        [3, 7, 19],
    ];

    public override double[][] Nodes { get; } = WithMiddles(Corners.Nodes, Sides);

    public override QuadraturePoint[] Quadrature { get; } =
    [
        .. Corners.Nodes.Select(corner => new QuadraturePoint(
            Array.ConvertAll(corner, at => at * Math.Sqrt(19.0 / 33)),
            121.0 / 361
        )),
        .. Corners.Facets.Select(face => new QuadraturePoint(
            Array.ConvertAll(CentreOf(Corners.Nodes, face), at => at * Math.Sqrt(19.0 / 30)),
            320.0 / 361
        )),
    ];

    public override int[][] Facets { get; } = FacetsOf(Corners, Sides);

    public override int[] Mirror { get; } = MirrorOf(Corners, Sides);

    public override int[][] Edges => Sides;

    public override ReferenceElement Linear => Of(Shape.Hex8);

    public override ReferenceElement FacetAt(int side) => Of(Shape.Quad8);

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 3;

        public static int Nodes => 20;

        public static int Corners => 8;

        public static int Points => 14;

        public static int Modes => 0;

        public static bool IsRing => false;
    }
}
