using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>
/// A shape's functions at its integration points and corners, tabulated once to measure many elements.
/// </summary>
internal sealed class ShapeSamples
{
    private const double Negligible = 1e-12;

    private static readonly ShapeSamples?[] ByShape = new ShapeSamples?[ShapeRow.Table.Length];

    private readonly int dimension;
    private readonly Sample[] points,
        corners;

    private ShapeSamples(ReferenceElement element)
    {
        dimension = element.Dimension;
        points = Array.ConvertAll(element.Quadrature, point => new Sample(element, point.Position, point.Weight));
        corners = Array.ConvertAll(element.Linear.Nodes, corner => new Sample(element, corner, 0));
    }

    public static ShapeSamples Of(Shape shape) => ByShape[(int)shape] ??= new(ReferenceElement.Of(shape));

    public double Volume(ReadOnlySpan<double> coordinates)
    {
        double volume = 0;
        foreach (var point in points)
        {
            volume += point.Weight * Determinant(coordinates, point);
        }

        return volume;
    }

    public Vector Centroid(ReadOnlySpan<double> coordinates)
    {
        Vector origin = Vector.From(coordinates[..dimension]),
            moment = default;
        double volume = 0;
        foreach (var point in points)
        {
            double weight = point.Weight * Determinant(coordinates, point);
            volume += weight;
            for (int node = 1; node < point.Values.Length; node++)
            {
                moment +=
                    weight
                    * point.Values[node]
                    * (Vector.From(coordinates.Slice(node * dimension, dimension)) - origin);
            }
        }

        return origin + (1 / volume * moment);
    }

    /// <summary>What is wrong with the element at these coordinates, to follow its name; null if nothing is.</summary>
    public string? MistakeIn(ReadOnlySpan<double> coordinates)
    {
        double negligible = Negligible * Math.Pow(MeshGeometry.Extent(coordinates, dimension), dimension);
        var (positive, negative) = Signs(coordinates, points, negligible);
        int foldedCorners = Signs(coordinates, corners, negligible).Negative;

        // Meshers leave the odd re-entrant corner (two once extruded), which integrates well enough.
        if (positive == points.Length && foldedCorners <= Math.Max(1, corners.Length / 4))
        {
            return null;
        }

        return negative == points.Length ? "is inverted: its nodes run clockwise. List them the other way round."
            : positive + negative > 0
                ? "is crossed or badly distorted: its Jacobian changes sign. "
                    + "List its nodes in order around it, or remesh there."
            : "is degenerate: it has no length, area or volume. Remove it or move its nodes apart.";
    }

    private (int Positive, int Negative) Signs(ReadOnlySpan<double> coordinates, Sample[] samples, double negligible)
    {
        int positive = 0,
            negative = 0;
        foreach (var sample in samples)
        {
            double determinant = Determinant(coordinates, sample);
            positive += determinant > negligible ? 1 : 0;
            negative += determinant < -negligible ? 1 : 0;
        }

        return (positive, negative);
    }

    private double Determinant(ReadOnlySpan<double> coordinates, Sample sample) =>
        new Jacobian(dimension, coordinates, sample.Derivatives).Determinant;

    private sealed class Sample
    {
        public Sample(ReferenceElement element, double[] position, double weight)
        {
            (Values, Derivatives, Weight) = (
                new double[element.NodeCount],
                new double[element.NodeCount * element.Dimension],
                weight
            );
            element.Evaluate(position, Values, Derivatives);
        }

        public double[] Values { get; }

        public double[] Derivatives { get; }

        public double Weight { get; }
    }
}
