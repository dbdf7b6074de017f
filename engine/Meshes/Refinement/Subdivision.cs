using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>A node of the children of an element.</summary>
/// <param name="Shares">The element's shape functions there.</param>
/// <param name="Between">For a child's corner, the element's corners whose mean it is; for another node, the two sites
/// whose mean it is.</param>
/// <param name="IsCorner">Whether it is a corner of a child.</param>
internal sealed record Site(double[] Shares, int[] Between, bool IsCorner);

/// <summary>One of the elements that another is split into.</summary>
/// <param name="Sites">Its nodes.</param>
/// <param name="OnFacet">For each of its facets, that of its parent on which it lies, or −1.</param>
/// <param name="AtCorner">The parent's corner that it keeps, or −1.</param>
internal sealed record Child(int[] Sites, int[] OnFacet, int AtCorner);

/// <summary>
/// A way to split a shape into elements of the same shape and half its size. Corners come before other sites.
/// </summary>
internal sealed class Subdivision
{
    private static readonly Subdivision[][] ByShape =
    [
        .. ShapeRow.Table.Select(row =>
            CanSplit(row.Shape)
                ? row.Element.Linear.Halvings().Select(children => new Subdivision(row.Element, children)).ToArray()
                : []
        ),
    ];

    private readonly ReferenceElement reference;
    private readonly List<double[]> positions = [];
    private readonly List<Site> sites = [];

    private Subdivision(ReferenceElement reference, double[][][] children)
    {
        this.reference = reference;
        int[][] corners =
        [
            .. children.Select(child => Upright(child).Select(position => SiteAt(position, null)).ToArray()),
        ];
        Children =
        [
            .. corners.Select(own => new Child(
                [.. own, .. reference.Nodes[own.Length..].Select(node => MidSide(own, node))],
                FacetsOf(own),
                KeptCorner(own)
            )),
        ];
    }

    public IReadOnlyList<Site> Sites => sites;

    public Child[] Children { get; }

    public static bool CanSplit(Shape shape) => shape is not (Shape.Tet10 or Shape.Hex20 or Shape.Wedge6);

    public static Subdivision[] Of(Shape shape) => ByShape[(int)shape];

    private static double[] ValuesAt(ReferenceElement element, double[] position)
    {
        double[] values = new double[element.NodeCount];
        element.Evaluate(position, values, new double[values.Length * element.Dimension]);
        return values;
    }

    private int[] CornersAround(double[] position) =>
        [
            .. ValuesAt(reference.Linear, position)
                .Index()
                .Where(corner => corner.Item > 0)
                .Select(corner => corner.Index),
        ];

    private double[][] Upright(double[][] corners)
    {
        var linear = reference.Linear;
        double[] coordinates = [.. corners.SelectMany(position => position)];
        bool isUpright =
            linear.Map(
                coordinates,
                linear.Quadrature[0].Position,
                new double[corners.Length],
                new double[coordinates.Length]
            ) > 0;
        return isUpright ? corners : Array.ConvertAll(linear.Mirror, corner => corners[corner]);
    }

    private int SiteAt(double[] position, int[]? betweenSites)
    {
        if (positions.FindIndex(known => known.SequenceEqual(position)) is >= 0 and int site)
        {
            return site;
        }

        positions.Add(position);
        sites.Add(
            new(ValuesAt(reference, position), betweenSites ?? CornersAround(position), IsCorner: betweenSites is null)
        );
        return sites.Count - 1;
    }

    private int MidSide(int[] corners, double[] natural)
    {
        int[] ends = Array.ConvertAll(CornersAround(natural), corner => corners[corner]);
        return SiteAt([.. positions[ends[0]].Zip(positions[ends[1]], (one, other) => (one + other) / 2)], ends);
    }

    private int[] FacetsOf(int[] corners) =>
        Array.ConvertAll(reference.Linear.Facets, own =>
            Array.FindIndex(reference.Linear.Facets, whole =>
                own.All(corner => sites[corners[corner]].Between.All(whole.Contains))
            )
        );

    private int KeptCorner(int[] corners) =>
        corners.Select(site => sites[site].Between is [var corner] ? corner : -1).Max();
}
