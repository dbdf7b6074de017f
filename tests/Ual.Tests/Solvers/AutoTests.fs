module Ual.Tests.Solvers.AutoTests

open System
open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model
open Ual.Tests
open Ual.Tests.Specimens

let private plate lc = notchedPlate 30 100.0 1e-4 (mazarsConcrete 300.0 lc)

let private renumbered (s: Specimen) =
    let random, mesh = Random 3, s.Mesh
    let order = Array.randomShuffleWith random [| 0 .. mesh.NodeCount - 1 |]
    let number = order |> Array.indexed |> Array.sortBy snd |> Array.map fst
    let moved = Array.map (fun (dof: Dof) -> Dof(number[dof.Node], dof.Axis))
    let elements = mesh.Connectivity |> Array.chunkBySize 4 |> Array.randomShuffleWith random

    {
        s with
            Mesh =
                Mesh(
                    Dimension = 2,
                    Coordinates = Array.collect (positionOf mesh) order,
                    Shapes = mesh.Shapes,
                    Offsets = mesh.Offsets,
                    Connectivity = (elements |> Array.concat |> Array.map (fun node -> number[node]))
                )
            Supports = [ for support in s.Supports -> Support(support.Name, moved support.Dofs) ]
            Loads = [
                for load in s.Loads -> Load(load.Name, load.Quantity, moved load.Dofs, load.Values, load.Magnitude)
            ]
    }

let private expectSamePath (reference: Run) curve (run: Run) =
    expectComplete run
    Expect.isLessThan (curveDistance curve reference.Curve) 0.002 "distance"
    near 0.1 (float run.Summary.Increments) (float reference.Summary.Increments) "steps"

[<Tests>]
let tests =
    testList "the default solver" [
        for lc in [ 0.0; 6.0 ] do
            test $"takes the same path in metres as in millimetres, lc {lc}" {
                let metres =
                    solve auto { notchedPlate 30 0.1 1e-4 (mazarsConcrete 300e6 (lc / 1e3)) with Section = 1e-3 }

                expectSamePath (solve auto (plate lc)) [| for u, f in metres.Curve -> 1e3 * u, f |] metres
            }

            test $"takes the same path with nodes and elements renumbered, lc {lc}" {
                let shuffled = solve auto (renumbered (plate lc))
                expectSamePath (solve auto (plate lc)) shuffled.Curve shuffled
            }

            test $"has an energy error that shrinks with the accuracy and warns of a coarse run, lc {lc}" {
                let runs = [ for accuracy in [ 0.05; 0.002; 0.0005; 0.0001 ] -> solve (AutoSolver accuracy) (plate lc) ]
                Expect.isDescending [ for run in runs -> run.Summary.EnergyError ] "energy errors"
                Expect.equal (List.map (warns "energy does not balance") runs) [ true; false; false; false ] "warnings"
            }

        test "reports as dissipation what a cohesive crack has taken" {
            // A linear law of strength f and final opening w_c has taken f w/2 at an opening w, with f w_c = 2 G_f.
            let strength, energy = 3.0, 0.1

            let material (x: float) =
                Material(
                    3e4,
                    0.0,
                    Softening = CrackBandLaw(CohesiveCurve.Linear, (if x < 10.0 then strength else 4.0), energy)
                )

            let run = solve auto (bar 10 100.0 0.04 (fun element -> material (10.0 * float element)))
            let opening = run.Last.Displacement - run.Last.Force * 100.0 / 3e4
            near 1e-6 run.Last.Force (strength * (1.0 - opening * strength / (2.0 * energy))) "the force"
            near 1e-6 run.Last.Dissipation (strength * opening / 2.0) "dissipation"
        }

        test "warns of a specimen with nothing to start a crack" {
            let uniform = solve pc (bar 10 100.0 0.03 (fun _ -> mazarsConcrete 3e4 20.0))
            Expect.isTrue (warns "damaged alike" uniform) "warning"
        }

        test "warns of elements too large for lc, and only then" {
            Expect.isTrue (warns "too large for lc" (solve auto (plate 2.0))) "lc under the element size"
            Expect.isEmpty (solve auto (plate 8.0)).Summary.Warnings "lc over twice the element size"
        }

        for lc in [ 0.0; 6.0 ] do
            test $"solves a specimen that never damages in one step, lc {lc}" {
                let run = solve auto { plate lc with LoadHistory = [ 0.1 ] }
                expectComplete run

                Expect.equal
                    (run.Summary.Increments, run.Last.MaxDamage, run.Last.Dissipation)
                    (1, 0.0, 0.0)
                    "steps and damage"
            }

        test "ends cleanly when the specimen has broken right through" {
            let concrete = Material(3e4, 0.2, Softening = CrackBandLaw(CohesiveCurve.Linear, 3.0, 0.01))
            let run = solve auto (notchedPlate 20 100.0 1.0 concrete)
            expectComplete run
            Expect.equal run.Summary.Reason StopReason.Broken "reason"
            Expect.isLessThan run.Last.Force (1e-3 * run.Summary.PeakForce) "force"
        }

        test "finishes a localizing crack whose points lose all their stiffness" {
            let linear = TableLaw([| 1e-4; 2e-3 |], [| 0.0; 1.0 |])
            let concrete = Material(3e4, 0.2, Softening = linear, Gradient = Gradient(32.0, Localizing()))
            let run = solve auto { notchedPlate 20 100.0 1e-3 concrete with Stop = StopConditions(ForceShare = 0.01) }
            expectComplete run
            Expect.isGreaterThan run.Last.MaxDamage 0.999999 "damage"
            Expect.isLessThan run.Summary.EnergyError 0.03 "energy error"
        }
    ]
