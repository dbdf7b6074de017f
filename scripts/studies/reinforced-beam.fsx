// A beam with stirrups cracks and then yields in four-point bending. Half of it is solved. N and mm.
#load "concrete.fsx"

open Ual
open Concrete

let strength, width, depth, steelArea, yieldStress = 30.0, 150.0, 260.0, 226.0, 500.0
let steel = elastic 200e3 |> yielding yieldStress
let size = if Script.flag "quick" then 50.0 else 25.0

let beam =
    planeStress (rectangle (1100.0, 300.0) |> withNodesAt [ (1000.0, 0.0) ] |> meshed size) (concreteOf strength) [
        thickness width everywhere
        madeOf (elasticityOf strength) (around 1000.0 0.0 70.0)
        rebar steel steelArea (polyline [ 0.0, 40.0; 1080.0, 40.0; 1080.0, 200.0 ])
        for x in 330.0..120.0..1000.0 do
            rebar steel 100.0 (polyline [ x, 30.0; x, 270.0 ])
        fix Ux left
        fix Uy (at 1000.0 0.0)
        pressure 5.0 (top &&& within (x = (250.0, 350.0)))
        monitor "steel" (barStress (100.0, 40.0))
    ]

let result = Study.solve "reinforced beam" (beam |> stopAt (displacement = 6.0))

/// With a rectangular block of stress in the concrete.
let pull = steelArea * yieldStress
Expected.near "the moment" (pull * (depth - pull / (1.7 * strength * width))) 0.15 (700.0 * result.PeakForce)
