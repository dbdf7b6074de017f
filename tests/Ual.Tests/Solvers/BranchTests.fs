/// Where several branches are in equilibrium, the default solver takes the stable one.
module Ual.Tests.Solvers.BranchTests

open System
open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Tests
open Ual.Tests.Solvers.Solutions

let private band share = elastic 30000.0 |> softening (linearCrack (3.0 * share, 0.1))
let private smooth share = elastic 30000.0 |> softening (exponential (1e-4 * share, 1.0, 300.0)) |> gradient 3.0

let private pulledBar material conditions =
    uniaxial (bar 100.0 |> divided 100) material (conditions @ [ fix Ux left; displace Ux 0.5 right ])
    |> stopAt (forceShare = 0.01)

/// Weak spots in the elements 24 and 75; a strength of 1 is no weak spot.
let private twinBar (material: float -> Material) first second =
    pulledBar (material 1.0) [
        madeOf (material first) (within (x = (24.0, 25.0)))
        madeOf (material second) (within (x = (75.0, 76.0)))
    ]

let private bifurcations (s: Solution) =
    s.Summary.Events |> Seq.filter (fun found -> found.Kind = PathEventKind.Bifurcation) |> Seq.length

let private beam size =
    let mesh =
        rectangle (175.0, 50.0)
        |> cut (notch ((87.5, 0.0), (87.5, 25.0), 5.0))
        |> withNodesAt [ 25.0, 0.0; 150.0, 0.0 ]
        |> refine size (within (x = (85.0, 90.0), y = (25.0, 50.0)))
        |> meshed 10.0

    // A tracked band would leave no choice of branch.
    planeStress mesh (elastic (37000.0, 0.2) |> softening (hordijkCrack (3.9, 0.09)) |> conventionalBand) [
        thickness 50.0 everywhere
        clamp (at 25.0 0.0)
        fix Uy (at 150.0 0.0)
        displace Uy -0.5 (top &&& within (x = (84.0, 91.0)))
    ]
    |> stopAt (forceShare = 0.1)

let private expectOneAnswer (runs: Solution list) =
    for run in runs do
        near 0.01 run.Summary.PeakForce (List.last runs).Summary.PeakForce "peak"
        near 0.02 run.Summary.Dissipation (List.last runs).Summary.Dissipation "dissipation"

[<Tests>]
let tests =
    testList "branches" [
        for ratio in [ 1.0001; 1.0003; 1.01 ] do
            for weaker, first, second in [ 24, 0.9, 0.9 * ratio; 75, 0.9 * ratio, 0.9 ] do
                test $"of two weak spots {ratio} apart only the weaker cracks, in element {weaker}" {
                    let local = soundly (twinBar band first second)
                    Expect.equal (cracked local) [ weaker ] "the band's crack"
                    near 1e-4 local.Summary.Dissipation 0.099 "G_f less the 1 % that is left"

                    let spread, alone = soundly (twinBar smooth first second), soundly (twinBar smooth 0.9 1.0)

                    // This wide band drifts from its spot to the nearer end of the bar, as it does from a single spot.
                    let crack = Array.IndexOf(spread.Fields.Damage, Array.max spread.Fields.Damage)
                    Expect.equal (crack < 50) (weaker < 50) "the gradient's crack is in the weaker spot's half"
                    Expect.isLessThan spread.Fields.Damage[99 - weaker] 0.5 "the other spot"
                    near 0.01 spread.Summary.Dissipation alone.Summary.Dissipation "dissipation, as with one spot"
                }

        for name, material in [ "crack band", band; "gradient", smooth; "closing band", band >> closingInCompression ] do
            test $"exact twins bifurcate, unless symmetry is kept: {name}" {
                let twins, alone = twinBar material 0.9 0.9, soundly (twinBar material 0.9 1.0)
                let free, kept = soundly twins, soundly (keepingSymmetry twins)
                near 0.01 free.Summary.Dissipation alone.Summary.Dissipation "one crack"
                near 0.02 kept.Summary.Dissipation (2.0 * alone.Summary.Dissipation) "two cracks"
                Expect.equal (bifurcations free, bifurcations kept, bifurcations alone) (1, 0, 0) "bifurcations"
            }

        test "a bar with no weak spot cracks in one place" {
            let local = soundly (pulledBar (band 1.0) [])
            Expect.hasLength (cracked local) 1 "elements"
            near 1e-4 local.Summary.Dissipation 0.099 "dissipation"

            // Inside the bar a crack dissipates what one at a weak spot does, and at an end half of that.
            let share =
                (soundly (pulledBar (smooth 1.0) [])).Summary.Dissipation
                / (soundly (twinBar smooth 0.999 1.0)).Summary.Dissipation

            Expect.isTrue (share > 0.45 && share < 1.05) $"the gradient dissipates {share} of one crack"
        }

        for seed in 1..6 do
            test $"a bar of random strength cracks in its weakest element, seed {seed}" {
                let random = Random seed
                let shares = Array.init 100 (fun _ -> 0.99 + 0.02 * random.NextDouble())
                let run = soundly (pulledBar (band 1.0) [ varying (fun p -> band shares[int p.X]) everywhere ])
                Expect.equal (cracked run) [ Array.IndexOf(shares, Array.min shares) ] "the crack"
                near 1e-6 run.Summary.PeakForce (3.0 * Array.min shares) "peak"
            }

        test "two elements across a notch crack as one does" {
            let one, two = soundly (withPlainElements (beam 5.0)), soundly (withPlainElements (beam 2.5))
            near 0.02 two.Summary.PeakForce one.Summary.PeakForce "peak"
            near 0.03 two.Summary.Dissipation one.Summary.Dissipation "dissipation"
            Expect.isLessThan two.Summary.Dissipation (0.09 * 25.0 * 50.0) "under G_f times the ligament"
        }

        test "four notches give one answer at any accuracy" {
            let pair y = cut (notch ((0.0, y), (12.0, y), 6.0)) >> cut (notch ((72.0, y), (60.0, y), 6.0))
            let body = rectangle (72.0, 150.0) |> pair 39.0 |> pair 111.0 |> meshedWith Tri3 7.0
            let concrete = elastic (30000.0, 0.2679) |> softening (exponentialCrack (3.0, 0.02163))
            let plate = planeStress body concrete [ fix Uy bottom; fix Ux (at 0.0 0.0); displace Uy 0.0615 top ]

            expectOneAnswer [
                for accuracy in [ 0.004; 0.002; 0.001; 0.0005; 0.0002; 0.00002 ] -> atAccuracy accuracy plate
            ]
        }

        test "a plate of scattered strength gives one answer at any accuracy" {
            expectOneAnswer [ for accuracy in [ 0.002; 0.001; 0.0002 ] -> atAccuracy accuracy (fault "scatter") ]
        }

        test "gradient damage that reaches d = 1 breaks a plate without a jump" {
            let concrete = elastic (30000.0, 0.2) |> softening (tableLaw [ 1e-4, 0.0; 8e-4, 1.0 ]) |> gradient 14.0

            let plate =
                planeStress (notchedWall 10.0) concrete [ fix Uy bottom; fix Ux (at 0.0 0.0); displace Uy 0.2 top ]

            Expect.equal (soundly (stopAt (forceShare = 0.01) plate)).Summary.Reason StopReason.ForceShare "reason"
        }

        test "so it does on quadratic triangles round a hole" { soundly (fault "gradient-to-one") |> ignore }

        test "a localizing crack's tail has no snap-back that dissipates nothing" {
            let sound = elastic (25850.0, 0.18)

            let concrete =
                sound
                |> softening (exponential (2.7 / 25850.0, 0.99, 250.0))
                |> drivenBy (modifiedVonMises (k = 11.5))
                |> localizingGradient (lc = 9.0)

            let body =
                polygon [ 0.0, 0.0; 250.0, 0.0; 250.0, 250.0; 500.0, 250.0; 500.0, 499.0; 499.0, 500.0; 0.0, 500.0 ]
                |> withNodesAt [ 480.0, 250.0 ]
                |> refine 7.0 (within (x = (0.0, 270.0), y = (230.0, 330.0)))
                |> meshedWith Tri3 40.0

            let run =
                planeStress body concrete [
                    madeOf sound (around 480.0 250.0 80.0)
                    thickness 100.0 everywhere
                    clamp bottom
                    displace Uy 0.8 (at 480.0 250.0)
                ]
                |> soundly

            for before, after in Array.pairwise run.Points do
                let released = before.Force * (before.Displacement - after.Displacement)

                Expect.isGreaterThanOrEqual
                    (after.Dissipation - before.Dissipation)
                    (0.01 * released)
                    $"step {after.Increment}"
        }
    ]
