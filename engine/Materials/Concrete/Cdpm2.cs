namespace Ual.Engine.Materials;

/// <summary>
/// The damage-plasticity model for concrete of Grassl and others (2013). The material's <see cref="CrackBandLaw"/>
/// gives the tensile strength and the softening in tension. Crushing has no length, and so depends on the mesh.
/// </summary>
/// <param name="CompressiveStrength">f_c, a positive number.</param>
/// <param name="Eccentricity">e, which sets the equibiaxial strength.</param>
/// <param name="InitialYield">q₀, the share of f_c at which it first yields.</param>
/// <param name="Hardening">H, of the effective stress beyond the peak.</param>
/// <param name="DuctilityA">A_h, the measure of ductility under a high pressure.</param>
/// <param name="DuctilityB">B_h, the same in uniaxial compression.</param>
/// <param name="DuctilityC">C_h, the pressure over f_c at which it nears A_h.</param>
/// <param name="DuctilityD">D_h, the measure in triaxial tension.</param>
/// <param name="Dilation">D_f, the lateral plastic strain per axial one in crushing.</param>
/// <param name="CrushingDuctility">A_s, by which compression slows the softening.</param>
/// <param name="CrushingStrain">ε_fc, the scale of the softening in compression.</param>
internal sealed record Cdpm2(
    double CompressiveStrength,
    double Eccentricity = 0.525,
    double InitialYield = 0.3,
    double Hardening = 0.01,
    double DuctilityA = 0.08,
    double DuctilityB = 0.003,
    double DuctilityC = 2,
    double DuctilityD = 1e-6,
    double Dilation = 0.85,
    double CrushingDuctility = 15,
    double CrushingStrain = 1e-4
) : Behaviour
{
    internal override IEnumerable<string> Mistakes(Material material) =>
        [
            .. Rule.Require(
                CompressiveStrength > 2 * (material.Softening as CrackBandLaw)?.Strength
                    && double.IsFinite(CompressiveStrength),
                "The compressive strength",
                "a positive number, over twice the tensile one",
                CompressiveStrength
            ),
            .. Rule.Require(
                Eccentricity is > 0.5 and <= 1,
                "The eccentricity",
                "above 0.5 and at most 1",
                Eccentricity
            ),
            .. Rule.Require(
                InitialYield is >= 1e-3 and < 1,
                "The initial yield",
                "at least 0.001 and below 1",
                InitialYield
            ),
            .. Rule.Require(
                Hardening > 0 && Hardening <= 1 - InitialYield,
                "The hardening of `cdpm2`",
                "above 0 and at most 1 less the initial yield",
                Hardening
            ),
            .. DuctilityA > DuctilityB
            && DuctilityB > DuctilityD
            && DuctilityD > 0
            && DuctilityC > 0
            && double.IsFinite(DuctilityA + DuctilityC)
                ? []
                : (string[])["The ductility (A, B, C, D) of `cdpm2` must be positive numbers with A > B > D."],
            .. Rule.Require(Dilation is > 0.5 and < 2, "The dilation", "above 0.5 and below 2", Dilation),
            .. Rule.Require(
                CrushingDuctility >= 1 && double.IsFinite(CrushingDuctility),
                "The crushing ductility",
                "at least 1",
                CrushingDuctility
            ),
            .. Rule.Positive("The crushing strain", CrushingStrain),
        ];
}
