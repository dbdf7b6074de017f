module Ual.Tests.Solvers.ReferenceTests

open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Materials
open Ual.Tests.Specimens

let private ual scheme : Solver = UalSolver(scheme, MaxArcLength = 5e-4)

/// With the distance allowed from the reference. FAL is missing because on a plate it solves another problem.
let private pathFollowers = [
    "auto", auto, 0.005
    "PC", ual UalScheme.Consistent, 0.002
    "PNC", ual UalScheme.NonConsistent, 0.002
]

/// Local damage snaps back, which Newton-Raphson cannot follow.
let private models = [
    "gradient", Gradient 32.0, ("NR", NewtonSolver(MaxStep = 0.005) :> Solver, 0.002) :: pathFollowers
    "local", null, pathFollowers
]

[<Tests>]
let tests =
    testList "our own plates" [
        for (plate, problemWith), (model, gradient, solvers) in List.allPairs ReferencePlates.plates models do
            for name, solver, limit in solvers do
                test $"{name} traces the {plate} plate with {model} damage" {
                    let problem = problemWith gradient
                    let run = runOn 1 (CaseDefinition(problem, Solver = solver))
                    expectWithin limit (referenceCurve $"{plate}-{model}") run
                    expectLandedOn problem.Stages[0].Loads[0].Magnitude problem.Stages[0].Loads[0] run
                }
    ]
