using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>Names a facet by an element and its place among that element's facets.</summary>
internal readonly record struct FacetId(int Element, int Side)
{
    public MeshFacet In(Mesh mesh) => MeshFacet.Of(mesh, Element, Side);

    public bool ExistsIn(Mesh mesh) =>
        (uint)Element < mesh.ElementCount && (uint)Side < ReferenceElement.Of(mesh.Shapes[Element]).Facets.Length;

    public static FacetId[] Sorted(IEnumerable<FacetId> facets) =>
        [.. facets.Distinct().OrderBy(facet => (facet.Element, facet.Side))];
}

/// <summary>An end of a bar, an edge of a plate or a face of a solid, as one element has it.</summary>
/// <param name="Element">That element.</param>
/// <param name="Side">Its place among the element's facets.</param>
/// <param name="Nodes">Its corners, counter-clockwise seen from outside, and then any nodes between them.</param>
internal readonly record struct MeshFacet(int Element, int Side, int[] Nodes)
{
    public FacetId Id => new(Element, Side);

    public static MeshFacet Of(Mesh mesh, int element, int side) =>
        new(
            element,
            side,
            Array.ConvertAll(ReferenceElement.Of(mesh.Shapes[element]).Facets[side], local =>
                mesh.NodesOf(element)[local]
            )
        );

    public static IEnumerable<MeshFacet> AllOf(Mesh mesh, int element) =>
        Enumerable
            .Range(0, ReferenceElement.Of(mesh.Shapes[element]).Facets.Length)
            .Select(side => Of(mesh, element, side));

    /// <summary>The facets of every element, so that an inner one comes twice.</summary>
    public static IEnumerable<MeshFacet> All(Mesh mesh) =>
        Enumerable.Range(0, mesh.ElementCount).SelectMany(element => AllOf(mesh, element));

    /// <summary>The facets that no other element touches.</summary>
    public static IEnumerable<MeshFacet> OnBoundary(Mesh mesh)
    {
        var incidence = new Incidence(mesh);
        return All(mesh)
            .Where(facet =>
                mesh.Lineage?.IsOuter(facet.Element, facet.Side) ?? facet.Neighbour(mesh, incidence) is null
            );
    }

    public int[] Corners(Mesh mesh) => Nodes[..ReferenceElement.Of(mesh.Shapes[Element]).Linear.Facets[Side].Length];

    /// <summary>The outward normal times the length or area that its corners span.</summary>
    public Vector Area(Mesh mesh)
    {
        var at = Array.ConvertAll(Corners(mesh), node => Vector.From(mesh.PositionOf(node)));
        return at.Length switch
        {
            1 => new(Side == 0 ? -1 : 1, 0, 0),
            2 => (at[1] - at[0]).Cross(Vector.Along(2)),
            _ => 0.5 * (at[2] - at[0]).Cross(at[3 % at.Length] - at[1]),
        };
    }

    /// <summary>The element on its other side.</summary>
    public int? Neighbour(Mesh mesh, Incidence incidence)
    {
        foreach (int other in incidence.ElementsOf(Nodes[0]))
        {
            if (other != Element && !Nodes.AsSpan().ContainsAnyExcept(mesh.NodesOf(other)))
            {
                return other;
            }
        }

        return null;
    }
}
