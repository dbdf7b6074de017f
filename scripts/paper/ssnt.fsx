// Symmetric single notch tension with local damage: UAL against NR and the default solver.
#load "common.fsx"

open Ual
open Common

let ual = Paper.ssnt (size = 2.0, lc = 0.0) |> againstNewton "ssnt" (plateUal PC 1e-3 0.0)

// From an independent solver, on the same mesh.
ual.PeakForce |> Expected.near "the peak force" 1.069 0.005
ual.Dissipation |> Expected.near "the dissipation" 3.2e-3 0.01
