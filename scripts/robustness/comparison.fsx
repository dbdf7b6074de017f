// The table that compares the default solver with the paper's.
#load "verdicts.fsx"

open Ual
open Runs
open Verdicts

type Row = { method: Method; all: float; snapping: float; others: float; unbalanced: float; medianCost: int }

/// Whether a specimen snaps back is taken from the default solver's curve.
let table (byAuto: CaseResult<Case> list) (byOthers: CaseResult<Case> list) : Table =
    let snapping = byAuto |> List.filter snapsBack |> List.map _.Case.specimen.Number |> set
    let completes (result: CaseResult<Case>) = result.IsComplete && passesAudit result

    let row (solver: Method, cases: CaseResult<Case> list) : Row =
        let sharp, mild = cases |> List.partition (fun result -> snapping.Contains result.Case.specimen.Number)
        let costs = cases |> List.filter completes |> List.map _.Summary.Value.Factorizations |> List.sort

        {
            method = solver
            all = percent completes cases
            snapping = percent completes sharp
            others = percent completes mild
            unbalanced = cases |> percent (fun result -> result.IsComplete && not (passesAudit result))
            medianCost = List.tryItem (costs.Length / 2) costs |> Option.defaultValue 0
        }

    byAuto @ byOthers
    |> List.groupBy _.Case.solver
    |> List.map row
    |> Table.ofRows
    |> Table.headed [ "Solver"; "Complete, %"; "With snap-back"; "Without"; "Audit failed"; "Median factorizations" ]
    |> Table.digits 3
