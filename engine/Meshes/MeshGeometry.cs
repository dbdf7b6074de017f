using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>Sizes and centres of elements, by their own quadrature.</summary>
public static class MeshGeometry
{
    /// <summary>The length, area or volume of each element; negative for one that is turned inside out.</summary>
    public static double[] Volumes(Mesh mesh)
    {
        double[] volumes = new double[mesh.ElementCount];
        for (int element = 0; element < volumes.Length; element++)
        {
            volumes[element] = Volume(mesh, element);
        }

        return volumes;
    }

    /// <summary>
    /// The centroid of each element: <see cref="Mesh.Dimension"/> numbers each, one element after another.
    /// </summary>
    public static double[] Centroids(Mesh mesh)
    {
        double[] centroids = new double[mesh.ElementCount * mesh.Dimension];
        Span<double> buffer = stackalloc double[ShapeRow.MostCoordinates];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            var centroid = ShapeSamples.Of(mesh.Shapes[element]).Centroid(mesh.Gather(mesh.NodesOf(element), buffer));
            centroid.CopyTo(centroids.AsSpan(element * mesh.Dimension, mesh.Dimension));
        }

        return centroids;
    }

    internal static double Volume(Mesh mesh, int element) =>
        ShapeSamples
            .Of(mesh.Shapes[element])
            .Volume(mesh.Gather(mesh.NodesOf(element), stackalloc double[ShapeRow.MostCoordinates]));

    /// <summary>The side of the square or cube that has an element's volume, or from which it could be cut.</summary>
    internal static double Side(Mesh mesh, int element)
    {
        double inCube = (mesh.Dimension, mesh.CornersOf(element).Length) switch
        {
            (2, 3) or (3, 6) => 2,
            (3, 4) => 6,
            _ => 1,
        };
        return Math.Pow(inCube * Volume(mesh, element), 1.0 / mesh.Dimension);
    }

    /// <summary>The longest side of the box around some points.</summary>
    internal static double Extent(ReadOnlySpan<double> coordinates, int dimension)
    {
        double extent = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            extent = Math.Max(extent, Spread(coordinates, dimension, axis));
        }

        return extent;
    }

    /// <summary>The side, along one axis, of the box around some points.</summary>
    internal static double Spread(ReadOnlySpan<double> coordinates, int dimension, int axis)
    {
        double low = coordinates[axis],
            high = low;
        for (int i = axis; i < coordinates.Length; i += dimension)
        {
            (low, high) = (Math.Min(low, coordinates[i]), Math.Max(high, coordinates[i]));
        }

        return high - low;
    }
}
