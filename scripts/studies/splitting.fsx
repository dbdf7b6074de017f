// A disc splits between two narrow strips, near the load that the standards' formula gives. A quarter is solved. N and mm.
#load "concrete.fsx"

open Ual
open Concrete

let strength, radius, strip = 30.0, 75.0, 15.0

let disc (size: float) : Problem =
    let quarter =
        circle ((0.0, 0.0), radius)
        |> cut (rectangle (100.0, 200.0, corner = (-100.0, -100.0)))
        |> cut (rectangle (200.0, 100.0, corner = (-100.0, -100.0)))
        |> cut (rectangle (200.0, 10.0, corner = (-100.0, sqrt (radius ** 2.0 - strip ** 2.0 / 4.0))))

    planeStress (quarter |> meshed size) (concreteOf strength) [ fix Ux left; fix Uy bottom; displace Uy -0.3 top ]
    |> stopAt (forceShare = 0.8)

let results = (if Script.flag "quick" then [ 5.0 ] else [ 5.0; 2.5 ]) |> Study.sweep "splitting" disc |> Study.run
Report.curves results

for result in results.Cases do
    Report.damage results $"elements of {result.Case}" result (Figure.increments 1 result)
    let formula = System.Math.PI * radius * tensileStrength strength
    Expected.near $"the load per thickness on elements of {result.Case}" formula 0.15 (2.0 * result.PeakForce)
