using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Elements;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>
/// Measures the elements of one shape. For each point it stores its volume and the hoop strain of a unit radial displacement,
/// and then each shape function as (∂N/∂x, ∂N/∂y, ∂N/∂z, N); on a quadratic shape the corners' linear ones follow.
/// </summary>
internal sealed class PointGeometry
{
    private readonly ReferenceElement reference;
    private readonly Domain domain;
    private readonly double[][] values, naturalGradients;

    public PointGeometry(ReferenceElement reference, Domain domain)
    {
        (this.reference, this.domain) = (reference, domain);
        (Dimension, Nodes, Corners, Points) = (reference.Dimension, reference.NodeCount, reference.Linear.NodeCount, reference.Quadrature.Length);
        FirstCorner = reference.IsQuadratic ? Nodes : 0;
        Stride = 1 + FirstCorner + Corners;
        (values, naturalGradients) = (new double[Points][], new double[Points][]);
        for (int point = 0; point < Points; point++)
        {
            (values[point], naturalGradients[point]) = (new double[Stride - 1], new double[(Stride - 1) * Dimension]);
            reference.Evaluate(reference.Quadrature[point].Position, values[point], naturalGradients[point]);
            reference.Linear.Evaluate(reference.Quadrature[point].Position, values[point].AsSpan(FirstCorner), naturalGradients[point].AsSpan(FirstCorner * Dimension));
        }
    }

    public int Dimension { get; }

    public int Nodes { get; }

    public int Corners { get; }

    public int Points { get; }

    /// <summary>Where the corners' linear functions start among a point's shape functions.</summary>
    public int FirstCorner { get; }

    /// <summary>How many groups of four numbers a point takes.</summary>
    public int Stride { get; }

    /// <summary>How many numbers an element takes.</summary>
    public int Length => Points * Stride * Lanes.Count;

    public void Measure(int element, Span<double> geometry)
    {
        var coordinates = domain.Mesh.Gather(domain.Mesh.NodesOf(element), stackalloc double[Nodes * Dimension]);
        Span<double> gradients = stackalloc double[naturalGradients[0].Length];
        for (int point = 0; point < Points; point++)
        {
            var own = MemoryMarshal.Cast<double, Lanes>(geometry)[(point * Stride)..];
            var jacobian = new Jacobian(Dimension, coordinates, naturalGradients[point]);
            var position = domain.PositionAt(domain.Mesh.NodesOf(element), values[point]);
            double volume = domain.SectionAt(element, position) * reference.Quadrature[point].Weight * jacobian.Determinant;
            own[0] = Vector256.Create(volume, domain.IsAxisymmetric ? 1 / position.X : 0, 0, 0);
            naturalGradients[point].CopyTo(gradients);
            jacobian.ToSpatial(gradients);
            for (int function = 0; function < Stride - 1; function++)
            {
                var (x, y, z) = Vector.From(gradients.Slice(function * Dimension, Dimension));
                own[1 + function] = Vector256.Create(x, y, z, values[point][function]);
            }
        }
    }

    /// <summary>An imposed strain varies only as much as the element's own can, or it would cause stresses where there are none.</summary>
    public double ImposedAt(int point, in ImposedStrain strain)
    {
        double value = 0;
        for (int corner = 0; corner < Corners; corner++)
        {
            value += (reference.IsQuadratic ? values[point][FirstCorner + corner] : 1.0 / Corners) * strain.Corners[corner];
        }

        return value;
    }
}
