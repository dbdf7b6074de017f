// Single notch shear with gradient damage: UAL against NR and the default solver.
#load "common.fsx"

open Ual
open Common

let ual = Paper.sns (size = sized 0.75 5.0, lc = sized 2.0 10.0) |> againstNewton "sns" (plateUal PC 1e-3 0.0)

// From an independent solver, on the authors' mesh.
ual.Curve.Force[1] / ual.Curve.Displacement[1] |> Expected.near "the stiffness" 93.856 0.03

if not (Script.flag "quick") then
    ual.PeakForce |> Expected.near "the peak force" 0.818 0.015
