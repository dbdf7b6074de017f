namespace Ual.Engine.Materials;

/// <summary>The modified von Mises measure of de Vree, which the paper uses for shear.</summary>
/// <param name="K">The ratio of compressive to tensile strength.</param>
/// <param name="DeviatoricWeight">A factor on the J₂ term; 6 gives the authors' <c>eq_strain_type</c> 3.</param>
public sealed record ModifiedVonMisesStrain(double K = 10, double DeviatoricWeight = 1) : EquivalentStrain
{
    internal override double Evaluate(in Tensor strain, double poisson, out Tensor derivative)
    {
        double volumetric = (K - 1) / (1 - (2 * poisson)), trace = strain.Trace;
        double deviatoric = DeviatoricWeight * 2 * K / ((1 + poisson) * (1 + poisson));
        var deviator = strain + (-trace / 3 * Tensor.Identity);
        double root = Math.Sqrt((volumetric * volumetric * trace * trace) + (3 * deviatoric * deviator.Dot(deviator)));
        double half = 0.5 / K, inverse = root > 0 ? half / root : 0;
        derivative = (volumetric * (half + (volumetric * trace * inverse)) * Tensor.Identity) + (3 * deviatoric * inverse * deviator);
        return ((volumetric * trace) + root) * half;
    }

    internal override IEnumerable<string> Mistakes() =>
    [
        .. Rule.Require(K >= 1 && double.IsFinite(K), "The strength ratio k", "at least 1", K),
        .. Rule.Positive("The weight of the J₂ term", DeviatoricWeight),
    ];
}
