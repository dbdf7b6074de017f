module Ual.Tests.GmshTests

open System
open System.IO
open Expecto
open Ual.Engine.Elements
open Ual.Engine.Formats
open Ual.Tests.BasicSamples

let private expected =
    [| 0.0; 0.0; 1.5; 0.0; 3.0; 0.0; 0.0; 1.5; 1.5; 1.5; 3.0; 1.5 |],
    [| Shape.Quad4; Shape.Tri3; Shape.Tri3 |],
    [| 0; 1; 4; 3; 1; 2; 5; 1; 5; 4 |],
    Map [ "left edge", [| 0; 3 |] ],
    Map [ "soft", [| 0 |] ]

let private withElement (line: string) =
    gmsh2 |> swap "$Elements\n4\n" "$Elements\n5\n" |> swap "$EndElements" $"{line}\n$EndElements"

let private byHand =
    testList "by hand" [
        test "both versions give the plate" {
            for text in [ gmsh2; gmsh4 ] do
                let read = readMesh text
                Expect.equal (content read.Mesh) expected "mesh"
                Expect.equal read.Mesh.ElementIds [| 7; 8; 9 |] "the user's numbers"
                Expect.isEmpty read.Warnings "warnings"
        }

        test "an element in two groups is counted once" {
            let mesh = (readMesh (withElement "12 3 2 5 1 10 20 50 40")).Mesh

            Expect.equal
                (mesh.ElementCount, mesh.ElementSets["soft"], mesh.ElementSets["surface_5"])
                (3, [| 0 |], [| 0 |])
                "one element"
        }

        for name, text, warning in
            [
                "a clockwise element is turned", swap "20 30 60" "20 60 30" gmsh2, "reoriented (1)"
                "an unused node is dropped", swap "$Nodes\n6\n" "$Nodes\n7\n5 9 9 9\n" gmsh2, "dropped (1)"
            ] do
            test name {
                let read = readMesh text
                Expect.equal (content read.Mesh) expected "mesh"
                Expect.exists read.Warnings _.Contains(warning) "warning"
            }

        test "a plate in another plane is laid in xy, and says so" {
            let read =
                readMesh
                    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 7 0\n2 2 7 0\n3 0 7 3\n$EndNodes\n$Elements\n1\n1 2 0 1 2 3\n$EndElements"

            Expect.equal read.Mesh.Coordinates [| 0.0; 0.0; 2.0; 0.0; 0.0; 3.0 |] "x and z"
            Expect.exists read.Warnings _.Contains("x and z became x and y") "warning"
        }

        test "a big-endian binary file is read" {
            use scratch = new Scratch()
            let text (value: string) = Text.Encoding.ASCII.GetBytes value
            let whole (values: int list) = values |> Seq.collect (BitConverter.GetBytes >> Array.rev) |> Array.ofSeq

            let node id (x: float) =
                Array.append
                    (whole [ id ])
                    (Array.collect (fun (v: float) -> Array.rev (BitConverter.GetBytes v)) [| x; 0.0; 0.0 |])

            let parts = [
                text "$MeshFormat\n2.2 1 8\n"
                whole [ 1 ]
                text "\n$EndMeshFormat\n$Nodes\n2\n"
                node 1 0.5
                node 2 3.0
                text "\n$EndNodes\n$Elements\n1\n"
                whole [ 1; 1; 0; 1; 1; 2 ]
                text "\n$EndElements\n"
            ]

            File.WriteAllBytes(scratch.File "bar.msh", Array.concat parts)
            Expect.equal (MeshFile.Read(scratch.File "bar.msh")).Mesh.Coordinates [| 0.5; 3.0 |] "a bar"
        }

        for name, text, parts in
            [
                "format 4.0", swap "4.1 0 8" "4 0 8" gmsh4, [ "line 2"; "format 4.0"; "msh41" ]
                "a newer format", swap "4.1 0 8" "5.0 0 8" gmsh4, [ "format 5.0" ]
                "format 1", "$NOD\n1\n1 0 0 0\n$ENDNOD\n", [ "format 1" ]
                "a crossed element", swap "10 20 50 40" "10 20 40 50" gmsh2, [ "line 21"; "element 7 is crossed" ]
                "an element folded over another", swap "30 3 0 0" "30 2 1.2 0" gmsh2, [ "elements 8 and 9 are folded" ]
                "a 12-node quadrangle",
                withElement "12 39 0 10 20 30 40 50 60 10 20 30 40 50 60",
                [ "element 12"; "12-node quadrangle"; "ElementOrder" ]
                "an unknown type", withElement "12 777 0 10", [ "line 24"; "777" ]
                "a missing node", swap "20 30 60" "20 31 60" gmsh4, [ "line 38"; "element 8 uses node 31" ]
                "a node defined twice", swap "30 3 0 0" "20 3 0 0" gmsh2, [ "line 13"; "node 20 is defined twice" ]
                "a curved shell", swap "30 3 0 0" "30 3 0 1" gmsh2, [ "do not lie in a plane" ]
                "NaN", swap "30 3 0 0" "30 nan 0 0" gmsh2, [ "line 13"; "'nan'" ]
                "a count too small", swap "$Nodes\n6" "$Nodes\n5" gmsh2, [ "line 16"; "more than its count" ]
                "a count too large", swap "$Nodes\n6" "$Nodes\n7" gmsh2, [ "line 17"; "less than its count" ]
                "a wrong total", swap "3 4 1 9" "3 5 1 9" gmsh4, [ "line 32"; "claims 5 elements" ]
                "a count beyond the limit",
                swap "$Nodes\n6" "$Nodes\n2000000000" gmsh2,
                [ "line 10"; "limit of 50000000" ]
            ] do
            test $"{name} is refused" { expectRefusal parts (fun () -> readMesh text) }

        test "a large claim allocates nothing" {
            let text = swap "1 6 10 60\n2 1 0 6" "1 40000000 10 60\n2 1 0 40000000" gmsh4
            let before = GC.GetAllocatedBytesForCurrentThread()
            expectRefusal [ "line" ] (fun () -> readMesh text)
            Expect.isLessThan (GC.GetAllocatedBytesForCurrentThread() - before) 1_000_000L "bytes"
        }
    ]

/// A 4 by 2 rectangle drawn clockwise, in two groups, with 5 nodes on its named bottom edge.
let private rectangle =
    """Point(1) = {0, 0, 0}; Point(2) = {0, 2, 0}; Point(3) = {4, 2, 0}; Point(4) = {4, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 3; Transfinite Curve{2, 4} = 5; Transfinite Surface{1};
Physical Curve("bottom") = {4}; Physical Surface("béton") = {1}; Physical Surface("again") = {1};
"""

let private meshedByGmsh (script: string) (format: string) =
    use scratch = new Scratch()
    let output = scratch.File(if format = "inp" then "model.inp" else "model.msh")
    File.WriteAllText(scratch.File "model.geo", script)

    Commands.succeed (Commands.onPath [ "gmsh" ]) [
        scratch.File "model.geo"
        "-3"
        "-o"
        output
        yield! $"-format {format}".Split ' '
    ]
    |> ignore

    (MeshFile.Read output).Mesh

let private fromGmsh =
    testList "from the gmsh program" [
        let quadratic = "Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;\n"
        let recombined = "Recombine Surface{1};\n"

        let solid (layers: string) =
            $"v[] = Extrude {{0, 0, 3}} {{ Surface{{1}}; Layers{{2}}; {layers} }}; Physical Volume(9) = {{v[1]}};\n"

        for format, extra, shape, nodes, elements, size in
            [
                "msh22", "", Shape.Tri3, 15, 16, 8.0
                "msh22 -bin", recombined + quadratic, Shape.Quad8, 37, 8, 8.0
                "msh22 -bin -save_parametric", recombined, Shape.Quad4, 15, 8, 8.0
                "msh22 -part 2", solid "", Shape.Tet4, 45, 96, 24.0
                "msh41", quadratic, Shape.Tri6, 45, 16, 8.0
                "msh41 -save_parametric", recombined, Shape.Quad4, 15, 8, 8.0
                "msh41 -part 2", "", Shape.Tri3, 15, 16, 8.0
                "msh41 -bin -part 3", recombined + solid "Recombine;", Shape.Hex8, 45, 16, 24.0
                "msh41 -bin -save_all", solid "", Shape.Tet4, 45, 96, 24.0
                "inp", recombined + quadratic, Shape.Quad8, 37, 8, 8.0
                "inp", recombined + solid "Recombine;", Shape.Hex8, 45, 16, 24.0
            ] do
            test $"{shape} as {format}" {
                let mesh = meshedByGmsh (rectangle + extra) format
                let bottom = [ for node in mesh.NodeSets["bottom"] -> mesh.PositionOf(node).[1] ]

                Expect.equal
                    (Array.distinct mesh.Shapes, mesh.NodeCount, mesh.ElementCount)
                    ([| shape |], nodes, elements)
                    "counts"

                Expect.floatClose Accuracy.high (volume mesh) size "volume"
                Expect.equal bottom (List.replicate (if extra.Contains quadratic then 9 else 5) 0.0) "the bottom edge"

                if mesh.Dimension = 2 then
                    Expect.equal
                        (mesh.ElementSets["béton"].Length, mesh.ElementSets["again"].Length)
                        (elements, elements)
                        "groups"
            }

        test "format 4.0" { expectRefusal [ "format 4.0" ] (fun () -> meshedByGmsh rectangle "msh40") }

        test "third-order tetrahedra" {
            expectRefusal [ "20-node tetrahedron"; "ElementOrder" ] (fun () ->
                meshedByGmsh (rectangle + "Mesh.ElementOrder = 3;\n" + solid "") "msh41")
        }
    ]

[<Tests>]
let tests = testList "Gmsh" [ byHand; fromGmsh ]
