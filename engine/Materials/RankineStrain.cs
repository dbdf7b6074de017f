namespace Ual.Engine.Materials;

/// <summary>Rankine's measure: the largest principal effective stress, if tensile, over Young's modulus.</summary>
public sealed record RankineStrain : EquivalentStrain
{
    internal override double Evaluate(in Tensor strain, double poisson, out Tensor derivative)
    {
        var principal = new Principal(strain);
        double lateral = poisson / (1 - (2 * poisson)), value = (principal.First + (lateral * strain.Trace)) / (1 + poisson);
        derivative = value > 0 ? 1 / (1 + poisson) * (principal.FirstAxis + (lateral * Tensor.Identity)) : default;
        return Math.Max(value, 0);
    }
}
