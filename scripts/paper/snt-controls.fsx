// Single notch tension: what d_max, the strain tolerance ST, the largest arc length and the scheme do to UAL.
#load "common.fsx"

open Ual
open Common

type Case = { maxDamage: float; st: float; maxArcLength: float; scheme: Scheme }

let usual: Case = { maxDamage = 0.999; st = 1e-6; maxArcLength = 1e-3; scheme = PNC }

let plate (case: Case) : Problem =
    Paper.snt (size = sized 0.7 3.5, maxDamage = case.maxDamage)
    |> solvedBy (plateUal case.scheme case.maxArcLength case.st)

let results =
    [
        usual
        { usual with maxDamage = 0.99 }
        { usual with st = 1e-5 }
        { usual with st = 0.0 }
        { usual with maxArcLength = 1e-2 }
        { usual with scheme = PC }
    ]
    |> List.truncate (sized 6 2)
    |> runPlates "snt-controls" [ "maxDamage"; "st"; "maxArcLength"; "scheme" ] plate

let draw (name: string) (label: Case -> string) : unit =
    results
    |> Results.where (fun case -> case = usual || label case <> label usual)
    |> overlay label
    |> Report.figure results name

draw "snt-dmax" (fun case -> $"d_max = {case.maxDamage}")
draw "snt-st" (fun case -> $"ST = {case.st}")
draw "snt-arc-length" (fun case -> $"Δl_max = {case.maxArcLength}")

// The paper finds 1.12 on its mesh. The peak depends on the elements at the tip, but never falls with d_max.
results.Cases[1].PeakForce / results.Cases[0].PeakForce
|> Expected.between "the peak with d_max 0.99 over that with 0.999" 1.0 1.15
