// The arc length and the iterations of each step, UAL against FAL, on a local bar with identical settings.
#load "common.fsx"

open Ual
open Common

let results =
    [ UAL; FAL ]
    |> Study.sweep "steps" (fun solver ->
        Paper.bar (elements = 51, phi = 0.8) |> solvedBy (barSolver solver 1e-4 0.01 1e-6))
    |> Study.run

results
|> Figure.curvesOf "increment" "arc_length"
|> Plot.logY
|> Plot.yRange 1e-8 1e-3
|> Report.figure results "arc-length"

results |> Figure.curvesOf "increment" "iterations" |> Report.figure results "iterations"

let medianStep (result: CaseResult<Method>) : float =
    MathNet.Numerics.Statistics.Statistics.Median(result.Curve.Column "arc_length")

results
|> Results.derive "median_step" medianStep
|> Table.ofResults [ "value"; "median_step"; "increments"; "iterations" ]
|> Report.table results "steps"

for result in results do
    medianStep result |> Expected.near $"the usual arc length of {result.Case}" 1e-4 0.01
