using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>An end of a bar, an edge of a plate or a face of a solid.</summary>
internal sealed record BoundaryFacet(Domain Domain, int Element, int Side, int[] Nodes)
{
    public Vector Normal => Map(Centre) is var (_, _, area) ? 1 / area.Length * area : default;

    public double Size =>
        MeshGeometry.Extent(Domain.Mesh.Gather(Nodes, new double[3 * Nodes.Length]), Domain.Mesh.Dimension);

    /// <summary>The length or area that its corners span; 1 for an end.</summary>
    public double Area => new MeshFacet(Element, Side, Nodes).Area(Domain.Mesh).Length;

    public Vector Middle => Map(Centre).Position;

    public ReferenceElement? Reference => ReferenceElement.Of(Domain.Mesh.Shapes[Element]).FacetAt(Side);

    private double[] Centre => Reference?.Centre() ?? [];

    public bool IsCutBy(AxisPlane plane, double margin) =>
        Nodes.Any(node => Beyond(plane, node) > margin) && Nodes.Any(node => Beyond(plane, node) < -margin);

    public List<QuadraturePoint> Whole(int panels) =>
        Reference is { } shape ? PartialQuadrature.Over(shape, null, panels) : [new([], 1)];

    public List<QuadraturePoint> Part(Func<Vector, bool> covers, AxisPlane[] limits, int panels)
    {
        Func<double[], double> DistanceFrom(AxisPlane plane) => at => Map(at).Position[plane.Axis] - plane.Value;
        return Reference is { } shape
            ? PartialQuadrature.Over(
                shape,
                new(at => covers(Map(at).Position), [.. limits.Select(DistanceFrom)]),
                panels
            )
            : [];
    }

    public double ShareOf(List<QuadraturePoint> rule) =>
        rule.Sum(point => point.Weight) / (Reference?.Quadrature.Sum(point => point.Weight) ?? 1);

    public IEnumerable<BoundaryPoint> Points(List<QuadraturePoint> rule) =>
        from point in rule
        let mapped = Map(point.Position)
        select new BoundaryPoint(
            new(Element, Side),
            Nodes,
            mapped.Shares,
            mapped.Position,
            point.Weight * Domain.SectionAt(Element, mapped.Position) * mapped.Area
        );

    /// <summary>The shape functions where a position falls on the facet, seen along a direction.</summary>
    public double[] SharesAt(Vector position, Vector direction)
    {
        double[] natural = Centre;
        for (int iteration = 0; iteration < 12 && natural.Length > 0; iteration++)
        {
            // The map is at most quadratic along each coordinate, so a central difference is its derivative.
            Vector Tangent(int axis) => 0.5 * (At(Vector.Along(axis)) - At(-1 * Vector.Along(axis)));
            Vector miss = position - At(default),
                along = Tangent(0),
                across = natural.Length > 1 ? Tangent(1) : Vector.Along(2);
            double area = along.Cross(across).Dot(direction);
            (
                Vector.From(natural)
                + (1 / area * new Vector(miss.Cross(across).Dot(direction), along.Cross(miss).Dot(direction), 0))
            ).CopyTo(natural);
        }

        return Map(natural).Shares;

        Vector At(Vector offset) => Map([.. natural.Select((coordinate, axis) => coordinate + offset[axis])]).Position;
    }

    private double Beyond(AxisPlane plane, int node) =>
        Vector.From(Domain.Mesh.PositionOf(node))[plane.Axis] - plane.Value;

    private (double[] Shares, Vector Position, Vector Area) Map(double[] natural)
    {
        if (Reference is not { } shape)
        {
            return ([1], Domain.PositionAt(Nodes, [1]), new(Side == 0 ? -1 : 1, 0, 0));
        }

        double[] shares = new double[Nodes.Length];
        Span<double> derivatives = stackalloc double[Nodes.Length * shape.Dimension];
        shape.Evaluate(natural, shares, derivatives);
        Vector along = default,
            across = new(0, 0, shape.Dimension == 1 ? 1 : 0);
        for (int i = 0; i < Nodes.Length; i++)
        {
            var derivative = Vector.From(derivatives.Slice(i * shape.Dimension, shape.Dimension));
            var offset = Vector.From(Domain.Mesh.PositionOf(Nodes[i])) - Vector.From(Domain.Mesh.PositionOf(Nodes[0]));
            (along, across) = (along + (derivative.X * offset), across + (derivative.Y * offset));
        }

        return (shares, Domain.PositionAt(Nodes, shares), along.Cross(across));
    }
}
