using System.Runtime.CompilerServices;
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
            return new PrincipalLanes(strain).PositiveNorm(out derivative);
        }

        var value = InPlane(strain, out var radius, out var major, out var minor);
        Lanes inverse = TensorLanes.Reciprocal(value), half = 0.5 * (strain.Xx - strain.Yy);
        Lanes centre = 0.5 * (major + minor) * inverse, spread = 0.5 * (major - minor) * inverse * TensorLanes.Reciprocal(radius);
        var across = TensorLanes.Ramp(strain.Zz) * inverse;
        derivative = new() { Xx = centre + (spread * half), Yy = centre - (spread * half), Zz = across, Xy = spread * strain.Xy };
        return value;
    }

    internal override Lanes Evaluate(in TensorLanes strain, double poisson) =>
        strain.IsPlanar ? InPlane(strain, out _, out _, out _) : base.Evaluate(strain, poisson);

    /// <summary>The measure by Mohr's circle, with its radius and the positive parts of its two principal strains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes InPlane(in TensorLanes strain, out Lanes radius, out Lanes major, out Lanes minor)
    {
        Lanes mean = 0.5 * (strain.Xx + strain.Yy), half = 0.5 * (strain.Xx - strain.Yy), across = TensorLanes.Ramp(strain.Zz);
        radius = Vector256.Sqrt((half * half) + (strain.Xy * strain.Xy));
        (major, minor) = (TensorLanes.Ramp(mean + radius), TensorLanes.Ramp(mean - radius));
        return Vector256.Sqrt((major * major) + (minor * minor) + (across * across));
    }
}
