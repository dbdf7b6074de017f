// UAL on a local bar, with tolerances from 1e-6 to 1e-12.
#load "common.fsx"

open Ual
open Common

type Case = { tolerance: float }

let solved =
    [ for tolerance in [ 1e-12; 1e-10; 1e-8; 1e-6 ] -> { tolerance = tolerance } ]
    |> Study.sweep "tolerance" (fun case ->
        Paper.bar (elements = 51, phi = 0.8) |> solvedBy (barSolver UAL 1e-4 0.01 case.tolerance))
    |> Study.run

let results =
    solved |> Results.derive "distance" (fun result -> Curve.distance solved.Cases.Head.Curve result.Curve)

results
|> Table.ofResults [ "tolerance"; "distance"; "increments"; "iterations" ]
|> Report.table results "tolerance"

Report.curves results

results
|> Seq.map (fun result -> result.Value "distance")
|> Seq.max
|> Expected.between "the largest distance between the curves" 0.0 0.002
