// Single notch tension with local damage: UAL (PNC) against NR and the default solver.
#load "common.fsx"

open Ual
open Common

let ual = Paper.snt (size = sized 0.7 3.5) |> againstNewton "snt" (plateUal PNC 1e-3 1e-6)

// The paper does not give the stiffness; this is an independent solver's, on the authors' mesh.
ual.Curve.Force[1] / ual.Curve.Displacement[1] |> Expected.near "the stiffness" 762.55 0.01
