/// Loads that vary with position, or whose selection ends inside an edge or face, by their totals and moments.
module Ual.Tests.Problems.DistributedLoadTests

open System
open System.IO
open Expecto
open Ual
open Ual.Tests
open Ual.Tests.Problems.Examples

/// The sum of all nodal forces along an axis, each times a function of its node's coordinates.
let private weighted axis (weight: float array -> float) (problem: Problem) =
    let resolved = (Problem.resolve problem).Problem
    let positions = Array.chunkBySize resolved.Mesh.Dimension resolved.Mesh.Coordinates

    List.sum [
        for load in resolved.Stages[0].Loads do
            for dof, value in Array.zip load.Dofs load.Values do
                if dof.Axis = axis then
                    value * weight positions[dof.Node]
    ]

let private total axis = weighted axis (fun _ -> 1.0)

let private plate shape loads =
    planeStress (rectangle (100.0, 100.0) |> meshedWith shape 10.0) concrete (clamp bottom :: loads)

let private block shape loads =
    solid (cuboid (30.0, 30.0, 30.0) |> meshedWith shape 10.0) concrete (clamp bottom :: loads)

[<Tests>]
let dam =
    let taper (p: Point) = { p with X = p.X * (1.0 - 0.8 * p.Y / 103.0) }

    let baseShear shape water =
        planeStrain (rectangle (70.0, 103.0) |> meshedWith shape 8.0 |> warped taper) (elastic (25e9, 0.2)) [
            clamp bottom
            selfWeight 24e3 everywhere
            yield! water
            monitor "shear" (-(reaction Fx bottom))
        ]
        |> solved
        |> last "shear"

    testList "a dam's base shear" [
        for shape in [ Tri3; Tri6; Quad4; Quad8 ] do
            test $"is ρgH²/2 on {shape}" {
                let exact depth = 9810.0 * depth * depth / 2.0
                let water level = pressureBy (fun p -> 9810.0 * max 0.0 (level - p.Y))

                let strips = [
                    for low in 0.0..10.3..93.0 do
                        pressure (9810.0 * (103.0 - low - 5.15)) (left &&& within (y = (low, low + 10.3)))
                ]

                expectNear 1e-9 (exact 103.0) (baseShear shape [ water 103.0 left ]) "full"
                expectNear 1e-9 (exact 103.0) (baseShear shape strips) "in ten strips"

                expectNear
                    1e-9
                    (exact 91.7)
                    (baseShear shape [ water 91.7 (left &&& within (y = (0.0, 91.7))) ])
                    "to a level"

                expectNear 1e-5 (exact 91.7) (baseShear shape [ water 91.7 left ]) "with a kink inside an edge"
            }
    ]

[<Tests>]
let partial =
    let strip a b = within (x = (a, b))

    testList "a selection that ends inside an edge or face" [
        for shape in [ Tri3; Tri6; Quad4; Quad8 ] do
            for name, place, stretches in
                [
                    "a strip", top &&& strip 13.0 47.5, [ 13.0, 47.5 ]
                    "a strip narrower than an edge", top &&& strip 41.0 44.0, [ 41.0, 44.0 ]
                    "a strip far narrower than an edge", top &&& strip 41.3 41.35, [ 41.3, 41.35 ]
                    "a disc", around 52.0 103.0 5.0, [ 48.0, 56.0 ]
                    "a test", top &&& where (fun p -> p.X > 66.6), [ 66.6, 100.0 ]
                    "two strips", top &&& (strip 5.0 42.0 ||| strip 44.0 73.0), [ 5.0, 42.0; 44.0, 73.0 ]
                    "all but a strip", top &&& ~~~(strip 41.0 44.0), [ 0.0, 41.0; 44.0, 100.0 ]
                    "a test with slack", where (fun p -> p.Y > 99.9), [ 0.0, 100.0 ]
                    "a box with slack", within (y = (99.5, 101.0)), [ 0.0, 100.0 ]
                    "the ends of one edge", at 40.0 100.0 ||| at 45.0 100.0 ||| at 50.0 100.0, [ 40.0, 50.0 ]
                ] do
                test $"{name} on {shape} has its force and moment" {
                    let problem = plate shape [ traction Fy 1.0 place ]
                    expectNear 1e-8 (stretches |> List.sumBy (fun (a, b) -> b - a)) (total 1 problem) "force"
                    let moment = stretches |> List.sumBy (fun (a, b) -> (b * b - a * a) / 2.0)
                    expectNear 1e-8 moment (weighted 1 (fun p -> p[0]) problem) "moment"
                }

        test "a selection that goes well round a corner loads the sides" {
            expectNear 1e-9 130.0 (total 1 (plate Quad4 [ traction Fy 1.0 (where (fun p -> p.Y > 85.0)) ])) "force"
        }

        for shape in [ Hex8; Tet4 ] do
            for name, place, area, tolerance in
                [
                    "a strip", strip 3.0 17.0, 14.0 * 30.0, 1e-9
                    "a patch", within (x = (3.0, 17.0), z = (8.5, 26.0)), 14.0 * 17.5, 1e-9
                    "a patch inside one face", within (x = (12.0, 15.0), z = (13.0, 17.0)), 12.0, 1e-9
                    "a slanted cut", where (fun p -> p.X + 2.0 * p.Z < 27.0), 27.0 * 13.5 / 2.0, 1e-8
                    "a circle", where (fun p -> Double.Hypot(p.X - 14.0, p.Z - 16.0) < 9.0), 81.0 * Math.PI, 0.002
                ] do
                test $"{name} on {shape} has its area" {
                    expectNear tolerance -area (total 1 (block shape [ pressure 1.0 (top &&& place) ])) "force"
                }

        test "a curve that is selected by its nodes is cut by a box" {
            let bend (p: Point) = { p with X = p.X * cos (p.Y * Math.PI / 20.0); Y = p.X * sin (p.Y * Math.PI / 20.0) }
            let arch = rectangle (10.0, 10.0, (10.0, 0.0)) |> meshed 2.5 |> warped bend
            let rim = where (fun p -> abs (Double.Hypot(p.X, p.Y) - 20.0) < 1e-6)
            let problem = planeStress arch concrete [ clamp bottom; pressure 1.0 (rim &&& strip 3.0 11.0) ]
            expectNear 1e-9 -8.0 (total 1 problem) "the pressure times the projected width"
        }

        test "a named set is cut by a box" {
            use folder = new Scratch()

            File.WriteAllText(
                folder.File "two.inp",
                "*Node\n1,0,0\n2,10,0\n3,20,0\n4,0,10\n5,10,10\n6,20,10\n"
                + "*Element, type=CPS4\n1,1,2,5,4\n2,2,3,6,5\n*Nset, nset=lid\n4,5,6\n"
            )

            let problem =
                planeStress (importMesh (folder.File "two.inp")) concrete [
                    clamp bottom
                    pressure 1.0 (named "lid" &&& strip -1.0 12.5)
                ]

            expectNear 1e-9 -12.5 (total 1 problem) "force"
            Expect.equal (total 0 problem) 0.0 "nothing on the side"
        }

        test "an annulus has its area in axisymmetry" {
            let problem =
                axisymmetric (square |> meshed 2.5) concrete [ fix Uy bottom; pressure 1.0 (top &&& strip 1.0 6.0) ]

            expectNear 1e-9 (-35.0 * Math.PI) (total 1 problem) "force"
        }

        test "one that holds no part of the boundary is refused" {
            mentions (Problem.mistakes (plate Quad4 [ pressure 1.0 (around 50.0 50.0 20.0) ])) "acts on no edge or face"
        }
    ]

[<Tests>]
let varying =
    testList "loads by position" [
        for shape in [ Tri3; Tri6; Quad4; Quad8 ] do
            test $"tractionBy and bodyForceBy are integrated on {shape}" {
                let sheared = plate shape [ tractionBy Fx (fun p -> p.X * p.X) top; thickness 3.0 everywhere ]
                expectNear 1e-12 1e6 (total 0 sheared) "t∫x² dx"
                expectNear 1e-12 7.5e7 (weighted 0 (fun p -> p[0]) sheared) "t∫x³ dx"
                expectNear 1e-12 5e5 (total 1 (plate shape [ bodyForceBy Fy (fun p -> p.X) everywhere ])) "∫x dA"
            }

        test "self-weight alone is scaled, and shortens a column by ρgH²/2E" {
            let run =
                planeStress (rectangle (1.0, 100.0) |> meshed 5.0) (elastic 30000.0) [
                    clamp bottom
                    selfWeight 0.03 everywhere
                    monitor "top" (displacement Uy top)
                ]
                |> loadHistory [ 2.0 ]
                |> solved

            expectNear 1e-9 6.0 (Array.last run.Force) "twice the weight"
            expectNear 1e-9 -0.01 (last "top" run) "the top"
        }

        test "a value that is not a number is refused" {
            for load in [ pressureBy (fun p -> sqrt (p.X - 50.0)) top; imposedStrainBy (fun p -> log p.X) everywhere ] do
                mentions (Problem.mistakes (plate Quad4 [ load ])) "must be finite"
        }
    ]
