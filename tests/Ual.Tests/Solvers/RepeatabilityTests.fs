module Ual.Tests.Solvers.RepeatabilityTests

open System
open System.IO
open System.Threading
open Expecto
open Ual.Engine
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Engine.Model
open Ual.Engine.Sparse
open Ual.Tests.Specimens

let private plate lc = notchedPlate 30 100.0 1e-4 (mazarsConcrete 300.0 lc)
let private row (p: PathPoint) = p.Increment, p.Displacement, p.Force, p.Dissipation, p.Iterations, p.Constraint

let private outcome (s: RunSummary) =
    s.Reason, s.Iterations, s.EnergyError, [ for e in s.Events -> e.Kind, row e.Point ]

/// Runs a few states in each of a chain of simulations, each restored from the last one's snapshot.
let private inPieces definition =
    let rec resume (snapshot: byte array option) rows =
        use simulation = new Simulation(definition, 1)
        use cancel = new CancellationTokenSource()
        snapshot |> Option.iter (fun bytes -> simulation.Restore(new MemoryStream(bytes)))

        let further = [
            for count, state in Seq.indexed (simulation.Run cancel.Token) do
                if count = 6 then
                    cancel.Cancel()

                row state.Point
        ]

        use saved = new MemoryStream()
        simulation.Save saved

        match simulation.Summary.Reason with
        | StopReason.Interrupted -> resume (Some(saved.ToArray())) (rows @ further)
        | _ -> rows @ further, simulation.Summary

    resume None []

[<Tests>]
let tests =
    testList "repeatability" [
        for lc in [ 0.0; 6.0 ] do
            test $"any number of threads gives the same bits, lc {lc}" {
                let on threads = (runOn threads (caseOf auto (plate lc))).Points |> Array.map row
                Expect.equal (on 3) (on 1) "rows"
            }

            for name, solver in
                [
                    "auto", auto
                    "spherical PC", UalSolver(MaxArcLength = 4e-3, Spherical = true)
                    "NR", NewtonSolver(MaxStep = 0.05)
                ] do
                test $"{name} resumes from snapshots bit for bit, lc {lc}" {
                    let definition = caseOf solver { plate lc with LoadHistory = [ 0.6; 0.2; 1.0 ] }
                    let whole, (rows, summary) = runOn 1 definition, inPieces definition
                    Expect.equal rows [ for point in whole.Points -> row point ] "rows"
                    Expect.equal (outcome summary) (outcome whole.Summary) "summary"
                }

            test $"Newton iterations allocate nothing, lc {lc}" {
                let problem = problemOf (plate lc)
                use workers = new Workers(1)
                let effort = Effort()
                use system = new Equations(Discretization problem, workers, effort, Shortcuts())
                let trial = Trial(system, system.Model.Legs(Array.zeroCreate system.Size)[0])

                let corrector, load =
                    Corrector(trial, effort), GaugeConstraint(NumberedGauge.LoadFactor(), Target = 0.35 + lc / 20.0)

                let iteration = Iteration(1e-10, 30, KeepFactorsBelow = 0.1)

                let allocated () =
                    trial.MoveToStart()
                    let before = GC.GetAllocatedBytesForCurrentThread()
                    let converged = corrector.Converge(load, &iteration)
                    let after = GC.GetAllocatedBytesForCurrentThread()
                    converged, after - before

                // The runtime's own work can be counted against any one run. Ours would be in all.
                Expect.equal (List.init 4 (ignore >> allocated) |> List.minBy snd) (true, 0L) "converged, bytes"
                Expect.isGreaterThan effort.Iterations 6 "iterations"
            }

        test "a plate large enough to keep its Jacobian outside the damaging zone resumes bit for bit" {
            let definition = caseOf auto (notchedPlate 44 100.0 1e-4 (mazarsConcrete 300.0 4.0))
            Expect.equal (fst (inPieces definition)) [ for point in (runOn 2 definition).Points -> row point ] "rows"
        }

        test "a solid with factors in singles gives the same bits on any threads and after resuming" {
            let definition = caseOf auto (LargeSpecimens.notchedBlock ())
            Expect.equal (fst (inPieces definition)) [ for point in (runOn 3 definition).Points -> row point ] "rows"
        }

        test "a plate that falls back on doubles resumes bit for bit" {
            let definition = caseOf auto { LargeSpecimens.onSoftFoot 1e-8 with LoadHistory = [ 1.0 .. 20.0 ] }
            let whole, (rows, summary) = runOn 2 definition, inPieces definition
            Expect.equal rows [ for point in whole.Points -> row point ] "rows"
            Expect.equal summary.Factorizations whole.Summary.Factorizations "factorizations"
        }

        test "a cut-off snapshot is refused" {
            use simulation = new Simulation(caseOf auto (paperBar 51 0.8 0.0), 1)
            use saved = new MemoryStream()
            simulation.Save saved

            Expect.throwsT<InputException>
                (fun () -> simulation.Restore(new MemoryStream(saved.ToArray()[..200])))
                "refusal"
        }
    ]
