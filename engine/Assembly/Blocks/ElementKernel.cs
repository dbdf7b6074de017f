using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>The arithmetic of one element. Vectors passed in hold all unknowns; results are local to the element.</summary>
internal abstract class ElementKernel(ReferenceElement reference)
{
    public const int MostPoints = 8;

    public ReferenceElement Reference { get; } = reference;

    /// <summary>How many numbers of <see cref="Discretization.Geometry"/> an element takes.</summary>
    public abstract int GeometryLength { get; }

    public abstract int PaddedPoints { get; }

    public static ElementKernel For(Shape shape, Discretization model)
    {
        var reference = ReferenceElement.Of(shape);
        return shape switch
        {
            Shape.Bar2 => new ShapeKernel<Bar2.Sizes>(reference, model),
            Shape.Tri3 => new ShapeKernel<Tri3.Sizes>(reference, model),
            Shape.Tri6 => new ShapeKernel<Tri6.Sizes>(reference, model),
            Shape.Quad4 => new ShapeKernel<Quad4.Sizes>(reference, model),
            Shape.Quad8 => new ShapeKernel<Quad8.Sizes>(reference, model),
            Shape.Tet4 => new ShapeKernel<Tet4.Sizes>(reference, model),
            Shape.Hex8 => new ShapeKernel<Hex8.Sizes>(reference, model),
            _ => throw new ArgumentOutOfRangeException(nameof(shape)),
        };
    }

    /// <summary>Fills in the element's part of <see cref="Discretization.Geometry"/>.</summary>
    public abstract void Measure(int element, double section);

    /// <summary>Updates the trial state of the element's points and writes its internal forces into their place.</summary>
    public abstract void Residual(int element, double[] unknowns, MaterialPoints points, double[] elementForces);

    /// <summary>The Jacobian by rows, at the trial state; <paramref name="softening"/> is 1 for the consistent one, 0 for the secant.</summary>
    public abstract void Tangent(int element, double[] unknowns, MaterialPoints points, double softening, Span<double> matrix);

    /// <summary>The rates of the points' driving strains along two directions.</summary>
    public abstract void DriverRates(int element, double[] unknowns, double[] first, double[] second, Span<double> firstRates, Span<double> secondRates);

    /// <summary>The strain within the mesh's dimensions at each point, and the points' volumes.</summary>
    public abstract void Strains(int element, double[] unknowns, Span<Tensor> strains, Span<double> volumes);
}
