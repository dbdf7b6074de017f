namespace Ual

open Ual.Engine.Materials

/// Which part of the strain energy drives a phase field: `None`, `Volumetric`, `Spectral` or `Rankine`.
type Split = EnergySplit

/// Phase-field fracture. The lines may follow each other in any order.
[<AutoOpen>]
module PhaseFields =
    let private changed (change: PhaseField -> PhaseField) (material: Material) : Material =
        match material.Behaviour with
        | :? PhaseField as field -> behaving (change field) material
        | _ -> behaving (change (PhaseField nan)) material

    /// Smears cracks over a length, so that they run in any direction. It makes `linearCrack`, `exponentialCrack`
    /// and `hordijkCrack` the cohesive model PF-CZM, and `at1` and `at2` need it. Mesh the crack to half of it or finer.
    let phaseField (length: float) (material: Material) : Material =
        material |> changed (fun field -> PhaseField(length, field.Split, field.Hybrid, field.HistoryField))

    /// Chooses what drives a phase field. Unless given it is `Split.Rankine`, which cracks in tension only.
    let splitBy (split: Split) (material: Material) : Material =
        material |> changed (fun field -> PhaseField(field.Length, split, field.Hybrid, field.HistoryField))

    /// The split only drives the phase field, which degrades the whole stress. Cracks then do not close.
    let hybrid (material: Material) : Material =
        material |> changed (fun field -> PhaseField(field.Length, field.Split, true, field.HistoryField))

    /// Other codes' field, which the largest energy so far keeps from healing. It dissipates more than it should.
    let historyField (material: Material) : Material =
        material |> changed (fun field -> PhaseField(field.Length, field.Split, field.Hybrid, true))

/// The brittle laws of a phase field, whose length sets their strength.
[<AutoOpen; AbstractClass; Sealed>]
type BrittleLaws =
    /// Elastic up to the strength √(3 E G/(8 l)).
    static member at1(fractureEnergy: float) : SofteningLaw = BrittleLaw(BrittleModel.At1, fractureEnergy)

    /// Damages from the start, and has the strength √(27 E G/(256 l)).
    static member at2(fractureEnergy: float) : SofteningLaw = BrittleLaw(BrittleModel.At2, fractureEnergy)
