// A crack band dissipates the fracture energy times the ligament's area, whatever the size of its elements.
#load "../ual.fsx" "beam.fsx"

open Ual
open Beam

type Case = { rows: int }

let depth = 100.0
let concrete = { young = 37000.0; strength = 3.9; fractureEnergy = 0.1 }

let results =
    [ for rows in (if Script.flag "quick" then [ 10 ] else [ 10; 20; 40 ]) -> { rows = rows } ]
    |> Study.sweep "fracture energy" (fun c ->
        notchedBeam exponentialCrack depth c.rows concrete |> stopAt (forceShare = 0.005))
    |> Study.run

Report.curves results

for beam in results.Cases do
    Expected.between "the last force over the peak" 0.0 0.01 (Array.last beam.Curve.Force / beam.PeakForce)

    Expected.near
        $"the dissipation with {beam.Label}"
        (concrete.fractureEnergy * 50.0 * depth / 2.0)
        0.1
        beam.Dissipation
