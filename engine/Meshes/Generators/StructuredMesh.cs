using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>Meshes on rising grid lines.</summary>
internal static class StructuredMesh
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
            [.. quadrilaterals.Connectivity.Chunk(4).SelectMany(n => new[] { n[0], n[1], n[2], n[0], n[2], n[3] })]
        );

    /// <summary>Makes a generated mesh of one linear shape quadratic. It keeps its sets of elements.</summary>
    public static Mesh AddMidSideNodes(Mesh linear)
    {
        var quadratic = Array.Find(ShapeRow.Table, row =>
            row.Element.IsQuadratic && row.Element.Linear == ReferenceElement.Of(linear.Shapes[0])
        ) ?? throw new InputException($"There is no quadratic element on the corners of {linear.Shapes[0]}.");
        List<double> coordinates = [.. linear.Coordinates];
        var connectivity = new List<int>();
        var middles = new Dictionary<(int, int), int>();
        for (int element = 0; element < linear.ElementCount; element++)
        {
            var corners = linear.NodesOf(element);
            connectivity.AddRange(corners);
            foreach (int[] ends in quadratic.Element.Edges)
            {
                int a = corners[ends[0]],
                    b = corners[ends[1]];
                var edge = (Math.Min(a, b), Math.Max(a, b));
                for (
                    int axis = middles.TryAdd(edge, coordinates.Count / linear.Dimension) ? 0 : linear.Dimension;
                    axis < linear.Dimension;
                    axis++
                )
                {
                    coordinates.Add((linear.PositionOf(a)[axis] + linear.PositionOf(b)[axis]) / 2);
                }

                connectivity.Add(middles[edge]);
            }
        }

        return OfOneShape(quadratic.Shape, [.. coordinates], [.. connectivity]) with
        {
            ElementSets = linear.ElementSets,
        };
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
            throw new InputException(
                $"The mesh would have about {elements} elements, above the limit of {MaxElements}. Use larger ones."
            );
        }
    }
}
