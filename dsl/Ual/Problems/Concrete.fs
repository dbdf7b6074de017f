namespace Ual

open Ual.Engine.Materials

/// Concrete in compression as well as in tension.
[<AutoOpen; AbstractClass; Sealed>]
type ConcreteModels =
    /// A crack band whose stress falls steeply to 0.3 of the strength, and then gently.
    static member bilinearCrack(strength: float, fractureEnergy: float) : SofteningLaw =
        CrackBandLaw(CohesiveCurve.Bilinear, strength, fractureEnergy)

    /// Mazars' model of 1986, with his (A, B) for each branch, and β = 1.06 unless given. Its cracks never close.
    static member mazarsConcrete
        (threshold: float, tension: float * float, compression: float * float, ?beta: float)
        : SofteningLaw =
        MazarsConcreteLaw(threshold, fst tension, snd tension, fst compression, snd compression, defaultArg beta 1.06)

    /// <summary>The damage-plasticity model CDPM2. Its cracks are bands that close; its crushing depends on the mesh.</summary>
    /// <param name="compressiveStrength">f_c, a positive number.</param>
    /// <param name="tension">The tensile strength and the softening, such as `bilinearCrack (3.0, 0.1)`.</param>
    /// <param name="eccentricity">e; 0.525 unless given.</param>
    /// <param name="initialYield">q₀; 0.3 unless given.</param>
    /// <param name="hardening">H; 0.01 unless given.</param>
    /// <param name="ductility">(A_h, B_h, C_h, D_h); (0.08, 0.003, 2, 1e-6) unless given.</param>
    /// <param name="dilation">D_f; 0.85 unless given.</param>
    /// <param name="crushingDuctility">A_s; 15 unless given.</param>
    /// <param name="crushingStrain">ε_fc; 1e-4 unless given.</param>
    static member cdpm2
        (
            compressiveStrength: float,
            tension: SofteningLaw,
            ?eccentricity: float,
            ?initialYield: float,
            ?hardening: float,
            ?ductility: float * float * float * float,
            ?dilation: float,
            ?crushingDuctility: float,
            ?crushingStrain: float
        ) : Material -> Material =
        let usual = Cdpm2 compressiveStrength
        let a, b, c, d = defaultArg ductility (usual.DuctilityA, usual.DuctilityB, usual.DuctilityC, usual.DuctilityD)

        softening tension
        >> behaving (
            Cdpm2(
                compressiveStrength,
                defaultArg eccentricity usual.Eccentricity,
                defaultArg initialYield usual.InitialYield,
                defaultArg hardening usual.Hardening,
                a,
                b,
                c,
                d,
                defaultArg dilation usual.Dilation,
                defaultArg crushingDuctility usual.CrushingDuctility,
                defaultArg crushingStrain usual.CrushingStrain
            )
        )
