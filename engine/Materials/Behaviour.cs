namespace Ual.Engine.Materials;

/// <summary>What a material does in place of σ = (1 − d) C ε.</summary>
/// <remarks>
/// case.json names a behaviour by its type and stores the parameters of its constructor, so a new one is not listed anywhere.
/// </remarks>
public abstract record Behaviour
{
    private protected Behaviour()
    {
    }

    internal abstract PointModel ModelOf(Material material, Confinement confinement);

    /// <summary>What is wrong with its values, and what else of the material it cannot be combined with.</summary>
    internal virtual IEnumerable<string> Mistakes(Material material) => [];
}
