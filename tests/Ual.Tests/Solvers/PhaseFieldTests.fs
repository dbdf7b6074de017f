/// Phase fields against closed forms, on every element and beside the other features.
module Ual.Tests.Solvers.PhaseFieldTests

open System
open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Tests
open Ual.Tests.Solvers.Solutions

let private young, strength, energy, length = 30000.0, 3.0, 0.12, 5.0
let private smeared law = elastic (young, 0.2) |> softening law |> phaseField length
let private cohesive = smeared (linearCrack (strength, energy))
let private curveOf (s: Solution) = Array.zip s.Displacement s.Force

let private strengths = [
    "AT1", at1 energy, sqrt (3.0 * young * energy / (8.0 * length))
    "AT2", at2 energy, sqrt (27.0 * young * energy / (256.0 * length))
    "PF-CZM", hordijkCrack (strength, energy), strength
]

/// Far shorter than the length, so that its field stays uniform.
let private point material pull = uniaxial (bar 1.0 |> divided 1) material [ fix Ux left; displace Ux pull right ]

let private middle = within (x = (48.0, 52.0))

let private thinnedBarOf elements material =
    uniaxial (bar 100.0 |> divided elements) material [ area 0.99 middle; fix Ux left; displace Ux 0.1 right ]

let private thinnedBar = thinnedBarOf 200

/// u = σ L/E + 2 G (1 − σ/f_t)/f_t, for a section of 1 and down to a share of the strength.
let private linearSoftening (span: float) (share: float) = [|
    for left in [ 1.0; share ] ->
        strength * left * span / young + 2.0 * energy * (1.0 - left) / strength, strength * left
|]

/// A prism of 30 along y, a little weaker in its middle, meshed to a tenth of the length. Its section is given.
let private prisms =
    let plate shape = rectangle (1.0, 30.0) |> meshedWith shape 0.5

    let pulled = [
        madeOf (smeared (linearCrack (0.99 * strength, energy))) (within (y = (13.0, 17.0)))
        fix Uy bottom
        fix Ux left
        displace Uy 0.1 top
    ]

    [
        for shape in [ Tri3; Tri6; Quad4; Quad8 ] do
            $"{shape} in plane stress", planeStress (plate shape) cohesive pulled, 1.0
            $"{shape} in plane strain", planeStrain (plate shape) cohesive pulled, 1.0
            $"{shape} in axisymmetry", axisymmetric (plate shape) cohesive pulled, Math.PI
        for shape in [ Tri3; Quad4 ] do
            $"a solid of {shape} extruded",
            solid (plate shape |> extruded (0.5, 1)) cohesive (fix Uz back :: pulled),
            0.5
    ]

let private notched size material =
    let body = rectangle (40.0, 40.0) |> cut (slit ((0.0, 20.0), (15.0, 20.0))) |> meshed size
    planeStress body material [ fix Uy bottom; fix Ux (at 40.0 0.0); displace Uy 0.03 top ]

let private stiffnessAt (loadFactor: float) (s: Solution) =
    s.Points |> Array.findBack (fun p -> p.LoadFactor = loadFactor) |> fun p -> p.Force / p.Displacement

let private firstStiffness (s: Solution) = s.Points[1].Force / s.Points[1].Displacement

let private expectMistake (phrase: string) (problem: Problem) =
    let mistakes = Problem.mistakes problem
    Expect.exists mistakes _.Contains(phrase) $"'{phrase}' among %A{mistakes}"

let private closedForms = [
    for name, law, expected in strengths do
        for kind, form in [ "bounds", id; "a history field", historyField ] do
            test $"{name} has its strength with {kind}" {
                let run = soundly (point (smeared law |> splitBy Split.None |> form) 1e-3)
                near 5e-4 run.Summary.PeakForce expected "peak"
            }

    // In uniaxial compression ψ⁺ is that of the lateral strains, or of the deviator.
    for split, share in [ Split.None, 1.0; Split.Volumetric, 2.0 * 1.2 / 3.0; Split.Spectral, 2.0 * 0.04 / 1.2 ] do
        test $"the split {split} starts to crush where its energy says" {
            let run = Problem.solve (point (smeared (at1 energy) |> splitBy split) -3e-3 |> stopAt (increments = 1))
            near 1e-4 run.Points[1].Force (sqrt (3.0 * young * energy / (8.0 * length * share))) "the onset"
        }

    test "Rankine's split never crushes" {
        Expect.equal (soundly (point cohesive -0.1)).Summary.Dissipation 0.0 "dissipation"
    }

    for lengthOf in [ 2.5; 5.0; 10.0 ] do
        test $"a cohesive bar softens by its law with a length of {lengthOf}" {
            let twentyToALength = int (2000.0 / lengthOf)

            let run =
                soundly (thinnedBarOf twentyToALength (cohesive |> phaseField lengthOf) |> stopAt (forceShare = 0.2))

            Expect.isLessThan (curveDistance (curveOf run) (linearSoftening 100.0 0.2)) 0.015 "distance"
        }

    for name, law, _ in strengths |> List.filter (fun (name, _, _) -> name <> "AT2") do
        test $"a bar of {name} dissipates its fracture energy" {
            let run = soundly (thinnedBar (smeared law) |> stopAt (loadFactor = 5.0, forceShare = 0.002))
            near 0.04 run.Summary.Dissipation energy "dissipation"
        }

    for name, problem, section in prisms do
        test $"{name} softens by the cohesive law" {
            let run = soundly (problem |> stopAt (forceShare = 0.3))
            // Plane strain is stiffer by 1/(1 − ν²).
            let span = if name.EndsWith "plane strain" then 0.96 * 30.0 else 30.0
            let stresses = [| for u, force in curveOf run -> u, force / section |]
            Expect.isLessThan (curveDistance stresses (linearSoftening span 0.3)) 0.025 "distance"
        }
]

let private features = [
    test "a crack unloads along its secant and goes on where it left off" {
        let straight = soundly (notched 2.5 cohesive)
        let cycled = soundly (notched 2.5 cohesive |> loadHistory [ 0.5; 0.1; 1.0 ])
        near 1e-6 (stiffnessAt 0.1 cycled) (stiffnessAt 0.5 cycled) "the secant"
        near 2e-3 (Array.last cycled.Force) (Array.last straight.Force) "the last force"
    }

    // Held at its sides, a broken point keeps all of its stiffness in compression, or only the bulk modulus, a third of it.
    for name, form, kept in
        [
            "Rankine", id, 1.0
            "spectral", splitBy Split.Spectral, 1.0
            "volumetric", splitBy Split.Volumetric, 1.0 / 3.0
            "hybrid", hybrid, 0.0
        ] do
        test $"a {name} crack bears what it should of compression" {
            let material = elastic young |> softening (at1 energy) |> phaseField length |> form
            let held = [ fix Uy everywhere; thickness 0.99 middle; fix Ux left; displace Ux 0.08 right ]

            let run =
                soundly (
                    planeStrain (rectangle (100.0, 1.0) |> meshed 1.0) material held |> loadHistory [ 1.0; -0.001 ]
                )

            let compliance =
                run.Fields.Damage |> Array.averageBy (fun d -> 1.0 / (kept + (1.0 - kept) * (1.0 - d) ** 2.0 + 1e-9))

            let regained = stiffnessAt (Array.last run.Points).LoadFactor run / firstStiffness run
            Expect.isLessThan (abs (regained - 1.0 / compliance)) 0.005 $"the share of the first stiffness, {regained}"
        }

    test "broken material that bears more than the peak is warned of" {
        let body = rectangle (30.0, 30.0) |> cut (rectangle (5.0, 5.0, corner = (12.5, 12.5))) |> meshed 2.5
        let material = smeared (at1 0.01) |> splitBy Split.Spectral
        let crushed = planeStrain body material [ fix Uy bottom; fix Ux (at 0.0 0.0); displace Uy -0.2 top ]
        let run = Problem.solve crushed
        Expect.isTrue run.Summary.Complete run.Summary.Message
        Expect.contains run.Summary.WarningCodes "broken_material_bears" "warnings"
    }

    test "an elastic region has no field, and the crack stays out of it" {
        let run = soundly (thinnedBar cohesive |> also [ madeOf (elastic young) (within (x = (0.0, 30.0))) ])
        Expect.all run.Fields.PhaseField[..59] ((=) 0.0) "the field in the elastic part"
        near 0.01 run.Summary.PeakForce strength "peak"
        Expect.isGreaterThan (Array.max run.Fields.PhaseField) 0.95 "the crack"
    }

    for name, law, profile in
        [
            "AT1", at1 energy, (fun x -> max 0.0 (1.0 - x / 2.0) ** 2.0)
            "AT2", at2 energy, (fun x -> exp -x)
            "PF-CZM", linearCrack (strength, energy), (fun x -> 1.0 - sin (min x (Math.PI / 2.0)))
        ] do
        test $"a node that starts broken has the profile of {name} around it" {
            let problem =
                thinnedBar (smeared law |> conventionalBand) |> also [ broken (atX 50.0); area 1.0 everywhere ]

            use simulation = new Simulation(Problem.resolve problem)
            let field = (simulation.Current.Fields()).PhaseField

            for node in 0..200 do
                // It breaks the two elements beside it.
                let expected = profile (max 0.0 (abs (0.5 * float node - 50.0) - 0.5) / length)
                Expect.isLessThan (abs (field[node] - expected)) 2e-3 $"node {node}"
        }

    test "a strip that starts broken is as soft as a slit, and runs on as a crack" {
        let body = rectangle (40.0, 40.0) |> meshed 0.8
        let material = smeared (at1 0.01) |> phaseField 1.6 |> hybrid
        let pulled = [ fix Uy bottom; fix Ux (at 40.0 0.0); displace Uy 0.03 top ]
        let started = broken (within (x = (0.0, 15.0), y = (19.9, 20.9))) :: pulled
        let run = soundly (planeStress body material started |> stopAt (forceShare = 0.5))
        near 0.06 (firstStiffness run) (firstStiffness (Problem.solve (notched 0.8 (elastic (young, 0.2))))) "stiffness"
        Expect.contains (run.Summary.Events |> Seq.map _.Kind) PathEventKind.Onset "events"
    }

    for name, solver in
        [
            "PC", Solver.ual (PC, maxArcLength = 0.005)
            "PNC", Solver.ual (PNC, maxArcLength = 0.005)
            "Newton's method", Solver.newton (maxStep = 0.01)
        ] do
        test $"{name} follows the default solver's curve" {
            let run = soundly (notched 2.5 cohesive |> solvedBy solver)
            Expect.isLessThan (curveDistance (curveOf run) (curveOf (soundly (notched 2.5 cohesive)))) 0.01 "distance"
        }

    test "UAL passes the snap-back of a brittle cohesive bar" {
        let material = PhaseFieldSpecimens.concrete (linearCrack (3.0, 0.008))
        let problem = PhaseFieldSpecimens.strip material 0.012 |> solvedBy (Solver.ual (PC, maxArcLength = 1e-3))
        let reference = referenceCurve "phase-field/bar-czm-snapback"
        let run = soundly (problem |> stopAt (forceShare = snd (Array.last reference) / 2.987))
        Expect.isLessThan (curveDistance (curveOf run) reference) 0.01 "distance"
    }

    test "elements too large for the length are warned of, and those of half of it are not" {
        let codes size = List.ofSeq (Problem.solve (notched size cohesive)).Summary.WarningCodes
        Expect.equal (codes 5.0, codes 2.5) ([ "coarse_mesh" ], []) "the warnings"
    }
]

let private mistakes = [
    let withMaterial material = point material 1e-3

    for phrase, problem in
        [
            "too large for the strength", withMaterial (cohesive |> phaseField 400.0)
            "must be a positive number", withMaterial (cohesive |> phaseField -1.0)
            "has no length", withMaterial (elastic young |> softening (at1 energy) |> hybrid)
            "Add `phaseField l`", withMaterial (elastic young |> softening (at2 energy))
            "needs a law with a fracture energy", withMaterial (smeared (mazars (1e-4, 0.7, 1e4)))
            "cannot take a gradient length", withMaterial (cohesive |> gradient 2.0)
            "Drop `drivenBy`", withMaterial (cohesive |> drivenBy (modifiedVonMises ()))
            "or none", thinnedBar cohesive |> also [ madeOf (historyField cohesive) middle ]
            "both gradient damage and a phase field",
            thinnedBar cohesive
            |> also [ madeOf (elastic young |> softening (mazars (1e-4, 0.7, 1e4)) |> gradient 2.0) middle ]
            "is to start broken", thinnedBar (elastic young) |> also [ broken middle ]
        ] do
        test $"a mistake says: {phrase}" { expectMistake phrase problem }

    test "a specimen that would start broken all over is refused" {
        let short = uniaxial (bar 6.0 |> divided 12) cohesive [ broken (atX 3.0); fix Ux left; displace Ux 0.1 right ]

        Expect.throwsC (fun () -> Problem.solve short |> ignore) (fun error ->
            Expect.stringContains error.Message "nothing is left to crack" "the message")
    }

    test "the lines of a material may come in any order, and a band's `drivenBy rankine` may stay" {
        let band = elastic young |> softening (linearCrack (strength, energy)) |> drivenBy rankine

        Expect.equal
            (band |> hybrid |> historyField |> phaseField 5.0)
            (band |> phaseField 5.0 |> historyField |> hybrid)
            "materials"

        Expect.isEmpty (Problem.mistakes (withMaterial (band |> phaseField 5.0))) "mistakes"
    }
]

[<Tests>]
let tests = testList "phase field" (closedForms @ features @ mistakes)
