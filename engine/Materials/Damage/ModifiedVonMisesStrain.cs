using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>The modified von Mises measure of de Vree, which the paper uses for shear.</summary>
/// <param name="K">The ratio of compressive to tensile strength.</param>
/// <param name="DeviatoricWeight">A factor on the J₂ term; 6 gives the authors' <c>eq_strain_type</c> 3.</param>
internal sealed record ModifiedVonMisesStrain(double K = 10, double DeviatoricWeight = 1) : EquivalentStrain
{
    internal override Lanes Evaluate(
        in TensorLanes strain,
        double poisson,
        bool differentiates,
        ref TensorLanes derivative
    )
    {
        double volumetric = (K - 1) / (1 - (2 * poisson)),
            half = 0.5 / K;
        double deviatoric = DeviatoricWeight * 6 * K / ((1 + poisson) * (1 + poisson));
        Lanes swelling = volumetric * strain.Trace,
            mean = 1.0 / 3 * strain.Trace;
        TensorLanes deviator = new()
        {
            Xx = strain.Xx - mean,
            Yy = strain.Yy - mean,
            Zz = strain.Zz - mean,
            Xy = strain.Xy,
            Yz = strain.Yz,
            Xz = strain.Xz,
        };
        Lanes root = Vector256.Sqrt((swelling * swelling) + (deviatoric * deviator.Dot(deviator)));
        if (differentiates)
        {
            Lanes inverse = half * TensorLanes.Reciprocal(root);
            derivative = default;
            derivative.Add(deviatoric * inverse, deviator);
            derivative.AddToDiagonal(volumetric * (Vector256.Create(half) + (swelling * inverse)));
        }

        return half * (swelling + root);
    }

    internal override IEnumerable<string> Mistakes() =>
        [
            .. Rule.Require(K >= 1 && double.IsFinite(K), "The strength ratio k", "at least 1", K),
            .. Rule.Positive("The weight of the J₂ term", DeviatoricWeight),
        ];
}
