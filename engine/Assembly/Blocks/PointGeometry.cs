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
/// The kinematics of one shape. It stores, for each point, its volume, the gradients of the shape functions, and
/// those of the corners' linear ones.
/// </summary>
internal sealed class PointGeometry
{
    private readonly ReferenceElement reference;
    private readonly Problem problem;
    private readonly int dimension, nodes, corners;
    private readonly double[][] values, cornerValues, naturalGradients;

    public PointGeometry(ReferenceElement reference, Problem problem)
    {
        (this.reference, this.problem) = (reference, problem);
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
    public int Length => 1 + ((nodes + corners) * dimension);

    public void Measure(int element, Span<double> geometry)
    {
        var coordinates = problem.Mesh.Gather(problem.Mesh.NodesOf(element), stackalloc double[nodes * dimension]);
        for (int point = 0; point < values.Length; point++)
        {
            var own = geometry.Slice(point * Length, Length);
            var jacobian = new Jacobian(dimension, coordinates, naturalGradients[point]);
            own[0] = problem.Sections[element] * reference.Quadrature[point].Weight * jacobian.Determinant;
            naturalGradients[point].CopyTo(own[1..]);
            jacobian.ToSpatial(own[1..]);
        }
    }

    /// <summary>Writes what a unit of each displacement, and then of the field at each corner, does at a point. Gives its volume.</summary>
    public double Vary(int point, ReadOnlySpan<double> geometry, bool hasField, Span<Variation> units)
    {
        var own = geometry.Slice(point * Length, Length);
        int next = 0;
        for (int node = 0; node < nodes; node++)
        {
            var gradient = Vector.From(own.Slice(1 + (node * dimension), dimension));
            for (int axis = 0; axis < dimension; axis++)
            {
                units[next++] = new(Tensor.Outer(gradient, Vector.Along(axis)), 0, default);
            }
        }

        for (int corner = 0; hasField && corner < corners; corner++)
        {
            units[next++] = new(default, cornerValues[point][corner], Vector.From(own.Slice(1 + ((nodes + corner) * dimension), dimension)));
        }

        return own[0];
    }
}
