// Concrete as stones in mortar, with a weak zone round each, pulled until it cracks. N and mm.
#load "../ual.fsx"

open Ual

let side = if Script.flag "quick" then 35.0 else 50.0
let square = rectangle (side, side)
let stones = Aggregates.pack (square, share = 0.35, grading = Aggregates.fuller (4.0, 12.0), seed = 1, gap = 1.3)

let paste (young: float) (strength: float) (energy: float) : Material =
    elastic (young, 0.2) |> softening (exponentialCrack (strength, energy))

let specimen =
    planeStress (square |> withInclusions ("stones", stones, rim = 0.5) |> meshedWith Tri3 1.0) (paste 25e3 4.0 0.06) [
        madeOf (elastic (70e3, 0.2)) (named "stones")
        madeOf (paste 18e3 2.0 0.03) (named "stones rim")
        fix Uy bottom
        fix Ux (at 0.0 0.0)
        displace Uy 0.2 top
    ]
    |> stopAt (forceShare = 0.02)

let results = [ () ] |> Study.sweep "mesoscale" (fun () -> specimen) |> Study.fields "10" |> Study.run
let result = results.Cases.Head
Report.animation results "cracking" result

FieldPlot.contours "displacement_y" result.LastFields.Value
|> FieldPlot.deformed 40.0
|> Report.field results "apart"

// It is stronger than its weak zones and weaker than its mortar, and its crack winds round the stones.
Expected.between "the strength" 2.0 4.0 (result.PeakForce / side)
Expected.between "the longest crack over the width" 1.0 1.6 (result.Cracks.Head.Length / side)
