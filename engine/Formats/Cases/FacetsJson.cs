using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>A list of facets in mesh.json or case.json: the element of each, and its side.</summary>
internal static class FacetsJson
{
    public static void Write(JsonOutput json, FacetId[] facets)
    {
        json.Numbers("elements", Array.ConvertAll(facets, facet => facet.Element));
        json.Numbers("sides", Array.ConvertAll(facets, facet => facet.Side));
    }

    public static FacetId[] Read(JsonItem json, Mesh mesh)
    {
        int[] elements = json["elements"].Wholes(0, mesh.ElementCount - 1),
            sides = json["sides"].Wholes(0, int.MaxValue);
        FacetId[] facets = [.. elements.Zip(sides, (element, side) => new FacetId(element, side))];
        return elements.Length == sides.Length && Array.TrueForAll(facets, facet => facet.ExistsIn(mesh))
            ? FacetId.Sorted(facets)
            : json.Refuse<FacetId[]>(
                "each facet needs an element of the mesh and a side of it, both counted from 0.",
                []
            );
    }
}
