/// Whole paths of phase fields, against other solvers'.
module Ual.Tests.Solvers.PhaseFieldReferenceTests

open Expecto
open Ual
open Ual.Tests
open Ual.Tests.Solvers.PhaseFieldSpecimens
open Ual.Tests.Solvers.Solutions

let private curveOf (s: Solution) = Array.zip s.Displacement s.Force
let private asInOtherCodes = withPlainElements >> ignoringSlitContact
let private whole material = material |> splitBy Split.None
let private brittle1, brittle2 = at1 0.0027, at2 0.0027

/// The AT2 bar's crack in the middle is unstable, as a crack at its end takes half the energy.
let private cases: (string * (float -> Problem)) list = [
    "bar-at1", strip (concrete (at1 0.12))
    "bar-at1-history", strip (concrete (at1 0.12) |> historyField)
    "bar-at2", strip (concrete (at2 0.12)) >> keepingSymmetry
    "bar-czm-linear", strip (concrete (linearCrack (3.0, 0.12)))
    "bar-czm-exponential", strip (concrete (exponentialCrack (3.0, 0.12)))
    "bar-czm-cornelissen", strip (concrete (hordijkCrack (3.0, 0.12)))
    "bar-czm-snapback", strip (concrete (linearCrack (3.0, 0.008)))
    "twin-at1-one-crack", twin (whole (steel brittle1 0.05))
    "twin-at1-symmetric", twin (whole (steel brittle1 0.05)) >> keepingSymmetry
    "shear-spectral", shear (steel brittle2 0.06)
    "shear-voldev", shear (steel brittle2 0.06 |> splitBy Split.Volumetric)
    "shear-hybrid", shear (steel brittle2 0.06 |> hybrid)
    "tension-at1", tension (whole (steel brittle1 0.015))
    "tension-at2", tension (whole (steel brittle2 0.015))
    "tension-at2-history", tension (whole (steel brittle2 0.015) |> historyField)
    "tension-czm-rankine", tension (steel (linearCrack (2.0, 0.0027)) 0.015)
]

/// What the prototype that made the references took.
let private mostFactorizations = Map [ "tension-at2", 421; "shear-spectral", 248 ]

/// A reference ends at its largest displacement, or in a snap-back at a share of its peak.
let private toEndOf (reference: (float * float) array) (problem: float -> Problem) =
    let (u, force), furthest = Array.last reference, reference |> Seq.map fst |> Seq.max

    if u = furthest then
        problem u
    else
        problem (1.2 * furthest) |> stopAt (forceShare = force / (reference |> Seq.map snd |> Seq.max))

let private upToPeak (curve: (float * float) array) = curve[.. curve |> Array.findIndex ((=) (Array.maxBy snd curve))]

/// PhaseFieldX uses a history field. Its shear plate is far finer at the tip than ours.
let private outside = [
    "tension", notchedFrom 0.505 (whole (steel brittle2 0.015) |> historyField) 0.004
    "shear",
    shearMeshed (refine 0.004 (around 0.5 0.5 0.01) >> meshed 0.025) (steel brittle2 0.06 |> historyField) 0.012
]

[<Tests>]
let tests =
    testList "phase field" [
        for name, problem in cases do
            test $"the path of {name} is met" {
                let reference = referenceCurve $"phase-field/{name}"
                let run = soundly (toEndOf reference problem |> asInOtherCodes)
                Expect.isLessThanOrEqual (curveDistance (curveOf run) reference) 0.01 "distance from the reference"
                Expect.isEmpty run.Summary.WarningCodes "warnings"

                for most in mostFactorizations |> Map.tryFind name |> Option.toList do
                    Expect.isLessThanOrEqual run.Summary.Factorizations most "factorizations"
            }

        test "a stable AT2 bar of other codes cracks at its end" {
            let run = soundly (strip (concrete (at2 0.12)) 0.1 |> stopAt (forceShare = 0.002))
            let broken = cracked run
            Expect.isTrue (List.max broken < 10 || List.min broken > 390) $"the cracked elements {broken}"
            Expect.isLessThan run.Summary.Dissipation (0.19 - 0.04) "less than the reference's crack in the middle"
        }

        for name, problem in outside do
            test $"PhaseFieldX's {name} curve is met up to its peak" {
                let reference = upToPeak (readCurve (shared $"reference/phase-field/outside-{name}.csv"))
                let run = soundly (problem |> asInOtherCodes |> stopAt (forceShare = 0.98))
                let ours = scaledBy reference (curveOf run)
                Expect.isLessThanOrEqual (farthest (scaledBy reference reference) ours) 0.01 "distance from our curve"
                near 0.01 run.Summary.PeakForce (snd (Array.last reference)) "peak"
            }
    ]
