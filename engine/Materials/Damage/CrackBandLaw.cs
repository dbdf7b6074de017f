namespace Ual.Engine.Materials;

/// <summary>How the stress across a crack falls with its opening.</summary>
public enum CohesiveCurve
{
    /// <summary>σ = f_t (1 − w f_t/(2 G_f)).</summary>
    Linear,

    /// <summary>σ = f_t exp(−w f_t/G_f).</summary>
    Exponential,

    /// <summary>Hordijk's curve for concrete.</summary>
    Hordijk,

    /// <summary>Two straight lines, which meet at 0.3 f_t and 0.15 of the last opening.</summary>
    Bilinear,
}

/// <summary>Softening scaled by the element's width h across the crack: (1 − d) E κ = σ(w) with w = h d κ.</summary>
/// <param name="Curve">The shape of σ(w).</param>
/// <param name="Strength">The tensile strength f_t.</param>
/// <param name="FractureEnergy">G_f, the area under σ(w).</param>
public sealed record CrackBandLaw(CohesiveCurve Curve, double Strength, double FractureEnergy) : SofteningLaw
{
    private const double HordijkOpening = 5.136,
        HordijkDecay = 6.93;
    private const double KneeStress = 0.3,
        KneeOpening = 2.0 / 3,
        BilinearOpening = 40.0 / 9;

    /// <inheritdoc/>
    public override double Onset(double young) => Strength / young;

    /// <summary>The band width beyond which the material point itself would snap back.</summary>
    public double WidestBand(double young) => young * FractureEnergy / (Strength * Strength * -Cohesion(0).Slope);

    /// <inheritdoc/>
    public override (double Damage, double Slope) Evaluate(double kappa, double young, double bandWidth) =>
        Evaluate(kappa, young, bandWidth, 0);

    /// <summary>The same for an opening of offset × G_f/f_t + h d κ.</summary>
    internal (double Damage, double Slope) Evaluate(double kappa, double young, double bandWidth, double offset)
    {
        var crack = CrackAt(kappa, young, bandWidth, offset);
        double intact = crack.Stress / (kappa / Onset(young));
        return (1 - intact, (intact + (1 / crack.Stiffness) - 1) / kappa);
    }

    /// <summary>
    /// σ/f_t, the cracking strain d κ, the opening in units of G_f/f_t, and the derivative of κ by the cracking strain.
    /// </summary>
    internal (double Stress, double Strain, double Opening, double Stiffness) CrackAt(
        double kappa,
        double young,
        double bandWidth,
        double offset
    )
    {
        double onset = Onset(young),
            scale = bandWidth * onset * Strength / FractureEnergy;
        var (stress, cracking, stiffness) = Solve(kappa / onset, offset, scale);
        return (stress, cracking * onset, offset + (scale * cracking), stiffness);
    }

    /// <summary>
    /// 1 − d at a strain in units of κ₀, where the opening in units of G_f/f_t is offset + scale × d × strain.
    /// </summary>
    internal Dual Intact(Dual strain, Dual offset, Dual scale)
    {
        var (stress, cracking, stiffness) = Solve(strain.Value, offset.Value, scale.Value);
        double slope = Cohesion(offset.Value + (scale.Value * cracking)).Slope;
        return (offset + (cracking * scale) + (scale.Value * strain)).Through(stress, slope / stiffness) / strain;
    }

    /// <summary>The share of G_f that lies beyond an opening.</summary>
    internal double EnergyBeyond(double opening)
    {
        if (Curve == CohesiveCurve.Bilinear)
        {
            double stress = Cohesion(opening).Stress;
            return opening < KneeOpening ? 1 - ((1 + stress) * opening / 2) : stress * (BilinearOpening - opening) / 2;
        }

        if (Curve != CohesiveCurve.Hordijk)
        {
            double stress = Cohesion(opening).Stress;
            return Curve == CohesiveCurve.Linear ? stress * stress : stress;
        }

        static double Primitive(double x)
        {
            const double c = HordijkDecay;
            double cubic = (x * x * x) + (3 * x * x / c) + (6 * x / (c * c)) + (6 / (c * c * c));
            return (-(1 + (27 * cubic)) * Math.Exp(-c * x) / c) - (14 * Math.Exp(-c) * x * x);
        }

        return HordijkOpening * (Primitive(1) - Primitive(Math.Min(opening / HordijkOpening, 1)));
    }

    internal override IEnumerable<string> Mistakes() =>
        [.. Rule.Positive("The tensile strength", Strength), .. Rule.Positive("The fracture energy", FractureEnergy)];

    /// <summary>
    /// The cracking strain p that solves p + σ(offset + scale p)/f_t = strain, with σ/f_t and the derivative of the
    /// strain by p.
    /// </summary>
    private (double Stress, double Cracking, double Stiffness) Solve(double strain, double offset, double scale)
    {
        // The left side is convex and rises, so Newton's method from p = strain falls to the root without overshooting.
        double cracking = strain,
            stress = 0,
            stiffness = 1;
        for (int iteration = 0; iteration < 100; iteration++)
        {
            (stress, double slope) = Cohesion(Math.Max(offset + (scale * cracking), 0));
            stiffness = 1 + (scale * slope);
            double change = (cracking + stress - strain) / stiffness;
            cracking = Math.Max(cracking - change, 0);
            if (Math.Abs(change) <= 1e-14 * strain / stiffness)
            {
                break;
            }
        }

        return (stress, cracking, stiffness);
    }

    /// <summary>σ/f_t and its derivative at an opening in units of G_f/f_t.</summary>
    internal (double Stress, double Slope) Cohesion(double opening)
    {
        switch (Curve)
        {
            case CohesiveCurve.Linear:
                return opening < 2 ? (1 - (opening / 2), -0.5) : (0, 0);
            case CohesiveCurve.Bilinear:
                const double steep = (KneeStress - 1) / KneeOpening,
                    gentle = KneeStress / (KneeOpening - BilinearOpening);
                return opening < KneeOpening ? (1 + (steep * opening), steep)
                    : opening < BilinearOpening ? (gentle * (opening - BilinearOpening), gentle)
                    : (0, 0);
            case CohesiveCurve.Exponential:
                double stress = Math.Exp(-opening);
                return (stress, -stress);
            default:
                double x = opening / HordijkOpening,
                    cubic = 1 + (27 * x * x * x);
                double decay = Math.Exp(-HordijkDecay * x),
                    closure = 28 * Math.Exp(-HordijkDecay);
                double slope = (((81 * x * x) - (HordijkDecay * cubic)) * decay) - closure;
                return x < 1 ? ((cubic * decay) - (closure * x), slope / HordijkOpening) : (0, 0);
        }
    }
}
