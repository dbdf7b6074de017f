using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>
/// The nodes at which a phase field starts at 1. An element carries stress until all of its corners are broken, so a
/// line or sheet of single nodes takes in the elements on both sides, but none beyond its tip.
/// </summary>
internal sealed class BrokenBand
{
    // The mean direction to a node's broken neighbours is 0 inside a straight line or a flat sheet, 1 at the line's end
    // and about ½ on the sheet's rim.
    private const double LeastAtRim = 0.3;

    // The cosine within which a neighbour lies ahead of a rim. Where none does, the rim is a mouth on the surface.
    private const double Ahead = 0.8;

    // So many rings of elements even out the steps of a crack that is drawn across the mesh.
    private const int Rings = 2;

    private readonly Mesh mesh;
    private readonly HashSet<int> given;
    private readonly Incidence? incidence;

    public BrokenBand(Problem problem)
    {
        (mesh, given) = (problem.Mesh, [.. problem.BrokenNodes]);
        Nodes = [.. given];
        if (given.Count == 0)
        {
            return;
        }

        incidence = new(mesh);
        foreach (int node in given)
        {
            int[][] around =
            [
                .. incidence
                    .ElementsAround([node])
                    .Where(element => problem.MaterialOf(element).Behaviour is PhaseField)
                    .Select(element => mesh.CornersOf(element).ToArray()),
            ];
            int[] neighbours = [.. around.SelectMany(corners => corners).Distinct().Except([node])];
            if (!around.Any(given.IsSupersetOf) && !IsTip(node, neighbours))
            {
                Nodes.UnionWith(neighbours);
            }
        }
    }

    public HashSet<int> Nodes { get; }

    /// <summary>
    /// For an element that is broken throughout, the direction in which the given nodes around it spread least.
    /// </summary>
    public Vector? NormalOf(int element)
    {
        if (incidence is null || !Nodes.IsSupersetOf(mesh.CornersOf(element).ToArray()))
        {
            return null;
        }

        int[] near = [.. mesh.CornersOf(element)];
        for (int ring = 0; ring < Rings; ring++)
        {
            near = [.. incidence.ElementsAround(near).SelectMany(other => mesh.CornersOf(other).ToArray()).Distinct()];
        }

        Vector[] at = [.. near.Where(given.Contains).Select(node => Vector.From(mesh.PositionOf(node)))];
        var centre = 1.0 / at.Length * at.Aggregate((sum, position) => sum + position);
        var spread = at.Aggregate(default(Tensor), (sum, one) => sum + Tensor.Outer(one - centre, one - centre));
        return CrackBand.CrackNormal(-1 * spread, mesh.Dimension);
    }

    /// <summary>Whether the crack ends at a node with material ahead.</summary>
    private bool IsTip(int node, int[] neighbours)
    {
        Vector Towards(int other) => (Vector.From(mesh.PositionOf(other)) - Vector.From(mesh.PositionOf(node))).Unit;
        Vector[] behind = [.. neighbours.Where(given.Contains).Select(Towards)];
        var back = behind.Aggregate(default(Vector), (sum, direction) => sum + direction);
        return back.Length > LeastAtRim * behind.Length
            && neighbours.Any(other => Towards(other).Dot(back.Unit) < -Ahead);
    }
}
