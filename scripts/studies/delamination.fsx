// A double cantilever peels apart along a cohesive joint, with the same force whatever the joint's strength. N and mm.
#load "../ual.fsx"

open Ual

let young, width, arm, energy, opened = 70000.0, 20.0, 3.0, 0.5, 5.0
let size = if Script.flag "quick" then 1.0 else 0.5

let cantilever (strength: float) : Problem =
    let body =
        rectangle (120.0, 2.0 * arm, corner = (0.0, -arm))
        |> cut (slit ((0.0, 0.0), (50.0, 0.0)))
        |> meshedWith Quad8 size

    planeStress body (elastic (young, 0.3)) [
        thickness width everywhere
        joint (cohesive (linearCrack (strength, energy))) (polyline [ 50.0, 0.0; 120.0, 0.0 ])
        clamp (at 0.0 -arm)
        fix Ux (at 0.0 arm)
        displace Uy opened (at 0.0 arm)
    ]

let results = [ 15.0; 30.0 ] |> Study.sweep "delamination" cantilever |> Study.run
Report.curves results

/// By beam theory, while the crack grows.
let force = sqrt (2.0 / 3.0 * (width * energy) ** 1.5 * sqrt (young * width * arm ** 3.0 / 12.0) / opened)

for result in results.Cases do
    Expected.near $"the last force at a strength of {result.Case}" force 0.03 (Array.last result.Curve.Force)
