/// What plain scripts get of slits, gaps, fits and ties.
module Ual.Tests.Solvers.DefaultContactTests

open System
open Expecto
open Ual
open Ual.Tests
open Ual.Tests.Solvers.Solutions

let private stiff = elastic (1000.0, 0.0)
let private lastForce (s: Solution) = Array.last s.Force

let private expectEven tolerance place expected (s: Solution) =
    for stress in Array.chunkBySize 6 s.Fields.Stress do
        near tolerance stress[place] expected "stress"

let private slitPlate shape move =
    let outline = if shape = Hex8 then cuboid (40.0, 40.0, 1.0) else rectangle (40.0, 40.0)
    let body = outline |> cut (slit ((0.0, 20.0), (25.0, 20.0))) |> meshedWith shape 5.0
    (if shape = Hex8 then solid else planeStress) body stiff [ clamp bottom; displace Uy move top ]

let private rim = where (fun p -> abs (Double.Hypot(p.X, p.Y) - 10.0) < 0.05)

let private plugged shape (radius: float) (inner, outer) =
    assembled [
        circle ((0.0, 0.0), radius) |> meshedWith shape inner
        rectangle (40.0, 40.0, corner = (-20.0, -20.0)) |> cut (circle ((0.0, 0.0), 10.0)) |> meshedWith shape outer
    ]

[<Tests>]
let tests =
    testList "default contact" [
        for shape in [ Quad4; Tri6; Hex8 ] do
            test $"a slit in {shape} bears when it is pressed, and changes nothing when it is pulled" {
                near 5e-3 (lastForce (soundly (slitPlate shape -0.01))) 10.0 "pressed"

                let pulled, ignored =
                    soundly (slitPlate shape 0.01), soundly (ignoringSlitContact (slitPlate shape -0.01))

                near 1e-6 (lastForce pulled) (lastForce ignored) "open"
                Expect.isEmpty pulled.Fields.Joints "no joint in the fields"
            }

        test "a slit bears on a refined mesh too" {
            let s = slitPlate Quad4 0.01 |> loadHistory [ 2.0; -1.0 ] |> adaptive () |> soundly
            Expect.isGreaterThan s.Snapshot.Mesh.ElementCount 64 "refined"
            near 5e-3 (lastForce s) -10.0 "pressed"
        }

        for gap, size, friction in [ 0.2, 2.0, 0.0; 0.2, 3.4, 0.3; 6.0, 1.0, 0.0; 6.0, 1.5, 0.3 ] do
            let blocks load =
                let body =
                    assembled [
                        rectangle (10.0, 10.0) |> meshed 1.0
                        rectangle (10.0, 10.0, corner = (0.0, 10.0 + gap)) |> meshed size
                    ]

                let law = contact (friction = friction, stiffness = 1e6)
                planeStress body stiff [ joint law (within (y = (10.0, 10.0 + gap))); clamp bottom; fix Ux top; load ]

            test $"contact begins when a gap of {gap} has closed, with elements of {size}" {
                closeBy 1e-9 (lastForce (soundly (blocks (displace Uy (-gap / 2.0) top)))) 0.0 "apart"
                let s = soundly (blocks (displace Uy (-gap - 0.1) top))
                near 1e-3 (lastForce s) 50.0 "pressed"
                Expect.isEmpty s.Summary.Warnings "warnings"
                near 1e-3 (Array.last (soundly (blocks (force Fy -50.0 top))).Displacement) (gap + 0.1) "under a force"
            }

        test "an overlap is a press fit, which friction holds" {
            let ring inner outer = rectangle (outer - inner, 20.0, corner = (inner, 0.0)) |> meshed 2.0
            let pressure = 200e3 * 0.004 / 25.0 / ((625.0 + 144.0) / 481.0 + (1600.0 + 625.0) / 975.0)

            let fitted conditions =
                axisymmetric
                    (assembled [ ring 12.0 25.004; ring 25.0 40.0 ])
                    (elastic (200e3, 0.0))
                    ([
                        joint (contact (friction = 0.15)) (within (x = (24.99, 25.01)))
                        fix Uy (bottom &&& within (x = (26.0, 40.0)))
                     ]
                     @ conditions)

            let push = [ displace Uy -0.05 (top &&& within (x = (12.0, 24.0))) ]

            for problem in [ fitted push; fitted [] |> followedBy push ] do
                near 0.01 (lastForce (soundly problem)) (0.15 * pressure * 1000.0 * Math.PI) "Lamé's pressure"
        }

        for shape, overlap in List.allPairs [ Tri3; Tri6 ] [ 0.0; 0.02; -0.02 ] do
            test $"a plug of {shape} that is {overlap} too large presses by that, whatever the facets" {
                let s =
                    planeStress (plugged shape (10.0 + overlap) (0.7, 1.1)) stiff [
                        joint (contact ()) rim
                        clamp (left ||| right ||| top ||| bottom)
                        fix Ux (nearest 0.0 0.0)
                        fix Uy (nearest 0.0 0.0)
                        fix Ux (nearest 0.0 10.0 &&& around 0.0 0.0 11.0)
                        imposedStrain 1e-9 everywhere
                    ]
                    |> soundly

                // Between a rigid wall at the nearest side and none: p = E δ/R × 0.625 and 0.5.
                let pressure = -s.Snapshot.At("stress_xx", 0.0, 5.0)
                closeBy 0.13 pressure (max 0.0 (100.0 * overlap * 0.5625)) "pressure"
            }

        for first, second in [ 1.0, 5.0; 5.0, 1.0 ] do
            test $"a joint between thicknesses {first} and {second} has the smaller" {
                let s =
                    planeStress (rectangle (20.0, 10.0) |> meshed 10.0) stiff [
                        thickness first everywhere
                        thickness second (within (x = (10.0, 20.0)))
                        joint (cohesive (linearCrack (1.0, 0.05))) (atX 10.0)
                        clamp left
                        fix Uy right
                        displace Ux 0.2 right
                    ]
                    |> soundly

                near 1e-6 s.Summary.PeakForce 10.0 "peak"
            }

        for name, kind, deepen in [ "plate", planeStress, id; "solid", solid, extruded (2.0, 2) ] do
            test $"a pressure beside a tied post loads the bare part of a {name}" {
                let body =
                    assembled [
                        rectangle (20.0, 10.0) |> meshed 4.0
                        rectangle (6.3, 10.0, corner = (6.5, 10.0)) |> meshed 1.0
                    ]

                kind (deepen body) stiff [
                    joint bonded (atY 10.0)
                    clamp bottom
                    pressure 1.0 top
                    pressure 1.0 (atY 10.0)
                ]
                |> soundly
                |> expectEven 1e-4 1 -1.0
            }

        for shape, sizes in [ Tri3, (1.3, 3.0); Tri3, (3.0, 1.7); Quad4, (2.0, 2.3) ] do
            test $"a curved tie of {shape} passes the patch test, sizes {sizes}" {
                let pulled = [ joint bonded rim; fix Ux left; fix Uy bottom; traction Fx 1.0 right ]

                planeStress (plugged shape 10.0 sizes) (elastic (1000.0, 0.25)) pulled
                |> soundly
                |> expectEven 1e-3 0 1.0

                solid (plugged shape 10.0 sizes |> extruded (2.0, 1)) (elastic (1000.0, 0.25)) (fix Uz back :: pulled)
                |> soundly
                |> expectEven 1e-3 0 1.0
            }

        for shape in [ Tet10; Hex20 ] do
            test $"a cohesive joint in {shape} has its strength and energy" {
                let s =
                    solid (cuboid (8.0, 4.0, 4.0) |> meshedWith shape 2.0) stiff [
                        joint (cohesive (linearCrack (1.0, 0.05))) (atX 4.0)
                        clamp left
                        fix Uy right
                        fix Uz right
                        displace Ux 0.2 right
                    ]
                    |> stopAt (forceShare = 0.001)
                    |> soundly

                near 1e-5 s.Summary.PeakForce 16.0 "peak"
                near 0.01 s.Summary.Dissipation 0.8 "dissipation"
            }

            for name, law in [ "tie", bonded; "contact", contact () ] do
                test $"a {name} of {shape} whose nodes do not match passes the patch test" {
                    let block x size =
                        cuboid (4.0, 4.0, 4.0) |> meshedWith shape size |> warped (fun p -> { p with X = p.X + x })

                    solid (assembled [ block 0.0 2.0; block 4.0 1.4 ]) stiff [
                        joint law (atX 4.0)
                        clamp left
                        fix Uy right
                        fix Uz right
                        pressure 1.0 right
                    ]
                    |> soundly
                    |> expectEven 1e-6 0 -1.0
                }

        test "nine-node quadrilaterals are read without their middles, and without a word" {
            use folder = new Scratch()
            let nodes = [ 0, 0; 2, 0; 2, 2; 0, 2; 1, 0; 2, 1; 1, 2; 0, 1; 1, 1 ]
            let lines format = nodes |> List.mapi format |> String.concat "\n"

            let files = [
                "a.msh",
                "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n"
                + lines (fun i (x, y) -> $"{i + 1} {x} {y} 0")
                + "\n$EndNodes\n$Elements\n1\n1 10 0 1 2 3 4 5 6 7 8 9\n$EndElements\n"
                "a.vtu",
                """<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="9" NumberOfCells="1"><Points>"""
                + """<DataArray type="Float64" NumberOfComponents="3" format="ascii">"""
                + lines (fun _ (x, y) -> $"{x} {y} 0")
                + """</DataArray></Points><Cells><DataArray type="Int32" Name="connectivity" format="ascii">0 1 2 3 4 5 6 7 8</DataArray>"""
                + """<DataArray type="Int32" Name="offsets" format="ascii">9</DataArray>"""
                + """<DataArray type="UInt8" Name="types" format="ascii">28</DataArray></Cells></Piece></UnstructuredGrid></VTKFile>"""
            ]

            for name, text in files do
                IO.File.WriteAllText(folder.File name, text)
                let file = Engine.Formats.MeshFile.Read(folder.File name)

                Expect.equal
                    (file.Mesh.Shapes, file.Mesh.NodeCount, List.ofSeq file.Warnings)
                    ([| Engine.Elements.Shape.Quad8 |], 8, [])
                    name
        }
    ]
