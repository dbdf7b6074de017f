// How the default solver fares on random structures: ual run scripts/robustness/structures.fsx -- --seed 7
//   --count N     how many; 100 unless given
//   --only 17,42  just these, by number
//   --quick       one of each kind
#load "assemblies.fsx"

open Ual
open Assemblies

let seed: int = Script.option "seed" |> Option.map int |> Option.defaultValue 1

let count: int =
    Script.option "count" |> Option.map int |> Option.defaultValue (if Script.flag "quick" then 10 else 100)

let only: int array option = Script.option "only" |> Option.map (fun text -> Array.map int (text.Split ','))

let results: Results<Assembly> =
    assemblies seed count
    |> List.filter (fun assembly -> Option.forall (Array.contains assembly.Number) only)
    |> Study.sweep "structures" problemOf
    |> Study.fields "last"
    |> Study.expectStops
    |> Study.run

/// Complete with the audit passed. No overload is counted, since no second opinion can rebuild a plastic state.
let endsProperly (result: CaseResult<Assembly>) : bool = result.IsComplete && result.Summary.Value.EnergyError < 0.03

let jumps (result: CaseResult<Assembly>) : bool =
    result.Curve.Points |> Seq.exists (fun point -> point.Constraint = "rescue")

type Row = { kind: string; runs: int; proper: int; jump: int; improper: string }

let row (kind: string) (cases: CaseResult<Assembly> list) : Row = {
    kind = kind
    runs = cases.Length
    proper = (List.filter endsProperly cases).Length
    jump = (List.filter jumps cases).Length
    improper = String.concat ", " [ for result in List.filter (endsProperly >> not) cases -> string result.Case.Number ]
}

let all: Row = row "All" results.Cases

[
    for kind, cases in List.groupBy (fun (result: CaseResult<Assembly>) -> result.Case.Kind) results.Cases ->
        row (string kind) cases
]
@ [ all ]
|> Table.ofRows
|> Table.headed [ "Kind"; "Runs"; "End properly"; "Jump"; "Numbers of the others" ]
|> Report.table results "structures"

if only.IsNone then
    Expected.between
        "the percentage that end properly"
        (if count >= 100 then 95.0 else 90.0)
        100.0
        (100.0 * float all.proper / float all.runs)
