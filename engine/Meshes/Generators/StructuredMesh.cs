using System.ComponentModel;
using Ual.Engine.Elements;

namespace Ual.Engine.Meshes.Generators;

/// <summary>Meshes on rising grid lines.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class StructuredMesh
{
    private const long MaxElements = 50_000_000;

    /// <summary>Two-node bars between the given positions.</summary>
    public static Mesh Bar(double[] xs)
    {
        int[] connectivity = new int[2 * (xs.Length - 1)];
        for (int i = 0; i < connectivity.Length; i++)
        {
            connectivity[i] = (i + 1) / 2;
        }

        return OfOneShape(Shape.Bar2, xs, connectivity);
    }

    /// <summary>Quadrilaterals on the cells whose centre is <paramref name="filled"/>, numbered row by row.</summary>
    public static Mesh Plane(double[] xs, double[] ys, Func<double, double, bool> filled)
    {
        RefuseBeyondLimit((long)xs.Length * ys.Length);
        var corners = new List<int>();
        for (int row = 0; row + 1 < ys.Length; row++)
        {
            for (int column = 0; column + 1 < xs.Length; column++)
            {
                int first = (row * xs.Length) + column;
                if (filled((xs[column] + xs[column + 1]) / 2, (ys[row] + ys[row + 1]) / 2))
                {
                    corners.AddRange(first, first + 1, first + 1 + xs.Length, first + xs.Length);
                }
            }
        }

        int[] used = [.. corners.Distinct().Order()];
        double[] coordinates = [.. used.SelectMany(node => new[] { xs[node % xs.Length], ys[node / xs.Length] })];
        return OfOneShape(Shape.Quad4, coordinates, [.. corners.Select(node => Array.BinarySearch(used, node))]);
    }

    /// <summary>Cuts each four-node quadrilateral of a generated mesh into two triangles.</summary>
    public static Mesh Triangulate(Mesh quadrilaterals) =>
        OfOneShape(
            Shape.Tri3,
            quadrilaterals.Coordinates,
            [.. quadrilaterals.Connectivity.Chunk(4).SelectMany(n => new[] { n[0], n[1], n[2], n[0], n[2], n[3] })]);

    /// <summary>Makes a generated mesh of linear triangles, or of linear quadrilaterals, quadratic.</summary>
    public static Mesh AddMidSideNodes(Mesh linear)
    {
        List<double> coordinates = [.. linear.Coordinates];
        var connectivity = new List<int>();
        var middles = new Dictionary<(int, int), int>();
        for (int element = 0; element < linear.ElementCount; element++)
        {
            var corners = linear.NodesOf(element);
            connectivity.AddRange(corners);
            for (int side = 0; side < corners.Length; side++)
            {
                int a = corners[side], b = corners[(side + 1) % corners.Length];
                var edge = (Math.Min(a, b), Math.Max(a, b));
                if (middles.TryAdd(edge, coordinates.Count / 2))
                {
                    coordinates.AddRange((coordinates[2 * a] + coordinates[2 * b]) / 2, (coordinates[(2 * a) + 1] + coordinates[(2 * b) + 1]) / 2);
                }

                connectivity.Add(middles[edge]);
            }
        }

        return OfOneShape(linear.Shapes[0] == Shape.Tri3 ? Shape.Tri6 : Shape.Quad8, [.. coordinates], [.. connectivity]);
    }

    internal static Mesh OfOneShape(Shape shape, double[] coordinates, int[] connectivity)
    {
        var reference = ReferenceElement.Of(shape);
        int count = connectivity.Length / reference.NodeCount;
        return new Mesh
        {
            Dimension = reference.Dimension,
            Coordinates = coordinates,
            Shapes = [.. Enumerable.Repeat(shape, count)],
            Offsets = [.. Enumerable.Range(0, count + 1).Select(element => element * reference.NodeCount)],
            Connectivity = connectivity,
        };
    }

    internal static void RefuseBeyondLimit(long elements)
    {
        if (elements > MaxElements)
        {
            throw new InputException($"The mesh would have about {elements} elements, above the limit of {MaxElements}. Use larger ones.");
        }
    }
}
