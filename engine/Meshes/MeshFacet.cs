using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>An end of a bar, an edge of a plate or a face of a solid, as one element has it.</summary>
/// <param name="Element">That element.</param>
/// <param name="Side">Its place among the element's facets.</param>
/// <param name="Nodes">Its corners, counter-clockwise seen from outside, and then any nodes between them.</param>
internal readonly record struct MeshFacet(int Element, int Side, int[] Nodes)
{
    public static MeshFacet Of(Mesh mesh, int element, int side) =>
        new(element, side, Array.ConvertAll(ReferenceElement.Of(mesh.Shapes[element]).Facets[side], local => mesh.NodesOf(element)[local]));

    /// <summary>The facets of every element, so that an inner one comes twice.</summary>
    public static IEnumerable<MeshFacet> All(Mesh mesh)
    {
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            for (int side = 0, sides = ReferenceElement.Of(mesh.Shapes[element]).Facets.Length; side < sides; side++)
            {
                yield return Of(mesh, element, side);
            }
        }
    }

    /// <summary>The facets that no other element touches.</summary>
    public static IEnumerable<MeshFacet> OnBoundary(Mesh mesh)
    {
        var incidence = new Incidence(mesh.Offsets, mesh.Connectivity, mesh.NodeCount);
        return All(mesh).Where(facet => mesh.Lineage?.IsOuter(facet.Element, facet.Side) ?? facet.Neighbour(mesh, incidence) is null);
    }

    public int[] Corners(Mesh mesh) => Nodes[..ReferenceElement.Of(mesh.Shapes[Element]).Linear.Facets[Side].Length];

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
