using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>Mazars' measure: the norm of the positive principal strains.</summary>
public sealed record MazarsStrain : EquivalentStrain
{
    internal override double Evaluate(in Tensor strain, double poisson, out Tensor derivative)
    {
        var principal = new Principal(strain);
        var positive = (Math.Max(principal.First, 0) * principal.FirstAxis)
            + (Math.Max(principal.Second, 0) * principal.SecondAxis)
            + (Math.Max(principal.Third, 0) * principal.ThirdAxis);
        double value = Math.Sqrt(positive.Dot(positive));
        derivative = value > 0 ? 1 / value * positive : default;
        return value;
    }

    internal override Lanes Evaluate(in TensorLanes strain, double poisson, out TensorLanes derivative)
    {
        if (!strain.IsPlanar)
        {
            return base.Evaluate(strain, poisson, out derivative);
        }

        Lanes mean = 0.5 * (strain.Xx + strain.Yy), half = 0.5 * (strain.Xx - strain.Yy);
        var radius = Vector256.Sqrt((half * half) + (strain.Xy * strain.Xy));
        Lanes major = TensorLanes.Ramp(mean + radius), minor = TensorLanes.Ramp(mean - radius), across = TensorLanes.Ramp(strain.Zz);
        var value = Vector256.Sqrt((major * major) + (minor * minor) + (across * across));
        var inverse = TensorLanes.Reciprocal(value);
        Lanes centre = 0.5 * (major + minor) * inverse, spread = 0.5 * (major - minor) * inverse * TensorLanes.Reciprocal(radius);
        derivative = new() { Xx = centre + (spread * half), Yy = centre - (spread * half), Zz = across * inverse, Xy = spread * strain.Xy };
        return value;
    }
}
