using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>
/// The nodes at which a phase field starts at 1. An element carries stress until all of its corners are broken, so a
/// line or sheet of single nodes takes in the elements on both sides, but none beyond its tip.
/// </summary>
internal static class BrokenBand
{
    // The mean direction to a node's broken neighbours is 0 inside a straight line or a flat sheet, 1 at the line's end
    // and about ½ on the sheet's rim.
    private const double LeastAtRim = 0.3;

    // The cosine within which a neighbour lies ahead of a rim. Where none does, the rim is a mouth on the surface.
    private const double Ahead = 0.8;

    public static HashSet<int> NodesOf(Problem problem)
    {
        HashSet<int> given = [.. problem.BrokenNodes],
            band = [.. given];
        if (given.Count == 0)
        {
            return band;
        }

        var (mesh, incidence) = (problem.Mesh, new Incidence(problem.Mesh));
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
            if (!around.Any(given.IsSupersetOf) && !IsTip(mesh, node, neighbours, given))
            {
                band.UnionWith(neighbours);
            }
        }

        return band;
    }

    /// <summary>Whether the crack ends at a node with material ahead.</summary>
    private static bool IsTip(Mesh mesh, int node, int[] neighbours, HashSet<int> broken)
    {
        Vector Towards(int other) => (Vector.From(mesh.PositionOf(other)) - Vector.From(mesh.PositionOf(node))).Unit;
        Vector[] behind = [.. neighbours.Where(broken.Contains).Select(Towards)];
        var back = behind.Aggregate(default(Vector), (sum, direction) => sum + direction);
        return back.Length > LeastAtRim * behind.Length
            && neighbours.Any(other => Towards(other).Dot(back.Unit) < -Ahead);
    }
}
