using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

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

    internal override Lanes Evaluate(in TensorLanes strain, double poisson, out TensorLanes derivative)
    {
        Lanes mean = 0.5 * (strain.Xx + strain.Yy), half = 0.5 * (strain.Xx - strain.Yy);
        var radius = Vector256.Sqrt((half * half) + (strain.Xy * strain.Xy));
        if (!strain.IsPlanar || Vector256.GreaterThanAny(strain.Zz, mean + radius))
        {
            return InSpace(strain, poisson, out derivative);
        }

        double lateral = poisson / (1 - (2 * poisson)), scale = 1 / (1 + poisson);
        var value = TensorLanes.Ramp(scale * (mean + radius + (lateral * (mean + mean + strain.Zz))));
        var tensile = Vector256.Create(scale) & Vector256.GreaterThan(value, Lanes.Zero);
        Lanes centre = (0.5 + lateral) * tensile, spread = 0.5 * tensile * TensorLanes.Reciprocal(radius);
        derivative = new() { Xx = centre + (spread * half), Yy = centre - (spread * half), Zz = lateral * tensile, Xy = spread * strain.Xy };
        return value;
    }

    internal override Lanes Evaluate(in TensorLanes strain, double poisson) => strain.IsPlanar
        ? base.Evaluate(strain, poisson)
        : TensorLanes.Ramp(1 / (1 + poisson) * (PrincipalLanes.LargestOf(strain) + (poisson / (1 - (2 * poisson)) * (strain.Xx + strain.Yy + strain.Zz))));

    private static Lanes InSpace(in TensorLanes strain, double poisson, out TensorLanes derivative)
    {
        double lateral = poisson / (1 - (2 * poisson)), scale = 1 / (1 + poisson);
        var value = TensorLanes.Ramp(scale * (new PrincipalLanes(strain).Largest(out var axis) + (lateral * (strain.Xx + strain.Yy + strain.Zz))));
        Lanes tensile = Vector256.Create(scale) & Vector256.GreaterThan(value, Lanes.Zero), even = lateral * tensile;
        derivative = new()
        {
            Xx = (tensile * axis.Xx) + even,
            Yy = (tensile * axis.Yy) + even,
            Zz = (tensile * axis.Zz) + even,
            Xy = tensile * axis.Xy,
            Yz = tensile * axis.Yz,
            Xz = tensile * axis.Xz,
        };
        return value;
    }
}
