// A notched plate pulled through its snap-back, in N and mm. Run it with: ual run scripts/quickstart.fsx
#load "ual.fsx"

open Ual

let concrete: Material =
    elastic (young = 300.0, poisson = 0.2)
    |> softening (mazars (threshold = 1e-4, a = 0.7, b = 1e4))
    |> gradient 5.0
    |> scaledDamage 0.999

// The upper half of the plate. Its bottom edge is free along the notch, and the crack runs on from there.
let plate: Problem =
    planeStrain (rectangle (width = 100.0, height = 100.0) |> meshed 2.0) concrete [
        fix Uy (bottom &&& within (x = (30.0, 100.0)))
        fix Ux (at 100.0 0.0)
        displace Uy 0.01 top
    ]

let result = plate |> Study.solve "notched plate"

// Between the two turning points, the displacement runs backwards while the crack grows.
for event in result.Summary.Value.Events do
    printfn $"{event.Kind, -12} at displacement {event.Point.Displacement:F5} and force {event.Point.Force:F3}"

printfn $"Open curve.svg and damage.svg, or fields.pvd in ParaView, in {result.Folder}"

// An independent solver finds the same peak.
result.PeakForce |> Expected.near "the peak force" 1.944 0.005
