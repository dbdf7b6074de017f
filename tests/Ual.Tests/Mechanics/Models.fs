/// A sample of every material model. Each passes the whole of TangentTests and ModelTests.
module Ual.Tests.Mechanics.Models

open System
open Ual.Engine.Assembly
open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model
open Ual.Engine.Sparse
open Ual.Tests.Specimens

let private damaging (behaviour: Behaviour) =
    let material (law: SofteningLaw) (measure: EquivalentStrain) gradient =
        Material(3e4, 0.2, Softening = law, EquivalentStrain = measure, Gradient = gradient, Behaviour = behaviour)

    let smooth = ExponentialLaw(1e-4, 0.95, 400.0)

    let band = material (CrackBandLaw(CohesiveCurve.Exponential, 3.0, 0.02)) (RankineStrain()) null

    [
        "local", material (MazarsLaw(1e-4, 0.7, 3e3)) (MazarsStrain()) null
        "crack band", band
        "conventional band", band.WithConventionalBand()
        "gradient", material smooth (ModifiedVonMisesStrain()) (Gradient 8.0)
        "localizing", material smooth (MazarsStrain()) (Gradient(8.0, Localizing()))
    ]

let private phaseFields =
    let material (law: SofteningLaw) (split: EnergySplit) isHybrid hasHistory =
        Material(3e4, 0.2, Softening = law, Behaviour = PhaseField(8.0, split, isHybrid, hasHistory))

    let cohesive curve = CrackBandLaw(curve, 3.0, 0.02)
    let at1, at2 = BrittleLaw(BrittleModel.At1, 0.0064), BrittleLaw(BrittleModel.At2, 0.02)

    [
        "AT1", material at1 EnergySplit.Volumetric false false
        "AT2", material at2 EnergySplit.Spectral false false
        "hybrid AT2 with a history", material at2 EnergySplit.Spectral true true
        "PF-CZM", material (cohesive CohesiveCurve.Hordijk) EnergySplit.Rankine false false
        "PF-CZM with a history", material (cohesive CohesiveCurve.Exponential) EnergySplit.None false true
    ]

/// All leave the elastic range at a uniaxial strain of 1e-4.
let samples = [
    "elastic", Material(3e4, 0.2)
    yield! damaging null
    for name, material in damaging (CrackClosure()) do
        $"{name} that closes", material
    yield! phaseFields
    "Mazars' concrete", Material(3e4, 0.2, Softening = MazarsConcreteLaw(1e-4, 0.9, 3e3, 1.2, 1700.0))
    "Mazars' concrete with a gradient",
    Material(3e4, 0.2, Softening = MazarsConcreteLaw(1e-4, 0.9, 3e3, 1.2, 1700.0), Gradient = Gradient 8.0)
    "CDPM2", Material(3e4, 0.2, Softening = CrackBandLaw(CohesiveCurve.Bilinear, 3.0, 0.02), Behaviour = Cdpm2 30.0)
    "perfect plasticity", Material(3e4, 0.3, Behaviour = VonMisesPlasticity(3.0, 0.0))
    "hardening plasticity", Material(3e4, 0.3, Behaviour = VonMisesPlasticity(3.0, 900.0))
]

let everyKinematics (mesh: Mesh) = kinematicsOf mesh @ (if mesh.Dimension = 2 then [ Kinematics.Axisymmetric ] else [])

/// Calls a check with the equations of a problem.
let withEquations (model: Discretization) (check: Equations -> 'T) =
    use workers = new Workers(1)
    use system = new Equations(model, workers, Effort(), Shortcuts())
    check system

/// What takes an unknown from the size of a strain to its own: a phase field goes up to 1.
let unitOf (system: Equations) unknown =
    if system.Model.Traits.HasPhaseField && system.IsField[unknown] then 600.0 else 1.0

let draw (random: Random) size (system: Equations) =
    Array.init system.Size (fun unknown -> size * unitOf system unknown * random.NextDouble())

/// Commits states that double up to this one, so that a crack band finds its direction before it damages.
let strainTo (system: Equations) (unknowns: float array) =
    for halvings in 10..-1..0 do
        system.Evaluate(unknowns |> Array.map (fun value -> value / pown 2.0 halvings), 0.0)
        system.Commit()

let forcesAt (system: Equations) (unknowns: float array) =
    system.Evaluate(unknowns, 0.0)
    Array.copy system.Forces

let expectClose tolerance (actual: float array) (expected: float array) what =
    let largest values = values |> Array.fold (fun most value -> max most (abs value)) 0.0
    Expecto.Expect.isLessThanOrEqual (largest (Array.map2 (-) actual expected)) (tolerance * largest expected) what
