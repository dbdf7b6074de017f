// Notched prisms with a phase field are pulled until they part, which should cost the fracture energy times the
// ligament's area. N and mm.
#load "../ual.fsx"

open System
open Ual

type Case = { ligament: float }

let length, fractureEnergy = 5.0, 0.1
let size, layers = if Script.flag "quick" then 2.5, 2 else 1.25, 4
let height, depth, notchDepth = 60.0, 5.0, 5.0

let concrete =
    elastic (young = 30000.0, poisson = 0.2) |> softening (linearCrack (3.0, fractureEnergy)) |> phaseField length

let prism (case: Case) : Problem =
    let middle = height / 2.0

    let mesh =
        rectangle (notchDepth + case.ligament, height)
        |> cut (notch (mouth = (0.0, middle), tip = (notchDepth, middle), width = size))
        |> refine size (within (y = (middle - 2.0 * length, middle + 2.0 * length)))
        |> meshed 10.0
        |> extruded (depth, layers)

    solid mesh concrete [ clamp bottom; fix Ux top; fix Uz top; displace Uy 1.0 top ]
    |> stopAt (forceShare = 0.001)

let cohesiveWork (case: Case) : float = fractureEnergy * case.ligament * depth

let results =
    [ { ligament = 10.0 }; { ligament = 20.0 } ]
    |> Study.sweep "broken prism" prism
    |> Study.derive "ratio" (fun result -> result.Dissipation / cohesiveWork result.Case)
    |> Study.run

results
|> Table.ofResults [ "ligament"; "peak_force"; "dissipation"; "ratio" ]
|> Report.table results "energy"

for result in results.Cases do
    Expected.between "the last force over the peak" 0.0 0.001 (Array.last result.Curve.Force / result.PeakForce)

// The band also spreads round the notch's tip, at a cost that both prisms share and their difference leaves out.
// The layer of elements that breaks holds a share of h/(π l), which is corrected for only in part on a coarse mesh.
let narrow, wide = results.Cases[0], results.Cases[1]

(wide.Dissipation - narrow.Dissipation) / (cohesiveWork wide.Case - cohesiveWork narrow.Case)
|> Expected.between
    "the further dissipation over G_f times the further ligament"
    0.98
    (1.02 + size / (Math.PI * length))
