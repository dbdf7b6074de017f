// Damage and strain along a gradient bar and a local one, as the load goes on.
#load "common.fsx"

open Ual
open Common

type Case = { elements: int; phi: float; lc: float }

let results =
    [ { elements = 151; phi = 0.1; lc = 6.0 }; { elements = 51; phi = 0.75; lc = 0.0 } ]
    |> Study.sweep "profiles" (fun case ->
        Paper.bar (case.elements, case.phi, case.lc) |> solvedBy (barSolver UAL 1e-4 0.1 1e-6))
    |> Study.fields "50"
    |> Study.run

let damagedLength (result: CaseResult<Case>) (increment: int) : float =
    let damaged = (result.FieldsAt increment).Fields.Damage |> Array.filter (fun damage -> damage > 0.0)
    100.0 * float damaged.Length / float result.Case.elements

for result in results do
    let model, strain =
        if result.Case.lc > 0.0 then
            "gradient", "nonlocal_strain"
        else
            "local", "equivalent_strain"

    let damaging = result.SavedIncrements |> List.filter (fun increment -> damagedLength result increment > 0.0)
    let increments = List.take 3 damaging @ [ List.last damaging ]
    Figure.profile "damage" result increments |> Report.figure results $"{model}-damage"
    Figure.profile strain result increments |> Report.figure results $"{model}-strain"

    [ for increment in damaging -> increment, damagedLength result increment ]
    |> Table.ofRows
    |> Table.headed [ "Increment"; "Damaged length (mm)" ]
    |> Report.table results $"{model}-length"

let local = results |> Results.find (fun case -> case.lc = 0.0)

damagedLength local (List.last local.SavedIncrements)
|> Expected.near "the local bar's damaged length" (200.0 / 51.0) 1e-9
