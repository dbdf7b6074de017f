module Ual.Tests.Structures.RebarTests

open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Tests
open Ual.Tests.Structures.Expectations

let private matrix = elastic (30000.0, 0.0)
let private steel = elastic 200e3 |> yielding (stress = 500.0, hardening = 2000.0)
let private block = rectangle (100.0, 40.0)
let private pulled by = [ fix Ux left; fix Uy (at 0.0 0.0); displace Ux by right ]
let private bar material = rebar material 2.0 (polyline [ 0.0, 13.0; 100.0, 13.0 ])

let private wavy (p: Point) = {
    p with
        X = p.X + 3.0 * sin (System.Math.PI * p.X / 100.0) * cos (p.Y / 9.0)
        Y = p.Y + 2.0 * sin (System.Math.PI * p.Y / 40.0) * cos (p.X / 11.0)
}

/// Prescribes an even strain on every node.
let private strained (axes: (DisplacementAxis * (Point -> float)) list) = [
    for axis, value in axes -> displaceBy axis value everywhere
]

/// A slice of 200 by 400 with 600 of steel at a depth of 360, bent through a stiff block that keeps its end plane.
let private section (moment: float) =
    let concrete = matrix |> softening (linearCrack (3.0, 0.003)) |> drivenBy rankine

    planeStress (rectangle (16.0, 400.0) |> meshed 8.0) concrete [
        thickness 200.0 everywhere
        madeOf (elastic 3e10) (within (x = (8.0, 16.0)))
        rebar (elastic 200e3 |> yielding 500.0) 600.0 (polyline [ 0.0, 40.0; 16.0, 40.0 ])
        fix Ux left
        fix Uy (at 0.0 400.0)
        tractionBy Fx (fun p -> moment * (200.0 - p.Y) / (200.0 * 400.0 ** 3.0 / 12.0)) right
        monitor "steel" (barStress (4.0, 40.0))
    ]

[<Tests>]
let tests =
    testList "reinforcement" [
        for shape in [ Tri3; Tri6; Quad4; Quad8 ] do
            test $"a bar through distorted {shape} adds its stiffness, and leaves the strain even" {
                let run =
                    planeStress (block |> meshedWith shape 9.0 |> warped wavy) matrix [
                        yield! pulled 0.01
                        bar steel
                        monitor "stress" (barStress (37.0, 12.0))
                        monitor "concrete" (reaction Fx right - barForce (80.0, 13.0))
                    ]
                    |> Problem.solve

                expectValue 1e-7 (1e-4 * (30000.0 * 40.0 + 200e3 * 2.0)) (Array.last run.Force)
                expectValue 1e-7 20.0 (Array.last (run.Monitor "stress"))
                expectValue 1e-7 120.0 (Array.last (run.Monitor "concrete"))
                run.Fields.Bars |> Seq.iter (fun piece -> expectValue 1e-6 40.0 piece.Force)
            }

        for shape in [ Tet4; Hex8 ] do
            test $"each stretch of a bent bar in {shape} has the strain along it" {
                let path = polyline3D [ 0.0, 0.0, 0.0; 30.0, 40.0, 0.0; 30.0, 10.0, 20.0; 90.0, 10.0, 20.0 ]

                let run =
                    solid (cuboid (100.0, 40.0, 30.0) |> meshedWith shape 13.0) matrix [
                        yield!
                            strained [ Ux, (fun p -> 1e-4 * p.X); Uy, (fun p -> 3e-4 * p.Y); Uz, fun p -> -2e-4 * p.Z ]
                        rebar steel 1.0 path
                    ]
                    |> Problem.solve

                let lengthOf (piece: Engine.Assembly.BarValues) =
                    sqrt (Array.sum [| for i in 0..2 -> pown (piece.Ends[i + 3] - piece.Ends[i]) 2 |])

                expectValue 1e-9 (110.0 + sqrt 1300.0) (Seq.sumBy lengthOf run.Fields.Bars)

                for piece in run.Fields.Bars do
                    let along i = pown ((piece.Ends[i + 3] - piece.Ends[i]) / lengthOf piece) 2
                    expectValue 1e-6 (20.0 * (along 0 + 3.0 * along 1 - 2.0 * along 2)) piece.Stress
            }

        test "steel yields, hardens, unloads elastically and keeps its plastic strain" {
            let run =
                planeStress (block |> meshed 25.0) matrix [
                    yield! pulled 1.0
                    bar steel
                    monitor "stress" (barStress (50.0, 13.0))
                ]
                |> loadHistory [ 1.0; 0.6 ]
                |> Problem.solve

            let plastic = (0.01 - 500.0 / 200e3) / 1.01
            expectValue 1e-6 (500.0 + 2000.0 * plastic) (Array.max (run.Monitor "stress"))
            expectValue 1e-6 (200e3 * (0.006 - plastic)) (Array.last (run.Monitor "stress"))
            expectValue 1e-6 plastic run.Fields.Bars[0].PlasticStrain
            expectValue 0.01 (200.0 * plastic * (500.0 + 1000.0 * plastic)) run.Summary.Dissipation
        }

        test "a run lands on a stress in a bar" {
            let run =
                planeStress (block |> meshed 25.0) matrix [
                    yield! pulled 1.0
                    bar steel
                    monitor "stress" (barStress (50.0, 13.0))
                ]
                |> stopAt (monitor = ("stress", 300.0))
                |> Problem.solve

            expectValue 1e-6 0.15 (Array.last run.Displacement)
        }

        test "a bar restrains shrinkage" {
            let run =
                uniaxial (Geometries.bar 100.0 |> divided 7) matrix [
                    area 100.0 everywhere
                    fix Ux left
                    imposedStrain -1e-4 everywhere
                    rebar steel 5.0 (polyline [ 0.0, 0.0; 100.0, 0.0 ])
                ]
                |> Problem.solve

            expectValue 1e-7 (-20.0 * 3e6 / (3e6 + 1e6)) run.Fields.Bars[3].Stress
        }

        for name, gap in [ "slit", slit ((50.0, -1.0), (50.0, 41.0)); "slot", slot ((50.0, -1.0), (50.0, 41.0), 4.0) ] do
            test $"a bar alone carries the force across a {name}" {
                let run =
                    planeStress (block |> cut gap |> meshed 10.0) matrix [
                        fix Uy bottom
                        fix Ux left
                        displace Ux 0.01 right
                        bar steel
                    ]
                    |> Problem.solve

                expectValue 1e-6 (Array.last run.Force) (run.Fields.Bars |> Seq.map _.Force |> Seq.max)
                Expect.isGreaterThan (Array.last run.Force) 40.0 "more than the bare bar would carry"
            }

        test "hoops confine a cylinder as a smeared jacket would" {
            let run =
                axisymmetric (rectangle (50.0, 10.0) |> meshed 10.0) (elastic (30000.0, 0.2)) [
                    fix Uy bottom
                    displace Uy -0.01 top
                    hoop steel 50.0 (50.0, 5.0)
                ]
                |> Problem.solve

            // The jacket presses by k ε_θ, and ε_θ = −ν ε_y − (1 + ν)(1 − 2ν) p/E.
            let k = 200e3 * 50.0 / (50.0 * 10.0)
            expectValue 1e-6 (200e3 * 2e-4 / (1.0 + 1.2 * 0.6 * k / 30000.0)) run.Fields.Bars[0].Stress
        }

        test "a section cracks and yields at the moments of beam theory" {
            let run = section 120e6 |> stopAt (monitor = ("steel", 499.0)) |> Problem.solve
            let onset = run.Summary.Events |> Seq.find (fun event -> event.Kind = PathEventKind.Onset)
            expectValue 0.05 18.15e6 (120e6 * onset.Point.LoadFactor)
            expectValue 0.05 97.83e6 (120e6 * (Array.last run.Points).LoadFactor)
        }

        test "a tie forms a row of cracks, and ends on the steel's line" {
            let concrete = elastic (30000.0, 0.2) |> cdpm2 (30.0, bilinearCrack (3.0, 0.05))

            let run =
                planeStress (rectangle (600.0, 50.0) |> meshed 12.5) concrete [
                    thickness 50.0 everywhere
                    // In a perfect tie the first crack hangs on a short stretch of instability, which a step can miss.
                    thickness 49.0 (within (x = (275.0, 287.5)))
                    rebar steel 50.0 (polyline [ 0.0, 0.0; 600.0, 0.0 ])
                    fix Uy bottom
                    fix Ux left
                    displace Ux 6.0 right
                ]
                |> Problem.solve

            let surface = run.Fields.EquivalentStrain[144..]
            let cracks = Array.pairwise surface |> Array.filter (fun (a, b) -> a < 2e-3 && b >= 2e-3)
            Expect.equal run.Summary.Reason StopReason.LoadFactor run.Summary.Message
            Expect.isGreaterThanOrEqual cracks.Length 3 "cracks"
            expectValue 0.06 (50.0 * (500.0 + 2000.0 * 0.0075 / 1.01)) (Array.last run.Force)
        }

        let plain = planeStress (block |> meshed 20.0) matrix (pulled 0.01)

        for word, condition in
            [
                "ends outside the body, at (101, 13)", rebar steel 2.0 (polyline [ 0.0, 13.0; 101.0, 13.0 ])
                "two different points", rebar steel 2.0 (polyline [ 5.0, 5.0 ])
                "runs along a `polyline`", rebar steel 2.0 bottom
                "`polyline3D` is for solids", rebar steel 2.0 (polyline3D [ 0.0, 0.0, 0.0; 9.0, 0.0, 0.0 ])
                "The area", rebar steel 0.0 (polyline [ 0.0, 13.0; 100.0, 13.0 ])
                "with or without `yielding`", bar (matrix |> softening (linearCrack (3.0, 0.1)))
                "no line elements", rebar steel 2.0 (named "bars")
                "`axisymmetric`", hoop steel 2.0 (5.0, 5.0)
                "no `rebar`", monitor "n" (barForce (1.0, 1.0))
            ] do
            test $"refuses with {word}" { expectMistake word (plain |> also [ condition ]) }

        test "refuses to refine" { expectMistake "`adaptive`" (plain |> also [ bar steel ] |> adaptive ()) }
    ]
