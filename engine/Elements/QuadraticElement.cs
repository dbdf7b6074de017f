namespace Ual.Engine.Elements;

/// <summary>
/// An element with a node in the middle of each edge. Each linear corner function gives up half of those of its edges.
/// </summary>
internal abstract class QuadraticElement : ReferenceElement
{
    public override void Evaluate(ReadOnlySpan<double> point, Span<double> values, Span<double> derivatives)
    {
        int dimension = point.Length;
        Linear.Evaluate(point, values, derivatives);
        foreach (int[] edge in Edges)
        {
            var gradient = derivatives.Slice(edge[2] * dimension, dimension);
            values[edge[2]] =
                Linear is SimplexElement
                    ? Product(edge, values, derivatives, gradient)
                    : Bubble(Nodes[edge[2]], point, gradient);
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
        [.. corners, .. Array.ConvertAll(edges, edge => CentreOf(corners, edge[..2]))];

    protected static int[][] FacetsOf(ReferenceElement linear, int[][] edges) =>
        Array.ConvertAll<int[], int[]>(linear.Facets, facet =>
            [
                .. facet,
                .. Array.ConvertAll(facet, corner =>
                    Between(corner, facet[(Array.IndexOf(facet, corner) + 1) % facet.Length], edges)
                ),
            ]
        );

    protected static int[] MirrorOf(ReferenceElement linear, int[][] edges) =>
        [
            .. linear.Mirror,
            .. Array.ConvertAll(edges, edge => Between(linear.Mirror[edge[0]], linear.Mirror[edge[1]], edges)),
        ];

    private static int Between(int start, int end, int[][] edges) =>
        Array.Find(edges, edge => (edge[0], edge[1]) == (start, end) || (edge[1], edge[0]) == (start, end))![2];

    private static double Product(
        int[] edge,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> derivatives,
        Span<double> gradient
    )
    {
        for (int axis = 0; axis < gradient.Length; axis++)
        {
            gradient[axis] =
                4
                * (
                    (derivatives[(edge[0] * gradient.Length) + axis] * values[edge[1]])
                    + (values[edge[0]] * derivatives[(edge[1] * gradient.Length) + axis])
                );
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
            var (factor, slope) =
                node[axis] == 0
                    ? (1 - (point[axis] * point[axis]), -2 * point[axis])
                    : ((1 + (node[axis] * point[axis])) / 2, node[axis] / 2);
            value *= factor;
            for (int by = 0; by < point.Length; by++)
            {
                gradient[by] *= by == axis ? slope : factor;
            }
        }

        return value;
    }
}
