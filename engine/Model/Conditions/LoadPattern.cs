namespace Ual.Engine.Model;

/// <summary>A set of loads as vectors over the unknowns.</summary>
/// <param name="Prescribed">The values of the prescribed unknowns.</param>
/// <param name="Forces">The nodal forces.</param>
internal sealed record LoadPattern(double[] Prescribed, double[] Forces)
{
    public bool HasForces { get; } = Forces.AsSpan().ContainsAnyExcept(0.0);

    public bool IsEmpty { get; } =
        !Forces.AsSpan().ContainsAnyExcept(0.0) && !Prescribed.AsSpan().ContainsAnyExcept(0.0);

    public static LoadPattern Of(IEnumerable<Load> loads, DofMap map)
    {
        double[] prescribed = new double[map.Count],
            forces = new double[map.Count];
        foreach (var load in loads)
        {
            if (load.Quantity == Quantity.Strain)
            {
                prescribed[map.AmplitudeOf(load)] += load.Magnitude;
            }

            for (int i = 0; i < load.Dofs.Length; i++)
            {
                if (load.Quantity == Quantity.Displacement)
                {
                    prescribed[map[load.Dofs[i]]] = load.Values[i];
                }
                else
                {
                    forces[map[load.Dofs[i]]] += load.Values[i];
                }
            }
        }

        return new(prescribed, forces);
    }

    public LoadPattern Plus(double factor, LoadPattern other) =>
        new(Sum(Prescribed, factor, other.Prescribed), Sum(Forces, factor, other.Forces));

    private static double[] Sum(double[] first, double factor, double[] second)
    {
        double[] sum = [.. first];
        Sparse.VectorMath.AddScaled(sum, factor, second);
        return sum;
    }
}
