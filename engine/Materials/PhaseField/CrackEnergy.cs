using System.Runtime.CompilerServices;

namespace Ual.Engine.Materials;

/// <summary>
/// The functions of d that make a phase field AT1, AT2 or PF-CZM: the crack's density α and the degradation g.
/// </summary>
internal sealed class CrackEnergy
{
    // AT2 would damage from the first load on. This much of AT1's density gives it an onset, and raises its strength by
    // 0.01 %.
    private const double LeastThreshold = 1e-4;

    // A point keeps this share of its stiffness, so that a broken specimen's tangent stays regular.
    private const double LeastStiffness = 1e-9;

    // Added to α under its root, whose slope would be infinite at the onset.
    private const double Rounding = 0.01;

    // α′ = threshold + hardening × d.
    private readonly double threshold,
        hardening,
        residual,
        a1;
    private readonly Cohesion? cohesion;

    public CrackEnergy(Material material, double length)
    {
        (double energy, double c0, threshold, hardening) = material.Softening switch
        {
            BrittleLaw { Model: BrittleModel.At1 } law => (law.FractureEnergy, 8.0 / 3, 1.0, 0.0),
            BrittleLaw law => (law.FractureEnergy, 2, LeastThreshold, 2),
            var law => (((CrackBandLaw)law!).FractureEnergy, Math.PI, 2, -2),
        };
        (Density, residual) = (energy / (c0 * length), Math.Max(LeastStiffness, 1 - material.MaxDamage));
        (Diffusion, Length, Normalisation) = (2 * Density * length * length, length, c0);
        if (material.Softening is CrackBandLaw cohesive)
        {
            (cohesion, a1) = (Cohesion.Of(cohesive.Curve), A1(cohesive, material.Young, length));
        }
    }

    public double Length { get; }

    /// <summary>c₀.</summary>
    public double Normalisation { get; }

    /// <summary>G/(c₀ l).</summary>
    public double Density { get; }

    /// <summary>2 G l/c₀, the flux per gradient of d.</summary>
    public double Diffusion { get; }

    /// <summary>The derivative of <see cref="Resistance"/>.</summary>
    public double Hardening => Density * hardening;

    /// <summary>Beyond this length g is not convex at d = 0, and a uniform bar would jump at its onset.</summary>
    public static double LongestLength(CrackBandLaw law, double young) =>
        A1(law, young, 1) / (Cohesion.Of(law.Curve).Power + Cohesion.Of(law.Curve).A2);

    /// <summary>G α′/(c₀ l).</summary>
    public double Resistance(double d) => Density * (threshold + (hardening * d));

    /// <summary>
    /// What a flank that falls from d to zero adds to the resistance, 2 G √α/(c₀ l) per volume, and its derivative.
    /// </summary>
    public (double Value, double Slope) Flank(double d, double volume)
    {
        double alpha = Math.Max(d * (threshold + (hardening * d / 2)), 0),
            scale = 2 * volume * Math.Sqrt((1 + Rounding) / (alpha + Rounding));
        return d < 0
            ? default
            : (scale * Density * alpha, scale * Resistance(d) * (1 - (alpha / (2 * (alpha + Rounding)))));
    }

    /// <summary>g and its first two derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Value, double Slope, double Curvature) Degradation(double d)
    {
        var (value, slope, curvature) = cohesion is null
            ? ((1 - d) * (1 - d), 2 * (d - 1), 2)
            : Cohesive(cohesion, Math.Clamp(d, 0, 1));

        // Under a history field d can dip below zero, where the cohesive fraction has a pole.
        if (cohesion is not null && d < 0)
        {
            (value, slope) = (value + (d * (slope + (d * curvature / 2))), slope + (d * curvature));
        }

        return (residual + ((1 - residual) * value), (1 - residual) * slope, (1 - residual) * curvature);
    }

    private static double A1(CrackBandLaw law, double young, double length) =>
        4 * young * law.FractureEnergy / (Math.PI * length * law.Strength * law.Strength);

    /// <summary>g = sound/(sound + cracked), with sound = (1 − d)ᵖ and cracked = a₁ d (1 + a₂ d + a₂ a₃ d²).</summary>
    private (double Value, double Slope, double Curvature) Cohesive(Cohesion curve, double d)
    {
        var (p, a2, a3) = curve;
        double rest = 1 - d,
            root = p == 2 ? 1 : Math.Sqrt(rest);
        double sound = root * rest * rest,
            soundSlope = -p * root * rest,
            soundCurvature = p * (p - 1) * root;
        double whole = sound + (a1 * d * (1 + (a2 * d * (1 + (a3 * d)))));
        double wholeSlope = soundSlope + (a1 * (1 + (a2 * d * (2 + (3 * a3 * d))))),
            wholeCurvature = soundCurvature + (a1 * a2 * (2 + (6 * a3 * d)));
        double inverse = 1 / whole,
            value = sound * inverse,
            slope = (soundSlope - (value * wholeSlope)) * inverse;
        return (value, slope, (soundCurvature - (2 * slope * wholeSlope) - (value * wholeCurvature)) * inverse);
    }

    /// <summary>Wu's constants for a cohesive curve. The power is 2 or 2.5.</summary>
    private sealed record Cohesion(double Power, double A2, double A3)
    {
        // Those for Hordijk's curve are a fit, known by Cornelissen's name, which strays by up to 5 % of the strength.
        public static Cohesion Of(CohesiveCurve curve) =>
            curve switch
            {
                CohesiveCurve.Linear => new(2, -0.5, 0),
                CohesiveCurve.Exponential => new(2.5, Math.Cbrt(32) - 3, 0),
                _ => new(2, 1.3868, 0.6567),
            };
    }
}
