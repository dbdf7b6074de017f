using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>The strain, the nodal field and its gradient that some values of an element's unknowns give at a point.</summary>
internal readonly record struct Variation(Tensor Strain, double Field, Vector FieldGradient)
{
    public static Variation Sum(ReadOnlySpan<Variation> units, ReadOnlySpan<double> values)
    {
        (Tensor strain, double field, Vector gradient) = (default, 0, default);
        for (int i = 0; i < units.Length; i++)
        {
            strain += values[i] * units[i].Strain;
            field += values[i] * units[i].Field;
            gradient += values[i] * units[i].FieldGradient;
        }

        return new(strain, field, gradient);
    }

    /// <summary>The virtual work per volume.</summary>
    public double Work(in Tensor stress, double source, in Vector flux) => stress.Dot(Strain) + (source * Field) + flux.Dot(FieldGradient);
}

/// <summary>
/// The kinematics of one shape. It stores, for each point, its volume, the hoop strain of a unit radial displacement,
/// the gradients of the shape functions, and those of the corners' linear ones.
/// </summary>
internal sealed class PointGeometry
{
    private const int Volume = 0, Hoop = 1, Gradients = 2;

    private readonly ReferenceElement reference;
    private readonly Domain domain;
    private readonly int dimension, nodes, corners;
    private readonly double[][] values, cornerValues, naturalGradients;

    public PointGeometry(ReferenceElement reference, Domain domain)
    {
        (this.reference, this.domain) = (reference, domain);
        (dimension, nodes, corners) = (reference.Dimension, reference.NodeCount, reference.Linear.NodeCount);
        int points = reference.Quadrature.Length;
        (values, cornerValues, naturalGradients) = (new double[points][], new double[points][], new double[points][]);
        for (int point = 0; point < points; point++)
        {
            (values[point], cornerValues[point], naturalGradients[point]) = (new double[nodes], new double[corners], new double[(nodes + corners) * dimension]);
            reference.Evaluate(reference.Quadrature[point].Position, values[point], naturalGradients[point]);
            reference.Linear.Evaluate(reference.Quadrature[point].Position, cornerValues[point], naturalGradients[point].AsSpan(nodes * dimension));
        }
    }

    /// <summary>How many numbers a point takes.</summary>
    public int Length => Gradients + ((nodes + corners) * dimension);

    public void Measure(int element, Span<double> geometry)
    {
        var coordinates = domain.Mesh.Gather(domain.Mesh.NodesOf(element), stackalloc double[nodes * dimension]);
        for (int point = 0; point < values.Length; point++)
        {
            var own = geometry.Slice(point * Length, Length);
            var jacobian = new Jacobian(dimension, coordinates, naturalGradients[point]);
            var position = domain.PositionAt(domain.Mesh.NodesOf(element), values[point]);
            own[Volume] = domain.SectionAt(element, position) * reference.Quadrature[point].Weight * jacobian.Determinant;
            own[Hoop] = domain.IsAxisymmetric ? 1 / position.X : 0;
            naturalGradients[point].CopyTo(own[Gradients..]);
            jacobian.ToSpatial(own[Gradients..]);
        }
    }

    /// <summary>
    /// Writes what a unit of each unknown does at a point: of the displacements, the field at the corners, and the
    /// amplitudes of imposed strains. Gives the point's volume.
    /// </summary>
    public double Vary(int point, ReadOnlySpan<double> geometry, bool hasField, ReadOnlySpan<ImposedStrain> imposed, Span<Variation> units)
    {
        var own = geometry.Slice(point * Length, Length);
        int next = 0;
        for (int node = 0; node < nodes; node++)
        {
            var gradient = Vector.From(own.Slice(Gradients + (node * dimension), dimension));
            var radial = Tensor.Outer(gradient, Vector.Along(0));
            units[next++] = new(radial with { Zz = own[Hoop] * values[point][node] }, 0, default);
            for (int axis = 1; axis < dimension; axis++)
            {
                units[next++] = new(Tensor.Outer(gradient, Vector.Along(axis)), 0, default);
            }
        }

        for (int corner = 0; hasField && corner < corners; corner++)
        {
            units[next++] = new(default, cornerValues[point][corner], Vector.From(own.Slice(Gradients + ((nodes + corner) * dimension), dimension)));
        }

        foreach (var strain in imposed)
        {
            // It varies only as much as the element's own strain can, or it would cause stresses where there are none.
            double value = 0;
            for (int corner = 0; corner < corners; corner++)
            {
                value += (reference.IsQuadratic ? cornerValues[point][corner] : 1.0 / corners) * strain.Corners[corner];
            }

            units[next++] = new(-value * Tensor.Identity, 0, default);
        }

        return own[Volume];
    }
}
