// Hoops make a cylinder stronger and more ductile. Its upper half is solved, in axisymmetry. N and mm.
#load "concrete.fsx"

open Ual
open Concrete

let strength, radius, spacing, yieldStress = 30.0, 75.0, 25.0, 400.0

let cylinder (hoopArea: float) : Problem =
    axisymmetric (rectangle (radius, 150.0) |> meshed 6.25) (concreteOf strength) [
        fix Uy bottom
        displace Uy -2.0 top
        for y in spacing / 2.0 .. spacing .. 150.0 do
            if hoopArea > 0.0 then
                hoop (elastic 200e3 |> yielding yieldStress) hoopArea (radius, y)
    ]
    |> stopAt (forceShare = 0.9)

let results = [ 0.0; 7.0; 14.0 ] |> Study.sweep "confined cylinder" cylinder |> Study.run
Report.curves results

for result in results.Cases do
    // Mander, Priestley and Park (1988), for the pressure of hoops that yield.
    let share = result.Case * yieldStress / (radius * spacing) / strength
    let confined = strength * (2.254 * sqrt (1.0 + 7.94 * share) - 2.0 * share - 1.254)

    Expected.near
        $"the strength with hoops of {result.Case}"
        confined
        0.1
        (result.PeakForce / (System.Math.PI * radius ** 2.0))
