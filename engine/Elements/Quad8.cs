namespace Ual.Engine.Elements;

/// <summary>
/// The serendipity quadrilateral. The plain one has the 2×2 rule of the paper, which leaves it an hourglass mode.
/// </summary>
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

    /// <summary>Eight points that are exact to the fifth degree.</summary>
    public override QuadraturePoint[] EnrichedQuadrature => field ??= Array.ConvertAll(Nodes, node =>
        {
            var (reach, weight) =
                node[0] * node[1] == 0 ? (Math.Sqrt(7.0 / 15), 40.0 / 49) : (Math.Sqrt(7.0 / 9), 9.0 / 49);
            return new QuadraturePoint([reach * node[0], reach * node[1]], weight);
        });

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

        public static int Modes => 0;

        public static bool IsRing => false;
    }

    public readonly struct Enriched : IShape
    {
        public static int Dimension => 2;

        public static int Nodes => 8;

        public static int Corners => 4;

        public static int Points => 8;

        public static int Modes => 0;

        public static bool IsRing => false;
    }
}
