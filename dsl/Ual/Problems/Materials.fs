namespace Ual

open Microsoft.FSharp.Quotations
open Ual.Engine.Materials

/// An isotropic material. Start from `elastic`, and add `softening` and the rest through pipes.
type Material = Ual.Engine.Materials.Material

/// How damage grows with the largest strain so far.
type SofteningLaw = Ual.Engine.Materials.SofteningLaw

/// The scalar measure of strain that drives damage.
type EquivalentStrain = Ual.Engine.Materials.EquivalentStrain

/// What a user's equivalent strain may depend on. Shear strains are tensor components, half the engineering ones.
[<RequireQualifiedAccess>]
type StrainState = {
    /// The largest principal strain.
    E1: float
    /// The middle principal strain.
    E2: float
    /// The least principal strain.
    E3: float
    /// ε_xx.
    Xx: float
    /// ε_yy.
    Yy: float
    /// ε_zz.
    Zz: float
    /// ε_xy.
    Xy: float
    /// ε_yz.
    Yz: float
    /// ε_xz.
    Xz: float
    /// The material's Poisson's ratio.
    Poisson: float
} with

    /// The trace of the strain.
    [<ReflectedDefinition>]
    member e.I1: float = e.Xx + e.Yy + e.Zz

    /// The second invariant of the deviator, ½ e·e.
    [<ReflectedDefinition>]
    member e.J2: float =
        ((e.Xx - e.Yy) ** 2.0 + (e.Yy - e.Zz) ** 2.0 + (e.Zz - e.Xx) ** 2.0) / 6.0
        + (e.Xy * e.Xy + e.Yz * e.Yz + e.Xz * e.Xz)

/// What can be added to a material.
[<AutoOpen>]
module MaterialOperations =
    let internal withGradient (gradient: Gradient | null) (material: Material) : Material =
        material.WithGradient gradient

    let private limited (limit: float) (kind: DamageLimit) (material: Material) : Material = material.With(limit, kind)

    /// Lets the material damage by a law.
    let softening (law: SofteningLaw) (material: Material) : Material = material.With law

    /// Chooses the equivalent strain that drives damage. The default is `rankine` for a crack band, else `mazarsStrain`.
    let drivenBy (strain: EquivalentStrain) (material: Material) : Material = material.With strain

    /// Gradient damage by its parameter c = lc²/2. Zero means local damage.
    let gradientC (c: float) (material: Material) : Material =
        withGradient (if c = 0.0 then null else Gradient c) material

    // The sign is kept, so that a negative length is reported.
    let internal gradientParameter (lc: float) : float = lc * abs lc / 2.0

    /// Gradient damage by its length lc, with c = lc²/2. Zero means local damage.
    let gradient (lc: float) (material: Material) : Material = gradientC (gradientParameter lc) material

    /// Caps damage: d = min(law, d_max).
    let maxDamage (limit: float) (material: Material) : Material = limited limit DamageLimit.Cap material

    /// Scales damage, as the code of the paper's authors does: d = d_max × law.
    let scaledDamage (limit: float) (material: Material) : Material = limited limit DamageLimit.Multiply material

    let internal behaving (behaviour: Behaviour) (material: Material) : Material =
        match material.Behaviour with
        | NonNull earlier when earlier.GetType() <> behaviour.GetType() ->
            Mistake.refuse $"A material cannot have both {earlier.GetType().Name} and {behaviour.GetType().Name}."
        | _ -> material.With behaviour

    /// Local or gradient damage leaves all of the stiffness in compression, and not only that across its cracks.
    let closingInCompression (material: Material) : Material = behaving (CrackClosure()) (material.WithClosure true)

    /// Lets the faces of cracks pass through each other, as in the paper and in other codes.
    let neverClosing (material: Material) : Material = material.WithClosure false

    /// Other codes' crack band or phase field, whose energy depends on the mesh and on what holds the crack.
    let conventionalBand (material: Material) : Material = material.WithConventionalBand()

    /// The norm of the positive principal strains.
    let mazarsStrain: EquivalentStrain = MazarsStrain()

    /// The largest principal effective stress over Young's modulus.
    let rankine: EquivalentStrain = RankineStrain()

    /// √(ε·Cε/E), which treats tension and compression alike.
    let energyNorm: EquivalentStrain = EnergyNormStrain()

/// Elasticity, softening laws and equivalent strains, by named arguments.
[<AutoOpen; AbstractClass; Sealed>]
type MaterialModels =
    /// A material that never damages. A bar needs no Poisson's ratio, whose default is zero.
    static member elastic(young: float, ?poisson: float) : Material = Material(young, defaultArg poisson 0.0)

    /// Mazars' law, d = 1 − κ₀(1 − a)/κ − a exp(−b(κ − κ₀)).
    static member mazars(threshold: float, a: float, b: float) : SofteningLaw = MazarsLaw(threshold, a, b)

    /// The law of Peerlings and Geers, d = 1 − (κ₀/κ)(1 − α + α exp(−β(κ − κ₀))).
    static member exponential(threshold: float, alpha: float, beta: float) : SofteningLaw =
        ExponentialLaw(threshold, alpha, beta)

    /// A crack band whose stress falls linearly with its opening.
    static member linearCrack(strength: float, fractureEnergy: float) : SofteningLaw =
        CrackBandLaw(CohesiveCurve.Linear, strength, fractureEnergy)

    /// A crack band whose stress falls exponentially with its opening.
    static member exponentialCrack(strength: float, fractureEnergy: float) : SofteningLaw =
        CrackBandLaw(CohesiveCurve.Exponential, strength, fractureEnergy)

    /// A crack band whose stress follows Hordijk's curve for concrete.
    static member hordijkCrack(strength: float, fractureEnergy: float) : SofteningLaw =
        CrackBandLaw(CohesiveCurve.Hordijk, strength, fractureEnergy)

    /// Your own law as rows of history and damage, from (κ₀, 0). The stress is linear between them.
    static member tableLaw(rows: (float * float) list) : SofteningLaw =
        TableLaw(Array.ofList (List.map fst rows), Array.ofList (List.map snd rows))

    /// Your own law: the damage at a history above the threshold, as in `fun kappa -> 1.0 - k0 / kappa`.
    static member customLaw(threshold: float, [<ReflectedDefinition>] damage: Expr<float -> float>) : SofteningLaw =
        FormulaLaw(threshold, Quotation.toFormula "kappa" damage)

    /// The modified von Mises strain, for a ratio k of compressive to tensile strength (10 by default).
    static member modifiedVonMises(?k: float, ?deviatoricWeight: float) : EquivalentStrain =
        ModifiedVonMisesStrain(defaultArg k 10.0, defaultArg deviatoricWeight 1.0)

    /// Your own equivalent strain, as in `fun e -> max e.E1 0.0`. It should be convex in the strain.
    static member customStrain([<ReflectedDefinition>] value: Expr<StrainState -> float>) : EquivalentStrain =
        FormulaStrain(Quotation.toFormula "strain" value)

    /// Von Mises plasticity from a yield stress, which rises by `hardening` (0 unless given) per unit of plastic strain.
    static member yielding(stress: float, ?hardening: float) : Material -> Material =
        behaving (VonMisesPlasticity(stress, defaultArg hardening 0.0))

    /// The localizing gradient damage of Poh and Sun, by `lc` or by `c`, whose band stops widening.
    static member localizingGradient(?lc: float, ?c: float, ?residual: float, ?rate: float) : Material -> Material =
        let usual = Localizing()
        let interaction = Localizing(defaultArg residual usual.Residual, defaultArg rate usual.Rate)

        match Option.map gradientParameter lc, c with
        | Some c, None
        | None, Some c -> withGradient (Gradient(c, interaction))
        | _ -> Mistake.refuse "`localizingGradient` takes either lc or c = lc²/2."
