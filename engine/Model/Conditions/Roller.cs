using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>A facet that is held across an axis but free to slide, as on a plane of symmetry.</summary>
internal static class Roller
{
    /// <summary>The cosine within which a facet lies across an axis.</summary>
    public const double Across = 0.999;

    /// <summary>That axis, if the facet is one.</summary>
    public static int? AxisOf(MeshFacet facet, Mesh mesh, DofMap dofs)
    {
        bool IsPrescribed(int unknown) => unknown >= dofs.FreeCount;
        bool All(int axis, Func<int, bool> holds) =>
            Array.TrueForAll(facet.Nodes, node => holds(dofs[new(node, axis)]));
        var (normal, axes) = (facet.Area(mesh).Unit, Enumerable.Range(0, mesh.Dimension));
        int across = axes.MaxBy(axis => Math.Abs(normal[axis]));
        bool slides =
            mesh.Dimension == 1
            || axes.Any(axis => !All(axis, unknown => IsPrescribed(unknown) || dofs.IsTied[unknown]));
        return Math.Abs(normal[across]) > Across && slides && All(across, IsPrescribed) ? across : null;
    }
}
