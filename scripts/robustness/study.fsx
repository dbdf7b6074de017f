// How many of 300 random specimens each solver completes: ual run scripts/robustness/study.fsx -- --seed 7
// --quick runs the default solver alone on 20 of them.
#load "specimens.fsx"

open Ual
open Ual.Engine.Continuation
open Specimens

type Method =
    | Auto
    | PC
    | PNC
    | FAL
    | NR

type Case = { specimen: Specimen; solver: Method }

let quick: bool = Script.flag "quick"
let seed: int = Script.option "seed" |> Option.map int |> Option.defaultValue 1

// The paper's solvers need a step, and get one fitted to each specimen: 150 would cover the whole load if it stayed
// elastic. They may take up to 3,000.
let problem (case: Case) : Problem =
    let definition = definitionOf case.specimen
    let steps = 150.0
    let arc = definition.Problem.Loads[0].Magnitude * sqrt (float definition.Problem.Mesh.NodeCount / 3.0) / steps

    let solver: Ual.Engine.Continuation.Solver =
        match case.solver with
        | Auto -> AutoSolver()
        | PC -> UalSolver(UalScheme.Consistent, MaxArcLength = arc, Tolerance = 1e-6)
        | PNC -> UalSolver(UalScheme.NonConsistent, MaxArcLength = arc, Tolerance = 1e-6)
        | FAL -> FalSolver(MaxArcLength = arc, Tolerance = 1e-6)
        | NR -> NewtonSolver(MaxStep = 1.0 / steps, Tolerance = 1e-6)

    let stop =
        if case.solver = Auto then
            definition.Stop
        else
            StopConditions(ForceShare = 0.01, Increments = 3000)

    Problem.ofDefinition (CaseDefinition(definition.Problem, Solver = solver, Stop = stop))

let results: Results<Case> =
    [
        for specimen in specimens seed (if quick then 20 else 300) do
            for solver in (if quick then [ Auto ] else [ Auto; PC; PNC; FAL; NR ]) do
                { specimen = specimen; solver = solver }
    ]
    |> Study.sweep "robustness" problem
    |> Study.fields "none"
    |> Study.expectStops
    |> Study.run

let passes (result: CaseResult<Case>) : bool = result.IsComplete && result.Summary.Value.EnergyError < 0.03

/// Whether the displacement falls back by 1 % or more from its largest so far.
let snapsBack (result: CaseResult<Case>) : bool =
    let path = result.Curve.Points |> Seq.map _.Displacement |> Array.ofSeq
    Array.exists2 (fun now furthest -> now < 0.99 * furthest) path (Array.scan max 0.0 path).[1..]

let byAuto: CaseResult<Case> list = results.Cases |> List.filter (fun result -> result.Case.solver = Auto)
let snapping: Set<int> = byAuto |> List.filter snapsBack |> List.map _.Case.specimen.Number |> set

let percent (holds: CaseResult<Case> -> bool) (cases: CaseResult<Case> list) : float =
    100.0 * float (List.filter holds cases).Length / float cases.Length

type Row = { method: Method; all: float; snapping: float; others: float; unbalanced: float; medianCost: int }

let row (solver: Method, cases: CaseResult<Case> list) : Row =
    let sharp, mild = cases |> List.partition (fun result -> snapping.Contains result.Case.specimen.Number)
    let costs = cases |> List.filter passes |> List.map _.Summary.Value.Factorizations |> List.sort

    {
        method = solver
        all = percent passes cases
        snapping = percent passes sharp
        others = percent passes mild
        unbalanced = percent (fun result -> result.IsComplete && not (passes result)) cases
        medianCost = List.tryItem (costs.Length / 2) costs |> Option.defaultValue 0
    }

results.Cases
|> List.groupBy _.Case.solver
|> List.map row
|> Table.ofRows
|> Table.headed [ "Solver"; "Complete, %"; "With snap-back"; "Without"; "Audit failed"; "Median factorizations" ]
|> Report.table results "robustness"

percent snapsBack byAuto |> Expected.between "the percentage that snap back" (100.0 / 3.0) 100.0
percent passes byAuto |> Expected.between "the percentage that the default solver completes" 99.0 100.0
