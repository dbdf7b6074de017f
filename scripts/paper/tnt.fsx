// Two notch tension with local damage: UAL against NR and the default solver.
#load "common.fsx"

open Ual
open Common

let ual = Paper.tnt (size = sized 0.7 2.0) |> againstNewton "tnt" (plateUal PC 1e-3 0.0)

// From an independent solver, on the authors' mesh.
ual.Curve.Force[1] / ual.Curve.Displacement[1] |> Expected.near "the stiffness" 301.78 0.005

if not (Script.flag "quick") then
    Array.last ual.Curve.Force |> Expected.near "the force at the end" 2.029 0.01
