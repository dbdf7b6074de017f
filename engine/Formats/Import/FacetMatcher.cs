using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>An edge or face as a file gives it.</summary>
/// <param name="Nodes">Its nodes, as handles of a <see cref="MeshBuilder"/>.</param>
/// <param name="Cell">The handle of the cell that it is, or is a side of.</param>
internal sealed record CellFace(int[] Nodes, int Cell);

/// <summary>
/// Finds the facets of a mesh that a file's edges and faces lie on, by their nodes, since elements may have been
/// turned.
/// </summary>
/// <param name="mesh">The mesh.</param>
/// <param name="nodeIndices">The index of each node's handle, or −1.</param>
/// <param name="elementIndices">The same for cells.</param>
internal sealed class FacetMatcher(Mesh mesh, int[] nodeIndices, int[] elementIndices)
{
    private readonly Lazy<Incidence> incidence = new(() => new(mesh));

    /// <summary>One inside the body counts for both its elements, unless the file says whose it is.</summary>
    public IEnumerable<FacetId> Match(CellFace face)
    {
        HashSet<int> nodes = [.. face.Nodes.Select(node => nodeIndices[node]).Where(node => node >= 0)];

        // A shell's upper side is all of it, and none of its edges.
        int[] elements = elementIndices[face.Cell] is >= 0 and int own
            ? nodes.IsSupersetOf(mesh.NodesOf(own).ToArray())
                ? []
                : [own]
            : incidence.Value.ElementsAround(nodes);
        return elements
            .SelectMany(element => MeshFacet.AllOf(mesh, element))
            .Where(facet => nodes.IsSupersetOf(facet.Corners(mesh)))
            .Select(facet => facet.Id);
    }
}
