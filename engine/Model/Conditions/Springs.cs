namespace Ual.Engine.Model;

/// <summary>Linear springs to the ground. Each stretches by a weighted sum of displacements.</summary>
/// <param name="Name">What messages call them.</param>
/// <param name="Dofs">The displacements of all the springs, one spring after another.</param>
/// <param name="Weights">The weight of each of those.</param>
/// <param name="Sizes">How many of them each spring has.</param>
/// <param name="Stiffnesses">The force of each spring per unit of its stretch.</param>
public sealed record Springs(string Name, Dof[] Dofs, double[] Weights, int[] Sizes, double[] Stiffnesses)
{
    /// <inheritdoc cref="Load.Source"/>
    internal Source? Source { get; init; }

    internal Springs From(Source? source) => this with { Source = source };

    internal IEnumerable<Spring> Each()
    {
        for (int spring = 0, first = 0; spring < Sizes.Length; first += Sizes[spring++])
        {
            yield return new(
                Dofs[first..(first + Sizes[spring])],
                Weights[first..(first + Sizes[spring])],
                Stiffnesses[spring]
            );
        }
    }
}

internal sealed record Spring(Dof[] Dofs, double[] Weights, double Stiffness);
