using static System.FormattableString;

namespace Ual.Engine.Materials;

/// <summary>Which part of the strain energy drives a phase field, and is degraded by it.</summary>
public enum EnergySplit
{
    /// <summary>All of it, so that the material cracks in compression as in tension.</summary>
    None,

    /// <summary>That of expansion and of shear.</summary>
    Volumetric,

    /// <summary>That of the positive principal strains.</summary>
    Spectral,

    /// <summary>That of the largest principal stress. It only drives the field, and so is always hybrid.</summary>
    Rankine,
}

/// <summary>
/// Phase-field fracture: a nodal field d from 0 (sound) to 1 (broken) smears each crack over a length. The material's
/// law is a <see cref="BrittleLaw"/>, or a <see cref="CrackBandLaw"/> for the cohesive model PF-CZM.
/// </summary>
/// <param name="Length">The length l of the crack energy G/(c₀ l) ∫ α(d) + l² |∇d|².</param>
/// <param name="Split">Unless given it is Rankine's, but the spectral one for other codes' forms of a brittle
/// law.</param>
/// <param name="Hybrid">The split only drives the field, which degrades the whole stress.</param>
/// <param name="HistoryField">The largest driving energy so far keeps cracks from healing, in place of bounds on
/// d.</param>
internal sealed record PhaseField(
    double Length,
    EnergySplit? Split = null,
    bool Hybrid = false,
    bool HistoryField = false
) : Behaviour
{
    internal EnergySplit SplitOf(Material material) =>
        Split
        ?? (
            material.Softening is BrittleLaw && (Hybrid || IsConventional(material))
                ? EnergySplit.Spectral
                : EnergySplit.Rankine
        );

    /// <summary>
    /// Whether it is as other codes have it, so that its crack's energy depends on the mesh and the place.
    /// </summary>
    internal bool IsConventional(Material material) => HistoryField || material.ConventionalBand;

    /// <summary>Whether the field degrades the whole stress, which is then linear in the strain.</summary>
    internal bool DegradesAll(Material material) =>
        Hybrid || material.NeverCloses || SplitOf(material) is EnergySplit.None or EnergySplit.Rankine;

    /// <summary>Whether it spares what its <see cref="CrackFaces"/> bear. Other codes' forms do not.</summary>
    internal bool HasFaces(Material material) =>
        this is { Hybrid: false, HistoryField: false }
        && material.ClosesUnasked
        && SplitOf(material) == EnergySplit.Rankine;

    internal PointModel ModelOf(Material material, Confinement confinement) =>
        DegradesAll(material)
            ? new PhaseFieldModel(this, material, confinement with { IgnoresLateralStrain = false })
            : FreeSides.Around(
                new PhaseFieldModel(this, material, new(confinement.Dimension, FreeSides: false)),
                confinement
            );

    internal override IEnumerable<string> Mistakes(Material material) =>
        material.Softening is CrackBandLaw { Strength: > 0, FractureEnergy: > 0 } law
        && CrackEnergy.LongestLength(law, material.Young) is > 0 and double longest
        && Length > longest
            ?
            [
                Invariant(
                    $"The phase field's length {Length:G4} is too large for the strength {law.Strength:G4} and the "
                )
                    + Invariant($"fracture energy {law.FractureEnergy:G4}: ")
                    + Invariant($"the limit is {longest:G4}. Shorten it, and refine the mesh to match."),
            ]
            : Rule.Positive("The phase field's length", Length);
}
