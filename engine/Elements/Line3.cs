namespace Ual.Engine.Elements;

/// <summary>The curved edge of a quadratic element, on which tractions act.</summary>
internal sealed class Line3 : ReferenceElement
{
    public static Line3 Shared { get; } = new();

    public override double[][] Nodes { get; } =
    [
        [-1],
        [1],
        [0],
    ];

    public override QuadraturePoint[] Quadrature { get; } = QuadraturePoint.Gauss(3, 1);

    public override int[][] Facets { get; } =
    [
        [0],
        [1],
    ];

    public override int[] Mirror { get; } = [1, 0, 2];

    public override void Evaluate(ReadOnlySpan<double> point, Span<double> values, Span<double> derivatives)
    {
        double r = point[0];
        (values[0], values[1], values[2]) = (r * (r - 1) / 2, r * (r + 1) / 2, 1 - (r * r));
        (derivatives[0], derivatives[1], derivatives[2]) = (r - 0.5, r + 0.5, -2 * r);
    }
}
