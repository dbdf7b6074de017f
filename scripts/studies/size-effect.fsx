// The nominal strength of similar notched beams falls with their size.
#load "../ual.fsx" "beam.fsx"

open Ual
open Beam

type Case = { depth: float }

let concrete = { young = 37000.0; strength = 3.9; fractureEnergy = 0.1 }
let rows = if Script.flag "quick" then 12 else 32

/// The bending stress in the ligament at the peak, 3 P S / (2 b (D/2)²).
let nominalStrength (beam: CaseResult<Case>) : float = 15.0 * beam.PeakForce / (50.0 * beam.Case.depth)

let results =
    [ for depth in [ 25.0; 50.0; 100.0; 200.0; 400.0 ] -> { depth = depth } ]
    |> Study.sweep "size effect" (fun c ->
        notchedBeam exponentialCrack c.depth rows concrete |> stopAt (forceShare = 0.5))
    |> Study.derive "nominal_strength" nominalStrength
    |> Study.run

results
|> Figure.against "depth" "nominal_strength"
|> Plot.logX
|> Plot.logY
|> Report.figure results "size-effect"

// Strength theory gives a slope of 0 on these axes, and linear fracture mechanics one of -1/2.
for small, large in Seq.pairwise results.Cases do
    log (nominalStrength large / nominalStrength small) / log 2.0
    |> Expected.between $"the slope from depth {small.Case.depth}" -0.5 -0.1
