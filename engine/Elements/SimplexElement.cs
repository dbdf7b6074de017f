namespace Ual.Engine.Elements;

/// <summary>A linear triangle or tetrahedron, whose shape functions are its barycentric coordinates.</summary>
internal abstract class SimplexElement : ReferenceElement
{
    public override void Evaluate(ReadOnlySpan<double> point, Span<double> values, Span<double> derivatives)
    {
        int dimension = point.Length;
        derivatives[..(NodeCount * dimension)].Clear();
        values[0] = 1;
        for (int axis = 0; axis < dimension; axis++)
        {
            values[0] -= point[axis];
            values[axis + 1] = point[axis];
            derivatives[axis] = -1;
            derivatives[((axis + 1) * dimension) + axis] = 1;
        }
    }
}
