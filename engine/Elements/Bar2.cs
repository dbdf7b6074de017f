namespace Ual.Engine.Elements;

/// <summary>The two-node bar. One point integrates it, the nonlocal NᵀN term too, as in the paper.</summary>
internal sealed class Bar2 : MultilinearElement
{
    public override double[][] Nodes { get; } =
    [
        [-1],
        [1],
    ];

    public override QuadraturePoint[] Quadrature { get; } = [new([0], 2)];

    public override int[][] Facets { get; } =
    [
        [0],
        [1],
    ];

    public override int[] Mirror { get; } = [1, 0];

    public readonly struct Sizes : IShape
    {
        public static int Dimension => 1;

        public static int Nodes => 2;

        public static int Corners => 2;

        public static int Points => 1;

        public static int Modes => 0;

        public static bool IsRing => false;
    }
}
