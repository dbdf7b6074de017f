// Two reinforced beams without stirrups, predicted from their compressive strengths. Half of each is solved. N and mm.
//   --plane-stress   in place of plane strain
#load "concrete.fsx"

open Ual
open Concrete

type Test =
    | Janney
    | OA1

type Case = { test: Test; rows: int }

let quick, isThin = Script.flag "quick", Script.flag "plane-stress"
let plane = if isThin then planeStress else planeStrain
let steel (stress: float) : Material = elastic 200e3 |> yielding stress

/// Janney, Hognestad and McHenry (1956): loaded at its third points, it yielded and reached 41.5 kN·m.
let janney (rows: int) : Problem =
    let body = rectangle (1524.0, 304.8) |> withNodesAt [ 457.2, 304.8; 1371.6, 0.0 ] |> meshed (304.8 / float rows)

    plane body (concreteOf 36.2) [
        thickness 152.4 everywhere
        rebar (steel 333.0) 600.0 (polyline [ 0.0, 94.0; 1524.0, 94.0 ])
        madeOf (elasticityOf 36.2) (around 1371.6 0.0 60.0)
        fix Ux left
        fix Uy (at 1371.6 0.0)
        traction Fy -4.0 (top &&& within (x = (407.2, 507.2)))
        monitor "deflection" (-displacement Uy (at 0.0 0.0))
    ]
    |> stopAt (monitor = ("deflection", (if quick then 25.0 else 42.0)), forceShare = 0.3)

/// Vecchio and Shim (2004): loaded at its middle, it failed by a diagonal crack at 332 kN. The plates are assumed.
let oa1 (rows: int) : Problem =
    let underside = [ 0.0, 0.0; 1780.0, 0.0; 1780.0, -40.0; 1880.0, -40.0; 1880.0, 0.0; 2050.0, 0.0 ]
    let outline = polygon (underside @ [ 2050.0, 552.0; 50.0, 552.0; 50.0, 592.0; 0.0, 592.0 ])

    plane (outline |> withNodesAt [ (1830.0, -40.0) ] |> meshed (552.0 / float rows)) (concreteOf 22.6) [
        thickness 305.0 everywhere
        madeOf (elastic (200e3, 0.3)) (~~~within(y = (0.0, 552.0)))
        rebar (steel 440.0) 1400.0 (polyline [ 0.0, 64.0; 2050.0, 64.0 ])
        rebar (steel 440.0) 1000.0 (polyline [ 0.0, 128.0; 2050.0, 128.0 ])
        fix Ux left
        fix Uy (at 1830.0 -40.0)
        displace Uy -14.0 top
    ]
    |> stopAt (forceShare = 0.85)

let results =
    [
        for rows in (if quick then [ 8 ] else [ 8; 12 ]) -> { test = Janney; rows = rows }
        for rows in (if quick then [ 10 ] else [ 16; 24 ]) -> { test = OA1; rows = rows }
    ]
    |> Study.sweep "published beams" (fun case -> if case.test = Janney then janney case.rows else oa1 case.rows)
    |> Study.run

Report.curves results

for result in results.Cases do
    let name = $"{result.Case.test} on {result.Case.rows} rows"
    Report.damage results name result (Figure.increments 1 result)
    let yielded = result.LastFields.Value.Fields.Bars |> Seq.map _.PlasticStrain |> Seq.max

    match result.Case.test with
    | Janney when isThin ->
        printfn $"{name}: {0.9144e-3 * result.PeakForce:G4} kN·m, with a plastic strain of {yielded:G2}"
    | Janney ->
        Expected.near $"the moment of {name}" 41.5e6 0.1 (914.4 * result.PeakForce)
        Expected.between "the steel's plastic strain" 1e-3 1.0 yielded
    | OA1 ->
        // The quick mesh is too coarse for the diagonal crack, which then comes early.
        Expected.near $"the load of {name}" 332e3 (if quick then 0.3 else 0.2) (2.0 * result.PeakForce)
        Expected.between "the steel's plastic strain" 0.0 0.0 yielded
