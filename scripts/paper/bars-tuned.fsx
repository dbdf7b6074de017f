// Each solver at its best on the paper's bars: of a ladder of steps and tolerances, the run with the fewest
// factorizations among those that lie within 0.005 of the path.
#load "common.fsx"

open Ual
open Common

type Case = { elements: int; phi: float; lc: float; solver: Method; step: float; tolerance: float }

let bar (case: Case) : Problem =
    paperBar (case.elements, case.phi, case.lc) |> solvedBy (barSolver case.solver case.step 0.1 case.tolerance)

// The path itself, far more accurately than any run is asked for.
let paths =
    bars
    |> Study.trials (paperBar >> solvedBy (Solver.auto 1e-4))
    |> List.map (fun result -> result.Case, result.Curve)
    |> Map.ofList

let barOf (case: Case) : int * float * float = case.elements, case.phi, case.lc

let results =
    [
        for elements, phi, lc in bars do
            for solver, smallest in [ UAL, 1e-4; FAL, 1e-4; NR, 1e-3 ] do
                for step in Grid.log smallest (100.0 * smallest) (sized 13 5) do
                    for tolerance in [ 1e-3; 1e-4; 1e-6 ] do
                        { elements = elements; phi = phi; lc = lc; solver = solver; step = step; tolerance = tolerance }
    ]
    |> Study.sweep "tuned bars" bar
    |> Study.fields "none"
    |> Study.derive "distance" (fun result -> Curve.distance paths[barOf result.Case] result.Curve)
    |> Study.expectStops
    |> Study.run

// Where no run of a solver is close enough, its closest.
let best = [
    for _, runs in results |> Results.groupBy (fun case -> barOf case, case.solver) ->
        runs |> Seq.minBy (fun run -> max 0.005 (run.Value "distance"), run.Summary.Value.Factorizations)
]

results
|> Results.filter (fun result -> best |> List.exists (fun run -> run.Number = result.Number))
|> Table.ofResults [
    "elements"
    "phi"
    "lc"
    "solver"
    "step"
    "tolerance"
    "distance"
    "increments"
    "factorizations"
]
|> Table.digits 2
|> Report.table results "best"

for run in best |> List.filter (fun run -> run.Case.solver = FAL && run.Case.elements = 51 && run.Case.lc = 3.0) do
    run.PeakForce |> Expected.near "tuned FAL's peak on the authors' first bar" 2.05676 0.005

best
|> List.filter (fun run -> run.Case.solver = UAL)
|> List.map (fun run -> run.Value "distance")
|> List.max
|> Expected.between "the farthest that tuned UAL lies from a path" 0.0 0.005
