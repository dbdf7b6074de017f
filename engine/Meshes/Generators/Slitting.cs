using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>Opens slits along the edges of a generated plane mesh.</summary>
internal static class Slitting
{
    /// <summary>The mesh with a node of its own for each side of the slits.</summary>
    /// <exception cref="InputException">One of them would not open.</exception>
    public static Mesh Open(Mesh mesh, Slit[] slits)
    {
        if (slits.Length == 0)
        {
            return mesh;
        }

        var (incidence, index) = (new Incidence(mesh), new ElementIndex(mesh));
        double tolerance = 1e-6 * MeshGeometry.Extent(mesh.Coordinates, mesh.Dimension);
        var along = Array.ConvertAll(slits, slit =>
            EdgesNear(slit)
                .Where(edge => slit.DistanceTo(End(edge, 0)) <= tolerance && slit.DistanceTo(End(edge, 1)) <= tolerance)
                .ToArray()
        );
        var parting = new Parting(mesh, along.SelectMany(some => some));
        InputException.ThrowIfAny([.. slits.Zip(along, Mistake).OfType<string>()]);
        return parting.Parted();

        IEnumerable<MeshFacet> EdgesNear(Slit slit) =>
            index.Along(slit.Mouth, slit.Tip, tolerance).SelectMany(element => MeshFacet.AllOf(mesh, element));

        Vector End(MeshFacet edge, int end) => Vector.From(mesh.PositionOf(edge.Nodes[end]));

        bool IsInner(MeshFacet edge) => edge.Neighbour(mesh, incidence) is not null;

        string? Mistake(Slit slit, MeshFacet[] own) =>
            EdgesNear(slit).Any(edge => slit.Crosses(End(edge, 0), End(edge, 1), tolerance) && IsInner(edge))
                ? $"{slit.Name} runs through elements, since the mesher did not follow it. Try another element size."
            : own.Length == 0 ? $"{slit.Name} lies outside the body and would cut nothing."
            : !own.Any(IsInner) ? $"{slit.Name} runs along the boundary and would cut nothing."
            : own.Any(parting.StaysShut)
                ? $"{slit.Name} is too short to open: one element's edge joins its two tips. "
                    + "Use smaller elements there."
            : null;
    }
}
