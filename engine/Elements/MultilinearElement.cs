namespace Ual.Engine.Elements;

/// <summary>An element on [−1, 1] in each dimension whose shape functions are products of linear ones.</summary>
internal abstract class MultilinearElement : ReferenceElement
{
    public override void Evaluate(ReadOnlySpan<double> point, Span<double> values, Span<double> derivatives)
    {
        int dimension = point.Length;
        for (int node = 0; node < NodeCount; node++)
        {
            var gradient = derivatives.Slice(node * dimension, dimension);
            gradient.Fill(1);
            values[node] = 1;
            for (int axis = 0; axis < dimension; axis++)
            {
                double side = Nodes[node][axis],
                    factor = (1 + (side * point[axis])) / 2;
                values[node] *= factor;
                for (int by = 0; by < dimension; by++)
                {
                    gradient[by] *= by == axis ? side / 2 : factor;
                }
            }
        }
    }
}
