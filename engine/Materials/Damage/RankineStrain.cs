using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>Rankine's measure: the largest principal effective stress, if tensile, over Young's modulus.</summary>
internal sealed record RankineStrain : EquivalentStrain
{
    internal override Lanes Evaluate(
        in TensorLanes strain,
        double poisson,
        bool differentiates,
        ref TensorLanes derivative
    )
    {
        double lateral = poisson / (1 - (2 * poisson)),
            scale = 1 / (1 + poisson);
        Lanes value = TensorLanes.Ramp(
            scale * (Largest(strain, differentiates, ref derivative) + (lateral * strain.Trace))
        );
        if (differentiates)
        {
            derivative.AddToDiagonal(Vector256.Create(lateral));
            derivative.Scale(Vector256.Create(scale) & Vector256.GreaterThan(value, Lanes.Zero));
        }

        return value;
    }

    /// <summary>The largest principal strain: by Mohr's circle if it lies in the plane.</summary>
    private static Lanes Largest(in TensorLanes strain, bool differentiates, ref TensorLanes derivative)
    {
        Lanes mean = 0.5 * (strain.Xx + strain.Yy),
            half = 0.5 * (strain.Xx - strain.Yy);
        Lanes radius = Vector256.Sqrt((half * half) + (strain.Xy * strain.Xy));
        if (!differentiates)
        {
            return strain.IsPlanar ? Vector256.Max(mean + radius, strain.Zz) : PrincipalLanes.LargestOf(strain);
        }

        if (!strain.IsPlanar || Vector256.GreaterThanAny(strain.Zz, mean + radius))
        {
            return new PrincipalLanes(strain).Largest(out derivative);
        }

        Lanes centre = Vector256.Create(0.5),
            spread = 0.5 * TensorLanes.Reciprocal(radius);
        derivative = new()
        {
            Xx = centre + (spread * half),
            Yy = centre - (spread * half),
            Xy = spread * strain.Xy,
        };
        return mean + radius;
    }
}
