namespace Ual.Engine.Elements;

/// <summary>An element with a node in the middle of each edge. Each linear corner function gives up half of those of its edges.</summary>
internal abstract class QuadraticElement : ReferenceElement
{
    public override void Evaluate(ReadOnlySpan<double> point, Span<double> values, Span<double> derivatives)
    {
        int dimension = point.Length;
        Linear.Evaluate(point, values, derivatives);
        foreach (int[] edge in Edges)
        {
            var gradient = derivatives.Slice(edge[2] * dimension, dimension);
            values[edge[2]] = Linear is SimplexElement ? Product(edge, values, derivatives, gradient) : Bubble(Nodes[edge[2]], point, gradient);
        }

        foreach (int[] edge in Edges)
        {
            foreach (int corner in edge.AsSpan(0, 2))
            {
                values[corner] -= values[edge[2]] / 2;
                for (int axis = 0; axis < dimension; axis++)
                {
                    derivatives[(corner * dimension) + axis] -= derivatives[(edge[2] * dimension) + axis] / 2;
                }
            }
        }
    }

    /// <summary>The corners of a linear element, and then the middles of these edges.</summary>
    protected static double[][] WithMiddles(double[][] corners, int[][] edges) =>
        [.. corners, .. edges.Select(edge => corners[edge[0]].Zip(corners[edge[1]], (start, end) => (start + end) / 2).ToArray())];

    /// <summary>Corners as they are listed, and then the nodes between these pairs of them.</summary>
    protected static int[] WithMiddles(int[] corners, IEnumerable<(int, int)> pairs, int[][] edges) =>
        [.. corners, .. pairs.Select(pair => edges.First(edge => (edge[0], edge[1]) == pair || (edge[1], edge[0]) == pair)[2])];

    protected static int[][] FacetsOf(ReferenceElement linear, int[][] edges) => Array.ConvertAll(linear.Facets, facet => WithMiddles(facet, facet.Zip([.. facet[1..], facet[0]]), edges));

    protected static int[] MirrorOf(ReferenceElement linear, int[][] edges) => WithMiddles(linear.Mirror, edges.Select(edge => (linear.Mirror[edge[0]], linear.Mirror[edge[1]])), edges);

    private static double Product(int[] edge, ReadOnlySpan<double> values, ReadOnlySpan<double> derivatives, Span<double> gradient)
    {
        for (int axis = 0; axis < gradient.Length; axis++)
        {
            gradient[axis] = 4 * ((derivatives[(edge[0] * gradient.Length) + axis] * values[edge[1]]) + (values[edge[0]] * derivatives[(edge[1] * gradient.Length) + axis]));
        }

        return 4 * values[edge[0]] * values[edge[1]];
    }

    /// <summary>A parabola along the node's edge, and linear across it.</summary>
    private static double Bubble(double[] node, ReadOnlySpan<double> point, Span<double> gradient)
    {
        double value = 1;
        gradient.Fill(1);
        for (int axis = 0; axis < point.Length; axis++)
        {
            var (factor, slope) = node[axis] == 0 ? (1 - (point[axis] * point[axis]), -2 * point[axis]) : ((1 + (node[axis] * point[axis])) / 2, node[axis] / 2);
            value *= factor;
            for (int by = 0; by < point.Length; by++)
            {
                gradient[by] *= by == axis ? slope : factor;
            }
        }

        return value;
    }
}
