/// Factors in singles change the time that a run takes, and not its answer.
module Ual.Tests.Solvers.PrecisionTests

open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Runs
open Ual.Engine.Sparse
open Ual.Engine.Formats
open Ual.Tests
open Ual.Tests.Specimens
open Ual.Tests.Solvers.LargeSpecimens

let private runAndMethod (definition: CaseDefinition) =
    use simulation = new Simulation(definition, 2)
    let points = simulation.Run() |> Seq.map _.Point |> Array.ofSeq
    let fields = simulation.Current.Fields()

    { Points = points; Summary = simulation.Summary; Fields = fields },
    (simulation.Equations().Tangent.Solver :?> Ual.Engine.Assembly.DirectSolver).Method

[<Tests>]
let tests =
    testList "precision" [
        for name, large in
            [
                "a solid", notchedBlock
                "a plate with gradient damage", fun () -> notchedPlate 66 100.0 1e-4 (mazarsConcrete 300.0 4.0)
            ] do
            test $"{name} follows in singles the curve that it follows in doubles" {
                let problem = problemOf (large ())
                let singles, method = runAndMethod (CaseDefinition problem)
                let doubles, exact = runAndMethod (CaseDefinition(problem, KeepsSymmetry = true))
                Expect.equal (method, exact) (SolveMethod.Singles, SolveMethod.Direct) "methods"
                expectComplete singles
                Expect.isGreaterThan singles.Last.MaxDamage 0.5 "damage"
                expectWithin 1e-3 doubles.Curve singles
            }

        for foot, inSingles in [ 0.5, true; 1e-8, false ] do
            test $"a plate on a row of elements {foot} times as stiff stretches as two springs in series" {
                let run, method = runAndMethod (caseOf auto (onSoftFoot foot))
                expectComplete run
                near 1e-5 run.Last.Displacement ((99.0 + 1.0 / foot) / 100.0) "displacement"
                Expect.equal (method = SolveMethod.Singles) inSingles "in singles"
            }

        test "the tool's rehearsal cracks its element, and so passes through the whole solver" {
            let outcome, _ = Rehearsal.Run()
            Expect.isTrue outcome.Summary.Complete outcome.Summary.Message
            Expect.isGreaterThan outcome.Summary.Dissipation 0.0 "dissipation"
        }
    ]
