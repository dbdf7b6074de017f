using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>A mesh with the extent of its elements across the dimensions that it leaves out.</summary>
internal sealed class Domain(Mesh mesh, double[] sections, bool isAxisymmetric = false)
{
    public Mesh Mesh => mesh;

    public double[] Sections => sections;

    public bool IsAxisymmetric => isAxisymmetric;

    public Incidence Incidence => field ??= new(Mesh);

    /// <summary>The facets of the boundary.</summary>
    public BoundaryFacet[] Outer =>
        field ??= [
            .. MeshFacet
                .OnBoundary(Mesh)
                .Select(facet => new BoundaryFacet(this, facet.Element, facet.Side, facet.Nodes)),
        ];

    /// <summary>The thickness or area at a point of an element; in axisymmetry, the circumference.</summary>
    public double SectionAt(int element, Vector position) =>
        Sections[element] * (IsAxisymmetric ? 2 * Math.PI * position.X : 1);

    public Vector PositionAt(ReadOnlySpan<int> nodes, ReadOnlySpan<double> shares)
    {
        Vector position = default;
        for (int i = 0; i < nodes.Length; i++)
        {
            position += shares[i] * Vector.From(Mesh.PositionOf(nodes[i]));
        }

        return position;
    }
}

/// <summary>A part of the boundary.</summary>
/// <param name="Holds">It has every edge or face whose nodes pass this test, unless a limit cuts it.</param>
/// <param name="Covers">For the nodes of any other, a test of the positions on it that the part has; none if it has
/// none.</param>
/// <param name="Limits">Planes on which the part may end, so that no strip or gap between them is too narrow to be
/// found.</param>
internal sealed record BoundaryPart(
    Func<int[], bool> Holds,
    Func<int[], Func<Vector, bool>?>? Covers = null,
    AxisPlane[]? Limits = null
)
{
    /// <summary>The edges or faces whose nodes are all among these.</summary>
    public BoundaryPart(int[] nodes)
        : this(nodes.ToHashSet().IsSupersetOf) { }
}

/// <summary>The plane on which one coordinate has a value.</summary>
internal readonly record struct AxisPlane(int Axis, double Value);

/// <summary>An integration point on the boundary.</summary>
/// <param name="Facet">Its edge or face.</param>
/// <param name="Nodes">The nodes of that.</param>
/// <param name="Shares">Their shape functions.</param>
/// <param name="Position">Where it lies.</param>
/// <param name="Area">The area that it stands for, times the outward normal.</param>
internal sealed record BoundaryPoint(FacetId Facet, int[] Nodes, double[] Shares, Vector Position, Vector Area);

/// <summary>Integrates over parts of the boundary, which may end inside an edge or face.</summary>
internal static class Boundary
{
    // A piece under this share of its facet comes from the tolerance of a selection.
    private const double Sliver = 1e-5;

    // That tolerance, as a share of the body: a limit this near a facet's node does not cut it.
    private const double AtNode = 1e-6;

    // A selection such as y > 99.9 is meant for the top alone. What it catches round a corner, where normals differ by
    // over 30°, is left out if it is under these shares of its facet and of the body.
    private const double SmoothCosine = 0.866,
        SlackOfFacet = 0.25,
        SlackOfBody = 0.0101;

    /// <summary>
    /// The integration points of a part, with a three-point rule on so many panels along each direction of a facet.
    /// </summary>
    /// <exception cref="InputException">The part has no area.</exception>
    public static List<BoundaryPoint> Points(string name, Domain domain, BoundaryPart part, int panels)
    {
        var facets = domain.Outer.ToLookup(facet => part.Holds(facet.Nodes));
        var wholeAt = facets[true]
            .SelectMany(facet => facet.Nodes, (facet, node) => (facet, node))
            .ToLookup(pair => pair.node, pair => pair.facet);
        double extent = MeshGeometry.Extent(domain.Mesh.Coordinates, domain.Mesh.Dimension);
        List<BoundaryPoint> points = [];
        foreach (var facet in facets[true])
        {
            points.AddRange(facet.Points((LimitsOf(facet).Length > 0 ? Covered(facet) : null) ?? facet.Whole(panels)));
        }

        foreach (var facet in facets[false])
        {
            if (Covered(facet) is { } rule)
            {
                double share = facet.ShareOf(rule);
                double[] cosines =
                [
                    .. facet.Nodes.SelectMany(node => wholeAt[node]).Select(whole => whole.Normal.Dot(facet.Normal)),
                ];
                bool isSlack =
                    cosines.Length > 0
                    && cosines.Max() < SmoothCosine
                    && share <= SlackOfFacet
                    && share * facet.Size <= SlackOfBody * extent;
                points.AddRange(isSlack ? [] : facet.Points(rule));
            }
        }

        return points.Count > 0
            ? points
            : throw new InputException($"{name} acts on no edge or face: select a stretch of the boundary.");

        AxisPlane[] LimitsOf(BoundaryFacet facet) =>
            Array.FindAll(part.Limits ?? [], plane => facet.IsCutBy(plane, AtNode * extent));

        List<QuadraturePoint>? Covered(BoundaryFacet facet) =>
            part.Covers?.Invoke(facet.Nodes) is { } covers
            && facet.Part(covers, LimitsOf(facet), panels) is var rule
            && facet.ShareOf(rule) > Sliver
                ? rule
                : null;
    }
}
