using Ual.Engine.Elements;
using Ual.Engine.Materials;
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

    // Facets that meet on a curve miss a little of each other, and are still covered from this share on.
    private const double Whole = 0.99;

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

    /// <summary>A part of the boundary less what joints cover of it.</summary>
    public static BoundaryPart Bare(BoundaryPart part, IEnumerable<Joint> joints, Domain domain)
    {
        var covered = joints
            .Where(joint => !joint.IsSlit)
            .SelectMany(joint => Overlap.Among(FacetsOf(joint, domain)))
            .Where(some => some.Length > 0)
            .DistinctBy(some => new NodeGroup(some[0].Own.Nodes))
            .ToDictionary(some => new NodeGroup(some[0].Own.Nodes));
        Func<Vector, bool>? Covers(int[] nodes)
        {
            var selected = part.Covers?.Invoke(nodes);
            if (!covered.TryGetValue(new(nodes), out var overlaps))
            {
                return selected;
            }

            selected ??= part.Holds(nodes) ? _ => true : null;
            bool isBare =
                overlaps.Sum(overlap => overlap.Quadrature().Sum(point => point.Weight))
                < (Array.TrueForAll(overlaps, overlap => overlap.IsFlush) ? 1 - 1e-9 : Whole) * overlaps[0].Own.Area;
            return selected is null || !isBare || nodes.Length == 1
                ? null
                : at => selected(at) && !Array.Exists(overlaps, overlap => overlap.Holds(at));
        }

        return covered.Count == 0
            ? part
            : new(nodes => !covered.ContainsKey(new(nodes)) && part.Holds(nodes), Covers, part.Limits);
    }

    /// <exception cref="InputException">None of its faces lie against each other.</exception>
    public static IEnumerable<JointPoint> PointsOf(Joint joint, Problem problem)
    {
        var (mesh, facets) = (problem.Mesh, FacetsOf(joint, problem.Domain()));
        var gaps = joint is { Law.Bond: Bond.Contact, IsSlit: false } ? new Gaps(facets) : null;
        Overlap[] overlaps = [.. Overlap.Among(facets, acrossGaps: gaps is not null).SelectMany(some => some)];
        var isFiner = Finer(facets, overlaps);
        Part[] parts =
        [
            .. overlaps.SelectMany(overlap =>
                overlap.Partners() is { } partners
                    ? overlap.Own.Element < overlap.Other.Element
                        ? Matching(overlap, partners)
                        : []
                    : isFiner(overlap)
                        ? Mortar(overlap)
                        : []
            ),
        ];
        if (parts.Length == 0)
        {
            return joint.IsSlit
                ? []
                : throw new InputException(
                    $"'{joint.Name}' has no two faces that lie against each other and are free to part."
                );
        }

        double Depth(BoundaryFacet facet) => MeshGeometry.Volume(mesh, facet.Element) / facet.Area;
        double depth = facets.Average(Depth),
            young = depth / facets.Average(facet => Depth(facet) / problem.MaterialOf(facet.Element).Young);
        double zone = joint.Law.Opening is { } curve
            ? young * curve.FractureEnergy / (curve.Strength * curve.Strength)
            : double.PositiveInfinity;
        var model = joint.Law.ModelFor(depth, young, joint.IsSlit);
        double leastArea = 1e-9 * parts.Max(part => part.Area);

        // A tie passes an even stress on exactly only if its traction may jump at each kink.
        double CosineAt(IEnumerable<Part> node) =>
            joint.Law.Bond == Bond.Perfect && node.All(part => part.Partner < 0 && part.Overlap.IsFlush)
                ? 1 - 1e-12
                : SmoothCosine;
        return from pair in parts.GroupBy(part =>
                (Math.Max(part.Node, part.Partner), Math.Min(part.Node, part.Partner))
            )
            let node = pair.Select(part => part.SeenAs(pair.First())).ToArray()
            let cosine = CosineAt(node)
            from side in node.GroupBy(part => node.First(first => first.Normal.Dot(part.Normal) > cosine))
            let area = side.Sum(part => part.Area)
            where area > leastArea
            let position = Vector.From(mesh.PositionOf(side.First().Node))
            let normal = side.Aggregate(default(Vector), (sum, part) => sum + (part.Area * part.Normal)).Unit
            let size = side.Max(part => part.Size)
            select new JointPoint(
                joint,
                position,
                normal,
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
                Size = size,
                ProcessZone = zone,
                Gap = gaps?.From(
                    position,
                    normal,
                    mesh.Dimension == 1 ? depth : size,
                    side.Select(part => part.Other).Distinct()
                )
                    ?? 0,
            };
    }

    /// <summary>
    /// Whether an overlap's first facet lies on the more finely meshed of two connected faces, or is the smaller on
    /// one.
    /// </summary>
    private static Func<Overlap, bool> Finer(BoundaryFacet[] facets, Overlap[] overlaps)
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
        var densities = overlaps
            .Select(overlap => overlap.Own)
            .Distinct()
            .GroupBy(FaceOf)
            .ToDictionary(
                face => face.Key,
                face => (Density: (float)(face.Count() / face.Sum(facet => facet.Area)), Count: face.Count())
            );
        ((float, int), int, float, int) Rank(BoundaryFacet facet) =>
            (densities.GetValueOrDefault(FaceOf(facet)), FaceOf(facet), -(float)facet.Area, facet.Element);
        return overlap => Rank(overlap.Own).CompareTo(Rank(overlap.Other)) > 0;
    }

    /// <summary>The share of the first facet's thickness that the other has too.</summary>
    private static double Shared(Overlap overlap) =>
        Math.Min(
            1,
            overlap.Own.Domain.Sections[overlap.Other.Element] / overlap.Own.Domain.Sections[overlap.Own.Element]
        );

    /// <summary>A quadratic facet's own functions are negative in places, so Bernstein's weigh its jump.</summary>
    private static double[] Tests(BoundaryFacet facet, double[] shares)
    {
        double[] tests = [.. shares];
        foreach (
            int[] edge in facet.Reference is Line3
                ?
                [
                    [0, 1, 2],
                ]
                : facet.Reference?.Edges ?? []
        )
        {
            tests[edge[0]] += shares[edge[2]] / 4;
            tests[edge[1]] += shares[edge[2]] / 4;
            tests[edge[2]] /= 2;
        }

        return tests;
    }

    // A node that both faces share, as at a tip, has no jump. The corners of a quadratic face have no area, or a
    // negative one, so there the jump is weighed.
    private static IEnumerable<Part> Matching(Overlap overlap, int[] partners)
    {
        var facet = overlap.Own;
        BoundaryPoint[] points = [.. facet.Points(facet.Whole(1))];
        bool isWeighed = facet.Reference is { Dimension: 2, IsQuadratic: true };
        for (int place = 0; place < partners.Length; place++)
        {
            Vector[] areas = Array.ConvertAll(points, point =>
                (isWeighed ? Tests(facet, point.Shares) : point.Shares)[place] * point.Area
            );
            var area = areas.Aggregate((sum, part) => sum + part);
            double ShareOf(int other) =>
                isWeighed
                    ? areas.Zip(points, (part, point) => point.Shares[other] * part.Dot(area)).Sum() / area.Dot(area)
                    : 1;
            if ((isWeighed || facet.Nodes[place] != partners[place]) && area.Length > 0)
            {
                var jump = (isWeighed ? Enumerable.Range(0, partners.Length) : [place]).SelectMany(other =>
                    (NodeShare[])[new(partners[other], ShareOf(other)), new(facet.Nodes[other], -ShareOf(other))]
                );
                yield return new(
                    facet.Nodes[place],
                    partners[place],
                    overlap,
                    area.Unit,
                    Shared(overlap) * area.Length,
                    facet.Size,
                    [.. jump]
                );
            }
        }
    }

    private static IEnumerable<Part> Mortar(Overlap overlap)
    {
        var (own, other, normal, size) = (overlap.Own, overlap.Other, overlap.Own.Normal, overlap.Own.Size);
        foreach (var (position, weight) in overlap.Quadrature())
        {
            double[] near = own.SharesAt(position, normal),
                far = other.SharesAt(position, normal),
                tests = Tests(own, near);
            NodeShare[] jump =
            [
                .. other.Nodes.Zip(far, (node, share) => new NodeShare(node, share)),
                .. own.Nodes.Zip(near, (node, share) => new NodeShare(node, -share)),
            ];
            double area = Shared(overlap) * weight * own.Domain.SectionAt(own.Element, position);
            for (int place = 0; place < tests.Length; place++)
            {
                yield return new(own.Nodes[place], -1, overlap, normal, tests[place] * area, size, jump);
            }
        }
    }

    /// <summary>What a piece of a facet adds to the point of one node.</summary>
    private sealed record Part(
        int Node,
        int Partner,
        Overlap Overlap,
        Vector Normal,
        double Area,
        double Size,
        NodeShare[] Jump
    )
    {
        public BoundaryFacet Other { get; init; } = Overlap.Other;

        /// <summary>Matching nodes are one point, from whichever face each of their facets was taken.</summary>
        public Part SeenAs(Part first) =>
            Partner >= 0 && (Node != first.Node || (Node == Partner && Normal.Dot(first.Normal) < -SmoothCosine))
                ? new(
                    Partner,
                    Node,
                    Overlap,
                    -1 * Normal,
                    Area,
                    Size,
                    Array.ConvertAll(Jump, share => share with { Share = -share.Share })
                )
                {
                    Other = Overlap.Own,
                }
                : this;
    }
}
