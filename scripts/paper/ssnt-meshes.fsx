// Symmetric single notch tension: two meshes with gradient damage and with local.
#load "common.fsx"

open Ual
open Common

type Case = { size: float; lc: float }

let coarse, fine = sized (2.0, 1.25) (5.0, 10.0 / 3.0)
let ual = plateUal PC 1e-3 0.0

let results =
    [
        for lc in [ sized 5.0 10.0; 0.0 ] do
            for size in [ coarse; fine ] -> { size = size; lc = lc }
    ]
    |> runPlates "ssnt-meshes" [ "lc"; "size" ] (fun case -> Paper.ssnt (case.size, case.lc) |> solvedBy ual)

results
|> overlay (fun case -> (if case.lc > 0.0 then "gradient" else "local") + $", {case.size:G3} mm")
|> Report.figure results "ssnt-meshes"

let peakChange (first: int) : float = 1.0 - results.Cases[first + 1].PeakForce / results.Cases[first].PeakForce
peakChange 0 |> Expected.between "the fall of the gradient peak on the finer mesh" -0.02 0.02
peakChange 2 |> Expected.between "the fall of the local peak" 0.05 0.2
