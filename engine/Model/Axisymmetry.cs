using Ual.Engine.Meshes;
using static System.FormattableString;

namespace Ual.Engine.Model;

/// <summary>What the axis of an axisymmetric problem asks of its mesh.</summary>
internal static class Axisymmetry
{
    // A mesher's round-off, as a share of the mesh's extent.
    private const double OnAxis = 1e-9;

    /// <summary>These cannot move radially without tearing a hole. Other kinematics have none.</summary>
    public static IEnumerable<int> NodesOnAxis(Problem problem)
    {
        if (problem.Kinematics != Kinematics.Axisymmetric)
        {
            return [];
        }

        double tolerance = Tolerance(problem.Mesh);
        return Enumerable.Range(0, problem.Mesh.NodeCount).Where(node => problem.Mesh.PositionOf(node)[0] <= tolerance);
    }

    public static IEnumerable<string> Mistakes(Problem problem)
    {
        if (problem.Kinematics != Kinematics.Axisymmetric)
        {
            yield break;
        }

        double least = Enumerable.Range(0, problem.Mesh.NodeCount).Min(node => problem.Mesh.PositionOf(node)[0]);
        if (least < -Tolerance(problem.Mesh))
        {
            yield return Invariant(
                $"In axisymmetry x is the radius and must not be negative, but the mesh reaches x = {least:G6}. "
            ) + "Mesh the half at x ≥ 0.";
        }

        if (problem.Sections.AsSpan().ContainsAnyExcept(1.0))
        {
            yield return "An axisymmetric body has no thickness: its forces are totals over the whole ring.";
        }
    }

    private static double Tolerance(Mesh mesh) => OnAxis * MeshGeometry.Extent(mesh.Coordinates, mesh.Dimension);
}
