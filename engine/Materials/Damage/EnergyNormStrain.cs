namespace Ual.Engine.Materials;

/// <summary>The energy norm √(ε·Cε/E), which treats tension and compression alike.</summary>
public sealed record EnergyNormStrain : EquivalentStrain
{
    internal override double Evaluate(in Tensor strain, double poisson, out Tensor derivative)
    {
        var stress = 1 / (1 + poisson) * (strain + (poisson / (1 - (2 * poisson)) * strain.Trace * Tensor.Identity));
        double value = Math.Sqrt(Math.Max(stress.Dot(strain), 0));
        derivative = value > 0 ? 1 / value * stress : default;
        return value;
    }
}
