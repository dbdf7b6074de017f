using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>How often each given element must be halved where it cracks.</summary>
internal static class CrackSizes
{
    /// <summary>For an element that cannot crack, or flow.</summary>
    public const int Never = int.MinValue / 2;

    // A size such as 12.5/8 is met, whatever the mesher's round-off.
    private const double Slack = 1e-6;

    /// <summary>
    /// The side of the square or cube, or of the right triangle or tetrahedron cut from one, that has the element's
    /// diagonal or, if that is more, its volume.
    /// </summary>
    public static double Of(Mesh mesh, int element) =>
        Math.Max(CrackBand.Diameter(mesh, element) / Math.Sqrt(mesh.Dimension), MeshGeometry.Side(mesh, element));

    /// <summary>
    /// To reach a size, or else the material's length. Neighbours differ by one at most, so that no split spreads to a
    /// cracked element.
    /// </summary>
    public static int[] Halvings(Problem problem, double? size)
    {
        var (mesh, models) = (problem.Mesh, problem.PointModels());
        int[] halvings =
        [
            .. Enumerable
                .Range(0, mesh.ElementCount)
                .Select(element =>
                    models[element] is { SurfaceCount: 0, Bounds: null } ? Never
                    : (size ?? problem.MaterialOf(element).Length) is { } wanted
                        ? (int)Math.Max(0, Math.Ceiling(Math.Log2(Of(mesh, element) / wanted) - Slack))
                    : 0
                ),
        ];
        var incidence = new Incidence(mesh.Offsets, mesh.Connectivity, mesh.NodeCount);
        for (int most = halvings.Max(); most > 1; most--)
        {
            foreach (int element in Enumerable.Range(0, mesh.ElementCount).Where(element => halvings[element] == most))
            {
                foreach (
                    int neighbour in mesh.CornersOf(element)
                        .ToArray()
                        .SelectMany(corner => incidence.ElementsOf(corner).ToArray())
                )
                {
                    halvings[neighbour] =
                        halvings[neighbour] == Never ? Never : Math.Max(halvings[neighbour], most - 1);
                }
            }
        }

        return halvings;
    }
}
