using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>Mazars' measure: the norm of the positive principal strains.</summary>
internal sealed record MazarsStrain : EquivalentStrain
{
    internal override Lanes Evaluate(
        in TensorLanes strain,
        double poisson,
        bool differentiates,
        ref TensorLanes derivative
    )
    {
        if (!strain.IsPlanar)
        {
            return new PrincipalLanes(strain).PositiveNorm(out derivative);
        }

        // Mohr's circle.
        Lanes mean = 0.5 * (strain.Xx + strain.Yy),
            half = 0.5 * (strain.Xx - strain.Yy);
        Lanes radius = Vector256.Sqrt((half * half) + (strain.Xy * strain.Xy)),
            across = TensorLanes.Ramp(strain.Zz);
        Lanes major = TensorLanes.Ramp(mean + radius),
            minor = TensorLanes.Ramp(mean - radius);
        Lanes value = Vector256.Sqrt((major * major) + (minor * minor) + (across * across));
        if (differentiates)
        {
            Lanes inverse = TensorLanes.Reciprocal(value),
                centre = 0.5 * (major + minor) * inverse;
            Lanes spread = 0.5 * (major - minor) * inverse * TensorLanes.Reciprocal(radius);
            derivative = new()
            {
                Xx = centre + (spread * half),
                Yy = centre - (spread * half),
                Zz = across * inverse,
                Xy = spread * strain.Xy,
            };
        }

        return value;
    }
}
