using System.Runtime.CompilerServices;

namespace Ual.Engine.Materials;

/// <summary>
/// The mean p, the deviator's norm ρ and the cosine of Lode's angle, which is 1 in uniaxial tension and ½ in
/// compression.
/// </summary>
internal readonly record struct Invariants(Dual Mean, Dual Deviator, Dual Lode)
{
    // A deviator, or a difference of principal values, under this share of the stress is rounding.
    private const double Rounding = 1e-10;

    public static Invariants Of(in Triple stress)
    {
        var (mean, (a, b, c)) = (stress.Sum / 3, stress);
        var deviator = Dual.Sqrt((a - mean).Squared() + (b - mean).Squared() + (c - mean).Squared());
        if (deviator.Value <= Rounding * Math.Abs(mean.Value))
        {
            return new(mean, 0, 0.5);
        }

        // Where the two largest are equal, as in uniaxial compression, the kink gets the mean of their derivatives.
        double noise = Rounding * deviator.Value;
        var largest = b + Dual.Ramp(a - b, noise);
        return new(mean, deviator, Math.Sqrt(1.5) * (c + Dual.Ramp(largest - c, noise) - mean) / deviator);
    }
}

/// <summary>
/// The yield surface of <see cref="Cdpm2"/>, its direction of flow and its hardening. Stresses are in units of f_c.
/// </summary>
internal sealed class Cdpm2Surface(Cdpm2 law, double strengthRatio)
{
    private static readonly double PerDeviator = 1 / Math.Sqrt(6);

    private readonly double friction =
        3 * law.Eccentricity * (1 - (strengthRatio * strengthRatio)) / ((law.Eccentricity + 1) * strengthRatio);

    /// <summary>q₁, which rises to 1 at the peak, κ = 1, and q₂, which rises from 1 beyond it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Dual Before, Dual After) Hardening(Dual kappa)
    {
        if (kappa.Value >= 1)
        {
            return (1, 1 + (law.Hardening * (kappa - 1)));
        }

        double k = kappa.Value,
            rise = 1 - law.InitialYield,
            cubic = k * k * (k - 3),
            slope = 3 * k * (k - 2),
            linear = (3 * rise) - (2 * law.Hardening);
        return (
            kappa.Through(
                law.InitialYield + ((rise - law.Hardening) * cubic) + (linear * k),
                ((rise - law.Hardening) * slope) + linear
            ),
            1
        );
    }

    /// <summary>r, Willam and Warnke's rounding of the deviatoric section.</summary>
    public Dual Roundness(Dual lode)
    {
        double e = law.Eccentricity,
            u = 1 - (e * e),
            t = (2 * e) - 1;
        var squares = 4 * u * lode.Squared();
        return (squares + (t * t)) / ((2 * u * lode) + (t * Dual.Sqrt(squares + (e * ((5 * e) - 4)))));
    }

    /// <summary>The yield function over (q₁ q₂)².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual Yield(Dual mean, Dual deviator, Dual roundness, Dual q1, Dual q2)
    {
        var radius = PerDeviator * deviator;
        var cap = ((1 - q1) * (mean + radius).Squared()) + (3 * radius);
        return ((((cap / q1).Squared() / q2) + (friction * (mean + (roundness * radius)))) / q2) - 1;
    }

    /// <summary>The derivatives of the plastic potential by p and by ρ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Dual ByMean, Dual ByDeviator) Flow(Dual mean, Dual deviator, Dual q1, Dual q2)
    {
        Dual radius = PerDeviator * deviator,
            open = (1 - q1) * (mean + radius),
            cap = (open * (mean + radius)) + (3 * radius),
            square = q1.Squared();
        var dilatancy = (3 * strengthRatio * q2) + (friction / 2);

        // This is 1/B_g. In an open crack it would turn negative, and pressure would then raise the dilation until no
        // return exists.
        var decay =
            3
            / (1 + strengthRatio)
            * Dual.Ramp(
                Dual.Log((law.Dilation + 1) / ((2 * law.Dilation) - 1) * dilatancy / ((3 * q2) + (friction / 2)))
            )
            / q2;
        return (
            (4 * cap * open) + (square * dilatancy * Dual.Exp(decay * (mean - (strengthRatio / 3 * q2)))),
            PerDeviator * ((cap * ((4 * open) + 6)) + (friction * square))
        );
    }

    /// <summary>x_h, the plastic strain that it takes to harden.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual Ductility(Dual mean)
    {
        double upper = law.DuctilityA - law.DuctilityB,
            lower = law.DuctilityB - law.DuctilityD;
        var confinement = (-mean - (1.0 / 3)) / law.DuctilityC;
        return confinement.Value >= 0
            ? law.DuctilityA - (upper * Dual.Exp(-confinement))
            : law.DuctilityD + (lower * Dual.Exp(upper / lower * confinement));
    }

    /// <summary>ε̃/ε₀: the multiple that a stress is of the one at the peak.</summary>
    public Dual Level(Dual mean, Dual deviator, Dual roundness)
    {
        Dual radius = PerDeviator * deviator,
            half = friction / 2 * (mean + (roundness * radius));
        return half + Dual.Sqrt(half.Squared() + (9 * radius.Squared()));
    }

    /// <summary>
    /// The multiple that a stress is of the one that yields. It is convex, and linear in a proportional load.
    /// </summary>
    public Dual Usage(Dual mean, Dual deviator, Dual roundness, double kappa)
    {
        var (q1, q2) = Hardening(kappa);
        double radius = PerDeviator * deviator.Value,
            open = (1 - q1.Value) * (mean.Value + radius) * (mean.Value + radius) / q1.Value;
        if (open == 0 && (radius == 0 || q1.Value == 1))
        {
            return Level(mean, deviator, roundness) / q2.Value;
        }

        // The yield function of t times the stress is convex in t, and Newton's method falls to its root from above.
        double shear = 3 * radius / q1.Value,
            pull = friction * (mean.Value + (roundness.Value * radius));
        double t = 2 / (shear + Math.Sqrt((shear * shear) + (4 * open))),
            slope = 1,
            change = t;
        double Excess(double at) => (at * at * ((open * at) + shear) * ((open * at) + shear)) + (pull * at) - 1;
        while (t > 0 && Excess(t) < 0)
        {
            t *= 2;
        }

        for (int iteration = 0; iteration < 100 && change > 1e-14 * t; iteration++)
        {
            slope = (2 * t * ((open * t) + shear) * ((2 * open * t) + shear)) + pull;
            t -= change = Excess(t) / slope;
        }

        return Yield(t * mean, t * deviator, roundness, q1, q2).Through(1 / t, 1 / (slope * t * t));
    }
}
