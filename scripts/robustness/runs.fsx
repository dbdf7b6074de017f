// The ways in which a specimen is solved.
#load "specimens.fsx"

open Ual
open Features
open Specimens

type Method =
    | Auto
    /// The default solver at a tenth of its accuracy.
    | Tighter
    /// The default solver, with every node moved by a millionth of an element.
    | Nudged
    /// The default solver, on another mesh that is unstructured.
    | Remeshed
    | UalPc
    | UalPnc
    | Fal
    | Newton

type Case = { specimen: Specimen; solver: Method }

/// Far more than a sound run needs: it only ends one that is lost.
let private mostSteps = 5000

let problemFor (case: Case) : Problem =
    let problem, reach =
        problemOf (case.solver = Remeshed) (if case.solver = Nudged then Bodies.nudged else id) case.specimen

    // The paper's solvers need a step, and get one fitted to the specimen: 150 would cover its reach if it stayed elastic.
    let steps = 150.0
    let arc () = reach * sqrt (float (Problem.resolve problem).Problem.Mesh.NodeCount / 3.0) / steps

    let solver =
        match case.solver with
        | Auto
        | Nudged
        | Remeshed -> Solver.auto ()
        | Tighter -> Solver.auto (accuracy = 0.0002)
        | UalPc -> Solver.ual (PC, maxArcLength = arc (), tolerance = 1e-6)
        | UalPnc -> Solver.ual (PNC, maxArcLength = arc (), tolerance = 1e-6)
        | Fal -> Solver.fal (maxArcLength = arc (), tolerance = 1e-6)
        | Newton -> Solver.newton (maxStep = 1.0 / steps, tolerance = 1e-6)

    problem
    |> solvedBy solver
    |> stopAt (increments = (if case.solver = Tighter then 4 * mostSteps else mostSteps))

/// A study of each specimen by each method.
let solve (name: string) (methods: Method list) (specimens: Specimen list) : Results<Case> =
    [ for specimen, method in List.allPairs specimens methods -> { specimen = specimen; solver = method } ]
    |> Study.sweep name problemFor
    |> Study.fields "none"
    |> Study.expectStops
    |> Study.run
