using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>Files give three coordinates even for a plate or a bar. This drops those that do not vary.</summary>
internal static class Flattening
{
    private const double Flatness = 1e-8;

    /// <summary>
    /// The axes along which the nodes, with three coordinates each, fill <paramref name="dimension"/>.
    /// </summary>
    public static List<int> AxesOf(double[] positions, int dimension, Location file, List<string> warnings)
    {
        var axes = VaryingAxes(positions, dimension);
        if (axes.Count > dimension)
        {
            throw file.Error(
                dimension == 2
                    ? "its elements are 2D but do not lie in a plane of constant x, y or z. "
                        + "Draw a plate in the xy plane; "
                        + "for a solid, mesh the volume and, in Gmsh, put it in a physical group."
                    : "its elements are bars but do not lie along x, y or z. Draw a bar along x; "
                        + "for a plate, mesh the surface and, in Gmsh, put it in a physical group."
            );
        }

        if (axes[^1] >= dimension)
        {
            string used = string.Join(" and ", axes.Select(axis => "xyz"[axis]));
            warnings.Add(file.Say($"the file's {used} became {(dimension == 1 ? "x" : "x and y")}."));
        }

        return axes;
    }

    public static double[] Apply(double[] positions, List<int> axes)
    {
        int dimension = axes.Count;
        double[] kept = new double[positions.Length / 3 * dimension];
        for (int i = 0; i < kept.Length; i++)
        {
            kept[i] = positions[(i / dimension * 3) + axes[i % dimension]];
        }

        return kept;
    }

    private static List<int> VaryingAxes(double[] positions, int atLeast)
    {
        double flat = Flatness * MeshGeometry.Extent(positions, 3);
        List<int> axes = [0, 1, 2];
        for (int axis = 2; axis >= 0 && axes.Count > atLeast; axis--)
        {
            if (MeshGeometry.Spread(positions, 3, axis) <= flat)
            {
                axes.RemoveAt(axis);
            }
        }

        return axes;
    }
}
