// The paper's two tables of bars, and phi = 0.85: UAL against FAL and NR, with the paper's settings.
// bars-tuned.fsx gives each solver its best ones.
#load "common.fsx"

open Ual
open Common

type Case = { elements: int; phi: float; lc: float; solver: Method }

// The paper loosens FAL's tolerance for gradient damage. It gives no step for NR; 1e-4 fits its 9,000 increments.
let bar (case: Case) : Problem =
    let tolerance = if case.solver = FAL && case.lc > 0.0 then 1e-4 else 1e-6
    paperBar (case.elements, case.phi, case.lc) |> solvedBy (barSolver case.solver 1e-4 0.1 tolerance)

let results =
    [
        for elements, phi, lc in bars do
            for solver in [ UAL; FAL; NR; Auto ] do
                { elements = elements; phi = phi; lc = lc; solver = solver }
    ]
    |> Study.sweep "bars" bar
    |> Study.derive "recoil" recoil
    |> Study.expectStops
    |> Study.run

results
|> Table.ofResults [
    "elements"
    "phi"
    "lc"
    "solver"
    "reason"
    "peak_force"
    "recoil"
    "increments"
    "factorizations"
    "seconds"
]
|> Report.table results "bars"

let ual = results |> Results.where (fun case -> case.solver = UAL)

ual
|> Results.where (fun case -> case.lc = 0.0 && case.elements = 51)
|> overlay (fun case -> $"φ = {case.phi}")
|> Report.figure results "bars-local"

results
|> Results.where (fun case -> case.elements = 51 && case.lc = 3.0 && case.solver <> Auto)
|> overlay (fun case -> string case.solver)
|> Report.figure results "bars-gradient"

(ual |> Results.find (fun case -> case.lc = 3.0)).PeakForce
|> Expected.near "the peak of the authors' first bar" 2.05676 0.001

(ual |> Results.find (fun case -> case.phi = 0.8)).PeakForce
|> Expected.near "a local bar's peak, 3φ," 2.4 0.002
