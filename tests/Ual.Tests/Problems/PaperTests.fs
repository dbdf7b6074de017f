module Ual.Tests.Problems.PaperTests

open Expecto
open Ual
open Ual.Tests.Problems.Examples

let private resolved problem = (Problem.resolve problem).Problem

let private stiffness problem =
    let run = problem |> stopAt (loadFactor = 0.01) |> Problem.solve
    Array.last run.Force / Array.last run.Displacement

[<Tests>]
let tests =
    testList "the paper's problems" [
        for elements, first, last in [ 51, 26, 27; 101, 50, 53; 151, 74, 79 ] do
            test $"the bar of {elements} elements is weak from {first} to {last}" {
                let bar = resolved (Paper.bar elements)

                let weak = [
                    for i in 1..elements do
                        if bar.Materials[bar.ElementMaterials[i - 1]].Young < 30000.0 then
                            i
                ]

                Expect.equal weak [ first..last ] "weak elements"
            }

        test "the gradient bar has the authors' peak" {
            expectNear 1e-3 2.05676 (Problem.solve (Paper.bar (phi = 0.5, lc = 3.0))).Summary.PeakForce "peak"
        }

        // The stiffnesses are those of the authors' meshes in an independent solver. Only SSNT's meshes are the same as ours.
        for name, problem, area, expected, tolerance in
            [
                "coarse SSNT", Paper.ssnt (), 10000.0, 264.40382, 1e-7
                "fine SSNT", Paper.ssnt (size = 1.25), 10000.0, 263.88334, 1e-7
                "SNT", Paper.snt (), 11999.5, 762.5533, 0.005
                "TNT", Paper.tnt (), 10000.0, 301.78043, 0.005
                "SNS", Paper.sns (), 9950.0, 93.85646, 0.01
            ] do
            test $"{name} has the authors' area and stiffness" {
                expectNear 1e-10 area (volume (resolved problem).Mesh) "area"
                expectNear tolerance expected (stiffness problem) "stiffness"
            }
    ]
