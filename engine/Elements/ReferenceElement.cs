namespace Ual.Engine.Elements;

/// <summary>A shape in its natural coordinates: nodes, shape functions, quadrature and facets.</summary>
internal abstract class ReferenceElement
{
    public int Dimension => Nodes[0].Length;

    public int NodeCount => Nodes.Length;

    public bool IsQuadratic => Linear != this;

    /// <summary>Natural coordinates of the nodes.</summary>
    public abstract double[][] Nodes { get; }

    public abstract QuadraturePoint[] Quadrature { get; }

    /// <summary>Local nodes of each edge (2D) or face (3D), counter-clockwise seen from outside.</summary>
    public abstract int[][] Facets { get; }

    /// <summary>The node order that turns a clockwise element counter-clockwise.</summary>
    public abstract int[] Mirror { get; }

    /// <summary>The element on the corner nodes, which carries a material's nodal field.</summary>
    public virtual ReferenceElement Linear => this;

    /// <summary>Of a quadratic element, both ends and the middle of each edge.</summary>
    public virtual int[][] Edges => [];

    public static ReferenceElement Of(Shape shape) => ShapeRow.Of(shape).Element;

    /// <summary>The element of a facet; none for a bar, whose facets are points.</summary>
    public virtual ReferenceElement? FacetAt(int side) => null;

    /// <summary>The natural coordinates of its middle.</summary>
    public double[] Centre() => [.. Enumerable.Range(0, Dimension).Select(axis => Nodes.Average(node => node[axis]))];

    /// <summary>
    /// The ways to split a linear element into smaller ones of its shape, each as the natural coordinates of its
    /// children's corners.
    /// </summary>
    public virtual double[][][][] Halvings() => [CornerChildren()];

    /// <summary>Shape functions at a point, and their natural derivatives, node by node.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> point, Span<double> values, Span<double> derivatives);

    /// <summary>
    /// The Jacobian's determinant at a point of the element with these node coordinates.
    /// Turns the natural derivatives into spatial ones in <paramref name="gradients"/>.
    /// </summary>
    public double Map(
        ReadOnlySpan<double> coordinates,
        ReadOnlySpan<double> point,
        Span<double> values,
        Span<double> gradients
    )
    {
        Evaluate(point, values, gradients);
        var jacobian = new Jacobian(Dimension, coordinates, gradients);
        jacobian.ToSpatial(gradients);
        return jacobian.Determinant;
    }

    /// <summary>The element at half its size, in each of its corners.</summary>
    protected double[][][] CornerChildren() =>
        [.. Nodes.Select((_, kept) => Nodes.Select((_, other) => Midway(kept, other)).ToArray())];

    protected double[] Midway(int one, int other) =>
        [.. Nodes[one].Zip(Nodes[other], (first, second) => (first + second) / 2)];
}
