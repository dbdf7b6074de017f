namespace Ual.Engine.Materials;

/// <summary>Damage as a function of the history κ, the largest driving strain so far.</summary>
public abstract record SofteningLaw
{
    // Only laws that case.json can store may exist; a user's own is a table or a formula.
    private protected SofteningLaw() { }

    /// <summary>The strain κ₀ at which damage starts.</summary>
    public abstract double Onset(double young);

    /// <summary>
    /// Damage and its derivative at a history of at least κ₀. Only crack-band laws use the modulus and width.
    /// </summary>
    public abstract (double Damage, double Slope) Evaluate(double kappa, double young, double bandWidth);

    internal abstract IEnumerable<string> Mistakes();
}
