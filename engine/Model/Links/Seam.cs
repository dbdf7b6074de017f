using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>
/// The points of a joint. Where nodes match they are the pairs of nodes, which keeps a stiff joint's traction from
/// swinging. Elsewhere each node of the finer side has the mean jump around it, a mortar rule that passes an even
/// traction on exactly.
/// </summary>
internal static class Seam
{
    // The nodes of neighbouring facets are one point if their normals agree this well.
    private const double SmoothCosine = 0.9;

    public static BoundaryFacet[] FacetsOf(Joint joint, Domain domain) =>
        [
            .. joint
                .Elements.Zip(joint.Sides)
                .Distinct()
                .Select(facet => new BoundaryFacet(
                    domain,
                    facet.First,
                    facet.Second,
                    MeshFacet.Of(domain.Mesh, facet.First, facet.Second).Nodes
                )),
        ];

    /// <exception cref="InputException">None of its faces lie against each other.</exception>
    public static IEnumerable<JointPoint> PointsOf(Joint joint, Problem problem)
    {
        var (mesh, facets) = (problem.Mesh, FacetsOf(joint, problem.Domain()));
        Overlap[] overlaps = [.. Overlap.Among(facets).SelectMany(some => some)];
        var rank = Ranks(facets);
        Part[] parts =
        [
            .. overlaps.SelectMany(overlap =>
                overlap.Partners() is { } partners
                    ? overlap.Own.Element < overlap.Other.Element
                        ? Matching(overlap.Own, partners)
                        : []
                    : rank(overlap.Own).CompareTo(rank(overlap.Other)) > 0
                        ? Mortar(overlap)
                        : []
            ),
        ];
        if (parts.Length == 0)
        {
            throw new InputException(
                $"'{joint.Name}' has no two faces that lie against each other and are free to part."
            );
        }

        double Depth(BoundaryFacet facet) =>
            MeshGeometry.Volume(mesh, facet.Element)
            / Math.Max(facet.Size, mesh.Dimension == 1 ? 1 : 0)
            / (mesh.Dimension == 3 ? facet.Size : 1);
        double depth = facets.Average(Depth),
            young = depth / facets.Average(facet => Depth(facet) / problem.MaterialOf(facet.Element).Young);
        double zone = joint.Law.Opening is { } curve
            ? young * curve.FractureEnergy / (curve.Strength * curve.Strength)
            : double.PositiveInfinity;
        var model = joint.Law.ModelFor(depth, young);
        return from node in parts.GroupBy(part => (part.Node, part.Partner))
            from side in node.GroupBy(part => node.First(first => first.Normal.Dot(part.Normal) > SmoothCosine))
            let area = side.Sum(part => part.Area)
            let normal = side.Aggregate(default(Vector), (sum, part) => sum + (part.Area * part.Normal))
            where area > 1e-9 * parts[0].Area
            select new JointPoint(
                joint,
                Vector.From(mesh.PositionOf(node.Key.Node)),
                1 / normal.Length * normal,
                [
                    .. side.SelectMany(
                        part => part.Jump,
                        (part, share) => share with { Share = share.Share * part.Area / area }
                    ),
                ],
                area,
                model
            )
            {
                Size = side.Max(part => part.Size),
                ProcessZone = zone,
            };
    }

    /// <summary>Orders the connected faces by how many facets they have.</summary>
    private static Func<BoundaryFacet, (int Count, int Face)> Ranks(BoundaryFacet[] facets)
    {
        var places = facets
            .SelectMany(facet => facet.Nodes)
            .Distinct()
            .Order()
            .Index()
            .ToDictionary(node => node.Item, node => node.Index);
        var faces = new DisjointSets(places.Count);
        Array.ForEach(facets, facet =>
            Array.ForEach(facet.Nodes, node => faces.Join(places[facet.Nodes[0]], places[node]))
        );
        int FaceOf(BoundaryFacet facet) => faces.Leader(places[facet.Nodes[0]]);
        var counts = facets.CountBy(FaceOf).ToDictionary();
        return facet => (counts[FaceOf(facet)], FaceOf(facet));
    }

    // A node that both faces share, as at a tip, has no jump.
    private static IEnumerable<Part> Matching(BoundaryFacet facet, int[] partners) =>
        from place in Enumerable.Range(0, partners.Length)
        let node = facet.Nodes[place]
        let area = facet
            .Points(facet.Whole(1))
            .Aggregate(default(Vector), (sum, point) => sum + (point.Shares[place] * point.Area))
        where node != partners[place] && area.Length > 0
        select new Part(
            node,
            partners[place],
            1 / area.Length * area,
            area.Length,
            facet.Size,
            [new(partners[place], 1), new(node, -1)]
        );

    private static IEnumerable<Part> Mortar(Overlap overlap)
    {
        var (own, other, normal) = (overlap.Own, overlap.Other, overlap.Own.Normal);
        foreach (var (position, weight) in overlap.Quadrature())
        {
            double[] near = own.SharesAt(position, normal),
                far = other.SharesAt(position, normal);
            NodeShare[] jump =
            [
                .. other.Nodes.Zip(far, (node, share) => new NodeShare(node, share)),
                .. own.Nodes.Zip(near, (node, share) => new NodeShare(node, -share)),
            ];

            // A quadratic edge's own functions are negative in places, so Bernstein's weigh its jump.
            double[] tests =
                own.Domain.Mesh.Dimension == 2 && near is [var first, var last, var middle]
                    ? [first + (middle / 4), last + (middle / 4), middle / 2]
                    : near;
            for (int place = 0; place < tests.Length; place++)
            {
                yield return new(
                    own.Nodes[place],
                    -1,
                    normal,
                    tests[place] * weight * own.Domain.SectionAt(own.Element, position),
                    own.Size,
                    jump
                );
            }
        }
    }

    /// <summary>What a piece of a facet adds to the point of one node.</summary>
    private sealed record Part(int Node, int Partner, Vector Normal, double Area, double Size, NodeShare[] Jump);
}
