namespace Ual.Engine.Materials;

/// <summary>What a material does in place of σ = (1 − d) C ε.</summary>
public abstract record Behaviour
{
    private protected Behaviour() { }

    /// <summary>What is wrong with its values.</summary>
    internal virtual IEnumerable<string> Mistakes(Material material) => [];
}
