using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>
/// Keeps a crack band from narrowing to some of a quadratic element's points. Its material sees only the part of its
/// motion that a linear element has, and the rest stays elastic. The two are orthogonal in energy, so a sound element
/// is as it was, and a crack that opens does not strain the rest.
/// </summary>
internal sealed class LinearPart
{
    // A motion with under this share of its diagonal's energy is a rigid one, or one already listed.
    private const double Rigid = 1e-10;

    // The linear motions, each of unit energy, with their elastic forces; and the stiffness of the rest, by rows.
    private readonly List<(double[] Motion, double[] Forces)> modes = [];
    private readonly double[] rest;

    /// <param name="stiffness">The elastic element's matrix, which it takes over.</param>
    /// <param name="motions">Vectors of its unknowns that span the linear motions.</param>
    /// <param name="elasticity">Its material's.</param>
    public LinearPart(double[] stiffness, IEnumerable<double[]> motions, Elasticity elasticity)
    {
        (rest, Elasticity) = (stiffness, elasticity);
        foreach (double[] motion in motions)
        {
            int count = motion.Length;
            double scale = motion.Select((value, i) => value * value * stiffness[i * (count + 1)]).Sum();
            modes.ForEach(mode => VectorMath.AddScaled(motion, -VectorMath.Dot(mode.Forces, motion), mode.Motion));
            double[] forces = new double[count];
            AddProduct(stiffness, motion, forces);
            if (Math.Sqrt(VectorMath.Dot(motion, forces)) is var norm && norm * norm > Rigid * scale)
            {
                modes.Add(
                    (Array.ConvertAll(motion, value => value / norm), Array.ConvertAll(forces, force => force / norm))
                );
            }
        }

        foreach (var (_, forces) in modes)
        {
            for (int row = 0; row < forces.Length; row++)
            {
                VectorMath.AddScaled(rest.AsSpan(row * forces.Length, forces.Length), -forces[row], forces);
            }
        }
    }

    public Elasticity Elasticity { get; }

    /// <summary>
    /// The motions of an element with so many unknowns: those of even strains, the hourglass modes of its corners, and
    /// each imposed strain.
    /// </summary>
    public static IEnumerable<double[]> Motions(ReferenceElement reference, Vector[] nodes, int count)
    {
        int dimension = reference.Dimension;
        List<Func<int, double>> shapes = [_ => 1];
        shapes.AddRange(
            Enumerable.Range(0, dimension).Select(axis => (Func<int, double>)(node => (nodes[node] - nodes[0])[axis]))
        );
        for (int axes = 3; axes < 1 << dimension && reference.Linear.NodeCount == 1 << dimension; axes++)
        {
            int[] chosen = [.. Enumerable.Range(0, dimension).Where(axis => (axes >> axis & 1) == 1)];
            if (chosen.Length > 1)
            {
                shapes.Add(node => chosen.Aggregate(1.0, (product, axis) => product * reference.Nodes[node][axis]));
            }
        }

        int displacements = nodes.Length * dimension;
        double[] Motion(Func<int, double> valueOf) => [.. Enumerable.Range(0, count).Select(valueOf)];
        return shapes
            .SelectMany(shape =>
                Enumerable
                    .Range(0, dimension)
                    .Select(axis => Motion(i => i < displacements && i % dimension == axis ? shape(i / dimension) : 0))
            )
            .Concat(
                Enumerable.Range(displacements, count - displacements).Select(own => Motion(i => i == own ? 1 : 0))
            );
    }

    /// <summary>Replaces the values of the element's unknowns by their linear part.</summary>
    public void Project(Span<double> values) => Through(values, forces: false);

    /// <summary>Turns the forces of the linear part into the element's, given the values of its unknowns.</summary>
    public void Complete(Span<double> forces, ReadOnlySpan<double> values)
    {
        Through(forces, forces: true);
        AddProduct(rest, values, forces);
    }

    /// <summary>The same for its matrix.</summary>
    public void Complete(Span<double> matrix)
    {
        int count = modes[0].Motion.Length;
        for (int side = 0; side < 2; side++)
        {
            for (int row = 0; row < count; row++)
            {
                Through(matrix.Slice(row * count, count), forces: true);
            }

            for (int row = 0; row < count; row++)
            {
                for (int column = 0; column < row; column++)
                {
                    ref double entry = ref matrix[(row * count) + column];
                    (entry, matrix[(column * count) + row]) = (matrix[(column * count) + row], entry);
                }
            }
        }

        VectorMath.AddScaled(matrix[..rest.Length], 1, rest);
    }

    private static void AddProduct(double[] matrix, ReadOnlySpan<double> vector, Span<double> sum)
    {
        for (int row = 0; row < sum.Length; row++)
        {
            sum[row] += VectorMath.Dot(matrix.AsSpan(row * sum.Length, sum.Length), vector);
        }
    }

    private void Through(Span<double> vector, bool forces)
    {
        Span<double> whole = stackalloc double[vector.Length];
        vector.CopyTo(whole);
        vector.Clear();
        foreach (var mode in modes)
        {
            var (by, along) = forces ? (mode.Motion, mode.Forces) : (mode.Forces, mode.Motion);
            VectorMath.AddScaled(vector, VectorMath.Dot(by, whole), along);
        }
    }
}
