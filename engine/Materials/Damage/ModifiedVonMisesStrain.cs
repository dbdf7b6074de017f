using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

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

    internal override Lanes Evaluate(in TensorLanes strain, double poisson, out TensorLanes derivative)
    {
        var (volumetric, deviatoric) = Weights(poisson);
        double half = 0.5 / K;
        var root = Root(strain, volumetric, deviatoric, out var swelling, out var mean);
        var inverse = half * TensorLanes.Reciprocal(root);
        Lanes normal = volumetric * (Vector256.Create(half) + (swelling * inverse)), slope = deviatoric * inverse;
        (derivative.Xx, derivative.Yy, derivative.Zz) = (normal + (slope * (strain.Xx - mean)), normal + (slope * (strain.Yy - mean)), normal + (slope * (strain.Zz - mean)));
        (derivative.Xy, derivative.Yz, derivative.Xz) = (slope * strain.Xy, slope * strain.Yz, slope * strain.Xz);
        return half * (swelling + root);
    }

    internal override Lanes Evaluate(in TensorLanes strain, double poisson)
    {
        var (volumetric, deviatoric) = Weights(poisson);
        var root = Root(strain, volumetric, deviatoric, out var swelling, out _);
        return 0.5 / K * (swelling + root);
    }

    internal override IEnumerable<string> Mistakes() =>
    [
        .. Rule.Require(K >= 1 && double.IsFinite(K), "The strength ratio k", "at least 1", K),
        .. Rule.Positive("The weight of the J₂ term", DeviatoricWeight),
    ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Root(in TensorLanes strain, double volumetric, double deviatoric, out Lanes swelling, out Lanes mean)
    {
        var trace = strain.Xx + strain.Yy + strain.Zz;
        (swelling, mean) = (volumetric * trace, 1.0 / 3 * trace);
        Lanes xx = strain.Xx - mean, yy = strain.Yy - mean, zz = strain.Zz - mean;
        var shear = (strain.Xy * strain.Xy) + (strain.Yz * strain.Yz) + (strain.Xz * strain.Xz);
        return Vector256.Sqrt((swelling * swelling) + (deviatoric * ((xx * xx) + (yy * yy) + (zz * zz) + shear + shear)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Volumetric, double Deviatoric) Weights(double poisson) =>
        ((K - 1) / (1 - (2 * poisson)), DeviatoricWeight * 6 * K / ((1 + poisson) * (1 + poisson)));
}
