namespace Ual.Engine.Materials;

/// <summary>
/// The stress σ = a s⁺ + b s⁻ of a material whose cracks close, where s⁺ and s⁻ are the tensile and compressive parts
/// of the effective stress.
/// </summary>
internal static class TensionSplit
{
    /// <summary>
    /// A principal stress under this share of the largest is rounding, and must not make the tangent flicker.
    /// </summary>
    public const double Negligible = 1e-12;

    public static Tensor Weighted(in Principal stress, double tension, double compression)
    {
        double Part(double value) => value * (value > 0 ? tension : compression);
        return (Part(stress.First) * stress.FirstAxis)
            + (Part(stress.Second) * stress.SecondAxis)
            + (Part(stress.Third) * stress.ThirdAxis);
    }

    /// <summary>In the principal axes, the share by which the component ij of a change of s is tensile.</summary>
    public static double TensileShare(double first, double second, double negligible) =>
        Math.Abs(first) + Math.Abs(second) is var size && size > negligible
            ? (Math.Max(first, 0) + Math.Max(second, 0)) / size
            : 0.5;

    /// <summary>
    /// σ : dε − dU = ((b − a) ν/2E)(tr s⁺ d tr s⁻ − tr s⁻ d tr s⁺) in a step, given tr s and tr s⁺ at its ends.
    /// </summary>
    public static double Circulated(
        Elasticity elasticity,
        double difference,
        (double Whole, double Tensile) first,
        (double Whole, double Tensile) last
    ) =>
        difference
        * elasticity.Poisson
        / (2 * elasticity.Young)
        * ((first.Tensile * last.Whole) - (first.Whole * last.Tensile));
}
