namespace Ual.Engine.Elements;

/// <summary>The quadratic triangle.</summary>
internal sealed class Tri6 : QuadraticElement
{
    public override double[][] Nodes { get; } =
    [
        [0, 0],
        [1, 0],
        [0, 1],
        [0.5, 0],
        [0.5, 0.5],
        [0, 0.5],
    ];

    public override QuadraturePoint[] Quadrature { get; } =
    [new([1.0 / 6, 1.0 / 6], 1.0 / 6), new([2.0 / 3, 1.0 / 6], 1.0 / 6), new([1.0 / 6, 2.0 / 3], 1.0 / 6)];

    public override int[][] Facets { get; } =
    [
        [0, 1, 3],
        [1, 2, 4],
        [2, 0, 5],
    ];

    public override int[] Mirror { get; } = [0, 2, 1, 5, 4, 3];

    public override ReferenceElement Linear => Of(Shape.Tri3);

    public override int[][] Edges => Facets;

    public override ReferenceElement FacetAt(int side) => Line3.Shared;

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 2;

        public static int Nodes => 6;

        public static int Corners => 3;

        public static int Points => 3;

        public static int Modes => 0;

        public static bool IsRing => false;
    }
}
