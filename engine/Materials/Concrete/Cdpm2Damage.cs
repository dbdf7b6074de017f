namespace Ual.Engine.Materials;

/// <summary>
/// The history of damage in tension or in compression. The inelastic strain is Plastic + d × Elastic.
/// </summary>
/// <param name="Level">The largest driving strain so far, over ε₀.</param>
/// <param name="Plastic">k₁.</param>
/// <param name="Elastic">k₂.</param>
/// <param name="Damage">d.</param>
internal readonly record struct DamageHistory(double Level, double Plastic, double Elastic, double Damage);

/// <summary>What the damage of <see cref="Cdpm2"/> remembers of the last step that loaded.</summary>
/// <param name="Level">ε̃/ε₀.</param>
/// <param name="Compressive">α, the compressive share of the stress.</param>
/// <param name="Crushing">ε̃_c/ε₀.</param>
/// <param name="Tension">The history in tension.</param>
/// <param name="Compression">That in compression.</param>
internal readonly record struct DamageMemory(
    double Level,
    double Compressive,
    double Crushing,
    DamageHistory Tension,
    DamageHistory Compression
);

/// <summary>The two damages of <see cref="Cdpm2"/>, which follow its plastic flow beyond the peak.</summary>
internal sealed class Cdpm2Damage(Cdpm2 law, CrackBandLaw tension, Material material, Cdpm2Surface surface)
{
    // An open crack keeps this share of its effective stress, so that the tangent stays regular.
    private const double LeastStiffness = 1e-6;

    private readonly CrackBandLaw crushing = new(CohesiveCurve.Exponential, 1, law.CrushingStrain);
    private readonly double onset = tension.Onset(material.Young),
        leastIntact = Math.Max(LeastStiffness, 1 - material.MaxDamage);
    private readonly double flowInTension =
        tension.Strength / law.CompressiveStrength * Math.Sqrt(2.0 / 3 / (1 + (2 * law.Dilation * law.Dilation)));

    /// <summary>α and ε̃_c/ε₀ at a stress, which has this level.</summary>
    public static (Dual Compressive, Dual Crushing) Crushing(in Triple stress, Dual level, in DamageMemory old)
    {
        var (tensile, squares) = (stress.Ramp(), stress.Dot(stress));
        var compressive = squares.Value > 0 ? 1 - (tensile.Dot(tensile) / squares) : 0;

        // A step that turns tension into compression passes through zero, and one that keeps its kind of stress nearly
        // runs straight.
        var least = Dual.Min(level, old.Level) * (1 - (compressive - old.Compressive).Squared().Squared());
        return (compressive, old.Crushing + (old.Compressive * (least - old.Level)) + (compressive * (level - least)));
    }

    /// <summary>The memory after a step, and 1 − d in tension and in compression.</summary>
    public (DamageMemory Next, Dual Tension, Dual Compression) After(
        in Returned step,
        double oldKappa,
        double bandWidth,
        in DamageMemory old
    )
    {
        var (mean, deviator, lode) = step.Invariants;
        var level = surface.Level(mean, deviator, surface.Roundness(lode));
        var (compressive, driver) = Crushing(step.Stress, level, old);
        var radius = Dual.Max(deviator, 1e-16);
        var perDuctility = 1 / (1 + ((law.CrushingDuctility - 1) * Math.Sqrt(6) * Dual.Ramp(-mean) / radius));

        // Of the flow, only the share beyond the peak damages; in compression, only what also comes after its driver
        // has passed its own.
        var flow =
            step.Kappa.Value <= Math.Max(oldKappa, 1) ? 0
            : oldKappa >= 1 ? step.Flow
            : (step.Kappa - 1) / (step.Kappa - oldKappa) * step.Flow;
        Dual beyond = driver - Math.Max(old.Compression.Level, 1),
            rise = compressive * (level - Math.Max(old.Tension.Level, 1));
        var share =
            beyond.Value <= 0 ? 0
            : beyond.Value < rise.Value ? beyond / rise
            : 1;
        var crushed = share * flow * compressive * (flowInTension * surface.Hardening(step.Kappa).After) / radius;

        var cracked = Advance(old.Tension, level, flow, perDuctility, tension, bandWidth);
        var pressed = Advance(old.Compression, driver, crushed, perDuctility, crushing, 1);
        return (
            new(level.Value, compressive.Value, driver.Value, cracked.Next, pressed.Next),
            cracked.Intact,
            pressed.Intact
        );
    }

    private (DamageHistory Next, Dual Intact) Advance(
        in DamageHistory old,
        Dual driver,
        Dual flow,
        Dual perDuctility,
        CrackBandLaw curve,
        double width
    )
    {
        Dual level = Dual.Max(driver, old.Level),
            intact = 1 - old.Damage;
        Dual plastic = old.Plastic + (flow * perDuctility),
            elastic = old.Elastic + (onset * (level - old.Level) * perDuctility);
        if (level.Value > 1 && (driver.Value > old.Level || flow.Value > 0))
        {
            double perStrain = width * curve.Strength / curve.FractureEnergy;
            intact = Dual.Min(
                Dual.Max(curve.Intact(level, perStrain * plastic, perStrain * elastic / level), leastIntact),
                intact
            );
        }

        return (new(level.Value, plastic.Value, elastic.Value, 1 - intact.Value), intact);
    }
}
