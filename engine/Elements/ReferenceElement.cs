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

    /// <summary>The rule of the enriched element.</summary>
    public virtual QuadraturePoint[] EnrichedQuadrature => Quadrature;

    /// <summary>The facets that have a bubble when it is enriched, each being one <see cref="Mode"/>.</summary>
    public virtual int[] BubbleSides => [];

    /// <summary>Local nodes of each edge (2D) or face (3D), counter-clockwise seen from outside.</summary>
    public abstract int[][] Facets { get; }

    /// <summary>The node order that turns a clockwise element counter-clockwise.</summary>
    public abstract int[] Mirror { get; }

    /// <summary>The element on the corner nodes, which carries a material's nodal field.</summary>
    public virtual ReferenceElement Linear => this;

    /// <summary>Of a quadratic element, both ends and the middle of each edge.</summary>
    public virtual int[][] Edges => [];

    private double[] Middle => field ??= CentreOf(Nodes, [.. Enumerable.Range(0, Linear.NodeCount)]);

    public static ReferenceElement Of(Shape shape) => ShapeRow.Of(shape).Element;

    /// <summary>The element of a facet; none for a bar, whose facets are points.</summary>
    public virtual ReferenceElement? FacetAt(int side) => null;

    /// <summary>The natural coordinates of its middle.</summary>
    public double[] Centre() => [.. Middle];

    /// <summary>
    /// The ways to split a linear element into smaller ones of its shape, each as the natural coordinates of its
    /// children's corners.
    /// </summary>
    public virtual double[][][][] Halvings() => [CornerChildren()];

    /// <summary>
    /// A shape function of the enriched element that vanishes at the nodes, and is at most quadratic along each axis.
    /// Here it is Wilson's, which lets a quadrilateral or a brick bend. A bubble has a mean of 1 on its facet, and of 0
    /// on the others.
    /// </summary>
    public virtual double Mode(int mode, double[] point) => 1 - (point[mode] * point[mode]);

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

    /// <summary>The shape functions alone.</summary>
    public double[] SharesAt(ReadOnlySpan<double> point)
    {
        double[] shares = new double[NodeCount];
        Evaluate(point, shares, stackalloc double[NodeCount * Dimension]);
        return shares;
    }

    protected static double[] CentreOf(double[][] corners, int[] chosen)
    {
        double[] centre = new double[corners[0].Length];
        foreach (int corner in chosen)
        {
            Sparse.VectorMath.AddScaled(centre, 1.0 / chosen.Length, corners[corner]);
        }

        return centre;
    }

    /// <summary>The element at half its size, in each of its corners.</summary>
    protected double[][][] CornerChildren() =>
        [.. Nodes.Select((_, kept) => Nodes.Select((_, other) => Midway(kept, other)).ToArray())];

    protected double[] Midway(int one, int other) =>
        [.. Nodes[one].Zip(Nodes[other], (first, second) => (first + second) / 2)];
}
