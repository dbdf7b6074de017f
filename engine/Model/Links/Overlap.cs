using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>
/// The part of one facet of the boundary that another lies against, seen along the first one's normal.
/// </summary>
/// <param name="Own">The first.</param>
/// <param name="Other">The other.</param>
/// <param name="Outline">The ends or corners of that part.</param>
/// <param name="Gap">How far the other lies in front of it.</param>
internal sealed record Overlap(BoundaryFacet Own, BoundaryFacet Other, Vector[] Outline, double Gap)
{
    // Normals further apart than this belong to a corner or a notch.
    private const double OpposedCosine = -0.9;

    // Positions within this share of a facet coincide.
    private const double Tolerance = 1e-6;

    // Faces may lie this share of a facet apart, as across a layer of cohesive elements, or along a curve that each
    // side has meshed for itself.
    private const double WidestGap = 0.5,
        Unevenness = 0.1;

    private static readonly QuadraturePoint[] OnLinear = QuadraturePoint.Gauss(3, 2),
        OnQuadratic = QuadraturePoint.Gauss(4, 2);

    /// <summary>
    /// What lies against each of some facets, among them. Beyond a thin layer, only the nearest count.
    /// </summary>
    /// <param name="facets">The facets.</param>
    /// <param name="acrossGaps">Whether one that nothing lies against takes what it faces, however far off.</param>
    public static Overlap[][] Among(BoundaryFacet[] facets, bool acrossGaps = false)
    {
        var boxes = Array.ConvertAll(facets, facet =>
            Box.Around(facet.Domain.Mesh, facet.Nodes).Widened(WidestGap / 2)
        );
        var (grid, normals) = (new BoxGrid(boxes), Array.ConvertAll(facets, facet => facet.Normal));
        double extent = acrossGaps
            ? Box.Around(facets[0].Domain.Mesh, [.. facets.SelectMany(facet => facet.Nodes)]).Size
            : 0;
        Overlap[] Within(int index, double reach)
        {
            var (own, (low, high)) = (facets[index], boxes[index]);
            var swept = new Box(
                Box.Between(low, low + (reach * normals[index])).Low,
                Box.Between(high, high + (reach * normals[index])).High
            );
            return
            [
                .. grid.Meeting(swept)
                    .Where(other =>
                        normals[index].Dot(normals[other]) < OpposedCosine && facets[other].Element != own.Element
                    )
                    .Select(other => Of(own, facets[other], reach))
                    .OfType<Overlap>(),
            ];
        }

        return
        [
            .. facets.Select(
                (own, index) =>
                {
                    var all = Within(index, 0);
                    for (double reach = own.Size; all.Length == 0 && reach > 0 && reach < 2 * extent; reach *= 2)
                    {
                        all = Within(index, reach);
                    }

                    // What is found first may be only a part of what it faces.
                    all =
                        acrossGaps && all.Any(overlap => overlap.Gap > Unevenness * own.Size)
                            ? Within(index, 2 * all.Max(overlap => overlap.Gap))
                            : all;
                    double nearest = all.Length > 0 ? all.Min(overlap => Math.Abs(overlap.Gap)) : 0;
                    double slack =
                        nearest <= Tolerance * own.Size && all.Any(IsWhole) ? Tolerance
                        : acrossGaps ? WidestGap
                        : Unevenness;
                    return Array.FindAll(all, overlap => Math.Abs(overlap.Gap) <= nearest + (slack * own.Size));
                }
            ),
        ];

        static bool IsWhole(Overlap overlap) => overlap.Partners() is not null;
    }

    /// <summary>
    /// For each node of the first facet, the one that lies against it; none if the nodes do not match.
    /// </summary>
    public int[]? Partners()
    {
        var (mesh, normal, size) = (Own.Domain.Mesh, Own.Normal, Own.Size);
        int[] partners = Array.ConvertAll(Own.Nodes, node =>
            Array.FindIndex(Other.Nodes, other =>
                (Vector.From(mesh.PositionOf(other)) - Vector.From(mesh.PositionOf(node))).Cross(normal).Length
                <= Tolerance * size
            )
        );
        return Own.Nodes.Length == Other.Nodes.Length && !partners.Contains(-1)
            ? Array.ConvertAll(partners, place => Other.Nodes[place])
            : null;
    }

    /// <summary>Whether the two lie in one plane.</summary>
    public bool IsFlush => Math.Abs(Gap) <= Tolerance * Own.Size && Own.Normal.Cross(Other.Normal).Length <= Tolerance;

    /// <summary>Whether a position on the first facet lies in it.</summary>
    public bool Holds(Vector position)
    {
        var normal = Own.Normal;
        Vector Inwards(Vector side) => Outline.Length == 2 ? side : normal.Cross(side);
        double[] sides =
        [
            .. Outline.Select(
                (corner, i) => (position - corner).Dot(Inwards(Outline[(i + 1) % Outline.Length] - corner))
            ),
        ];
        double rounding = 1e-12 * Own.Size * Own.Size;
        return Array.TrueForAll(sides, side => side >= -rounding) || Array.TrueForAll(sides, side => side <= rounding);
    }

    /// <summary>
    /// Positions with the length or area that each stands for, exact for the product of two shape functions of
    /// undistorted facets.
    /// </summary>
    public IEnumerable<(Vector Position, double Weight)> Quadrature()
    {
        if (Own.Domain.Mesh.Dimension == 2 && Outline is [var start, var end])
        {
            return QuadraturePoint
                .Gauss(3, 1)
                .Select(point =>
                    (start + ((1 + point.Position[0]) / 2 * (end - start)), point.Weight * (end - start).Length / 2)
                );
        }

        // Gauss' rule on a square, with one side collapsed to a corner of each triangle.
        return from corner in Enumerable.Range(2, Math.Max(Outline.Length - 2, 0))
            let first = Outline[corner - 1] - Outline[0]
            let second = Outline[corner] - Outline[0]
            from point in Own.Nodes.Length + Other.Nodes.Length > 8 ? OnQuadratic : OnLinear
            let reach = (1 + point.Position[0]) / 2
            select (
                Outline[0] + (reach * (first + ((1 + point.Position[1]) / 2 * (second - first)))),
                point.Weight * reach * first.Cross(second).Length / 4
            );
    }

    private static Overlap? Of(BoundaryFacet own, BoundaryFacet other, double reach)
    {
        var (mesh, normal) = (own.Domain.Mesh, own.Normal);
        Vector[] CornersOf(BoundaryFacet facet) =>
            Array.ConvertAll(new MeshFacet(facet.Element, facet.Side, facet.Nodes).Corners(mesh), node =>
                Vector.From(mesh.PositionOf(node))
            );
        Vector[] corners = CornersOf(own),
            outline = CornersOf(other);
        for (int i = 0; i < corners.Length && corners.Length > 1; i++)
        {
            var side = corners[(i + 1) % corners.Length] - corners[i];
            outline = Clip(outline, corners[i], corners.Length == 2 ? side : normal.Cross(side));
        }

        var centre = 1.0 / corners.Length * corners.Aggregate((sum, corner) => sum + corner);
        double gap = outline.Length > 0 ? outline.Average(corner => (corner - centre).Dot(normal)) : 0,
            size = Math.Max(own.Size, other.Size);
        var overlap = new Overlap(
            own,
            other,
            Array.ConvertAll(outline, corner => corner - ((corner - centre).Dot(normal) * normal)),
            gap
        );
        bool hasArea =
            corners.Length == 1
            || overlap.Quadrature().Sum(point => point.Weight) > Tolerance * Math.Pow(own.Size, mesh.Dimension - 1);
        return hasArea && gap <= reach + (WidestGap * size) && gap >= -Unevenness * size ? overlap : null;
    }

    /// <summary>The part of a line or convex polygon that lies on the inner side of a plane.</summary>
    private static Vector[] Clip(Vector[] outline, Vector origin, Vector inwards)
    {
        List<Vector> kept = [];
        for (int i = 0; i < outline.Length; i++)
        {
            Vector from = outline[i],
                to = outline[(i + 1) % outline.Length];
            double here = (from - origin).Dot(inwards),
                there = (to - origin).Dot(inwards);
            kept.AddRange(here >= 0 ? [from] : []);
            kept.AddRange(
                here * there < 0 && (outline.Length > 2 || i == 0) ? [from + (here / (here - there) * (to - from))] : []
            );
        }

        return [.. kept];
    }
}
