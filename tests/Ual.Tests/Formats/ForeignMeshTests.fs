/// Meshes as other programs write them: quadratic solids and wedges, VTU, users' elements, surfaces and loose pieces.
module Ual.Tests.ForeignMeshTests

open System
open System.IO
open Expecto
open Ual
open Ual.Engine.Formats
open Ual.Engine.Meshes
open Ual.Engine.Runs
open Ual.Tests.BasicSamples

let private plate (kind: string) (rest: string) =
    $"*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,2,0\n6,2,1\n*ELEMENT,TYPE={kind},ELSET=all\n1,1,2,3,4\n2,2,5,6,3\n{rest}"

let private warned (words: string) (file: MeshFile) =
    Expect.exists file.Warnings _.Contains(words) $"a warning of {words} in {List.ofSeq file.Warnings}"

let private gmsh2 (names: string list) (nodes: string list) (elements: string list) =
    let section name (lines: string list) =
        $"""${name}{"\n"}{lines.Length}{"\n"}{String.concat "\n" lines}{"\n"}$End{name}{"\n"}"""

    let numbered = List.mapi (fun index line -> $"{index + 1} {line}")

    readMesh (
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
        + (if names.IsEmpty then "" else section "PhysicalNames" names)
        + section "Nodes" (numbered nodes)
        + section "Elements" (numbered elements)
    )

let private box x0 y0 x1 y1 = [ for x, y in [ x0, y0; x1, y0; x1, y1; x0, y1 ] -> $"%g{x} %g{y} 0" ]

/// The stiffness of a cube of 2 with E = 100 in uniaxial stress is 200, on any sound mesh.
let private expectSoundCube (path: string) (shape: string) =
    let run =
        solid (importMesh path) (elastic (100.0, 0.3)) [
            fix Ux left
            fix Uy bottom
            fix Uz back
            traction Fx 1.0 right
        ]
        |> Problem.solve

    Expect.allEqual (Array.map string run.Mesh.Shapes) shape "shapes"
    Expect.floatClose Accuracy.medium (Array.last run.Force / Array.last run.Displacement) 200.0 path
    Expect.isFalse ((MeshFile.Read path).Warnings |> Seq.exists _.Contains("reoriented")) "the nodes are in order"

[<Tests>]
let tests =
    testList "foreign meshes" [
        for shape, options, recombine in
            [
                "Tet10", "Mesh.ElementOrder = 2;", ""
                "Hex20", "Mesh.ElementOrder = 2; Recombine Surface{1};", "Recombine;"
                "Wedge6", "", "Recombine;"
            ] do
            test $"{shape} is read as Gmsh writes it for itself and for Abaqus, and as meshio writes it for VTK" {
                use scratch = new Scratch()

                let script =
                    $"SetFactory(\"OpenCASCADE\"); Rectangle(1) = {{0, 0, 0, 2, 2}}; Mesh.SecondOrderIncomplete = 1; Mesh.MeshSizeMin = 1; {options}"

                File.WriteAllText(
                    scratch.File "cube.geo",
                    $"{script} Extrude{{0, 0, 2}}{{Surface{{1}}; Layers{{2}}; {recombine}}} Physical Volume(7) = {{1}};\n"
                )

                for ending in [ "msh"; "inp" ] do
                    Commands.succeed (Commands.onPath [ "gmsh" ]) [
                        scratch.File "cube.geo"
                        "-3"
                        "-o"
                        scratch.File $"cube.{ending}"
                    ]
                    |> ignore

                    expectSoundCube (scratch.File $"cube.{ending}") shape

                let convert =
                    """
mesh = meshio.read(sys.argv[1] + ".msh")
mesh = meshio.Mesh(mesh.points, mesh.cells, cell_data={"gmsh:physical": mesh.cell_data["gmsh:physical"]})
meshio.vtu.write(sys.argv[1] + "0.vtu", mesh, binary=False)
meshio.vtu.write(sys.argv[1] + "1.vtu", mesh, compression=None)
meshio.vtu.write(sys.argv[1] + "2.vtu", mesh, header_type="UInt64")
print(0)"""

                Meshio.evaluate convert [ scratch.File "cube" ] |> ignore

                for form in 0..2 do
                    expectSoundCube (scratch.File $"cube{form}.vtu") shape

                    Expect.sequenceEqual
                        (MeshFile.Read(scratch.File $"cube{form}.vtu")).Mesh.ElementSets.Keys
                        [ "gmsh:physical_7" ]
                        "sets"
            }

        for shape in [ Tet10; Hex20; Wedge6 ] do
            test $"a bar of {shape} cracks at its strength, and its own VTU is a mesh again" {
                use scratch = new Scratch()
                let band strength = elastic (30e3, 0.0) |> softening (linearCrack (strength, 0.1)) |> drivenBy rankine

                let definition =
                    solid (cuboid (30.0, 10.0, 10.0) |> meshedWith shape 10.0) (elastic (30e3, 0.0)) [
                        madeOf (band 3.0 |> phaseField 15.0) (within (x = (10.0, 20.0)))
                        rebar (elastic 200e3) 1e-3 (polyline3D [ 1.0, 2.0, 3.0; 9.0, 4.0, 5.0 ])
                        clamp left
                        displace Ux 0.004 right
                    ]
                    |> Problem.resolve

                let summary = CaseFolder.Solve(definition, scratch.Path)
                Expect.isLessThan (abs (summary.PeakForce - 300.0)) 6.0 "its strength"
                let read = (MeshFile.Read(Array.last (Array.sort (Directory.GetFiles(scratch.Path, "*.vtu"))))).Mesh

                Expect.equal
                    (read.Connectivity, read.Coordinates)
                    (definition.Problem.Mesh.Connectivity, definition.Problem.Mesh.Coordinates)
                    "the mesh"

                // VTK 9.7 lists the nodes of every shape as we do, and finds a negative volume for any other order.
                use xml = System.Xml.XmlReader.Create(Directory.GetFiles(scratch.Path, "*.vtu")[0])
                let grid, nodes = VtuGrid xml, read.Connectivity

                let written =
                    grid.Values<int>("connectivity", int64 (Array.last (grid.Values<int>("offsets", grid.Cells))))

                Expect.equal written[.. nodes.Length - 1] nodes "the order in the file"

                Expect.equal read.ElementSets["material_1"].Length (read.ElementCount / 3) "its materials"

                Expect.stringContains
                    (Problem.ofDefinition definition |> adaptive () |> Problem.mistakes |> String.concat " ")
                    $"cannot split {shape}"
                    "refused"
            }

        test "quadratic solids bend exactly on one layer" {
            for shape in [ Tet10; Hex20 ] do
                let beam =
                    solid (cuboid (10.0, 2.0, 2.0) |> meshedWith shape 2.0) (elastic 1000.0) [
                        clamp left
                        tractionBy Fx (fun p -> p.Y - 1.0) right
                    ]

                Expect.floatClose
                    Accuracy.medium
                    ((Problem.solve beam).Snapshot.At("displacement_y", 10.0, 1.0, 1.0))
                    -0.05
                    "κ L² / 2"
        }

        test "a VTU with raw, appended and big-endian arrays is read, and refused if it is cut short" {
            use scratch = new Scratch()

            let block (values: byte array list) =
                Array.concat (
                    Array.rev (BitConverter.GetBytes(List.sumBy Array.length values)) :: List.map Array.rev values
                )

            let floats =
                block [ for value in [ 0f; 0f; 0f; 2f; 0f; 0f; 0f; 3f; 0f; 2f; 3f; 0f ] -> BitConverter.GetBytes value ]

            let parts = [
                floats
                block [ for node in 0L .. 3L -> BitConverter.GetBytes node ]
                block [ BitConverter.GetBytes 4s ]
                block [ [| 8uy |] ]
            ]

            let offsets = parts |> List.scan (fun offset part -> offset + part.Length) 0

            let array kind name index =
                $"<DataArray type='{kind}' Name='{name}' format='appended' offset='{offsets[index]}'/>"

            let cells = array "Int64" "connectivity" 1 + array "Int16" "offsets" 2 + array "UInt8" "types" 3

            let head =
                $"""<VTKFile type='UnstructuredGrid' byte_order='BigEndian'><UnstructuredGrid><Piece NumberOfPoints='4' NumberOfCells='1'>
<Points>{array "Float32" "Points" 0}</Points><Cells>{cells}</Cells></Piece></UnstructuredGrid><AppendedData encoding='raw'> _"""

            let bytes = Array.concat (Text.Encoding.ASCII.GetBytes head :: parts)
            File.WriteAllBytes(scratch.File "pixel.vtu", Array.append bytes "</AppendedData></VTKFile>"B)
            Expect.equal (MeshGeometry.Volumes (MeshFile.Read(scratch.File "pixel.vtu")).Mesh) [| 6.0 |] "one pixel"
            File.WriteAllBytes(scratch.File "pixel.vtu", bytes[.. bytes.Length - 4])

            Expect.throwsC (fun () -> MeshFile.Read(scratch.File "pixel.vtu") |> ignore) (fun error ->
                Expect.stringContains error.Message "cut short" "refused")
        }

        test "a user's elements are the standard ones on their nodes, and are refused without them" {
            let users = "*USER ELEMENT,TYPE=U1,NODES=4,COORDINATES=2\n1,2\n*ELEMENT,TYPE=U1,ELSET=phase\n"
            let file = readMesh (plate "CPE4" (users + "12,2,5,6,3"))
            Expect.equal (file.Mesh.ElementCount, file.Mesh.ElementSets["phase"]) (2, [| 1 |]) "elements, and the set"
            warned "type U1" file

            Expect.throwsC (fun () -> readMesh (plate "CPE4" (users + "12,1,5,6,4")) |> ignore) (fun error ->
                Expect.stringContains error.Message "no standard element" "refused")
        }

        test "a set that names a deleted node keeps its others, with a warning" {
            let file = readMesh (plate "CPE4" "*NSET,NSET=top\n3,4,99")
            Expect.equal file.Mesh.NodeSets["top"] [| 2; 3 |] "nodes"
            warned "such as 99" file
        }

        for kind, line, nodes in
            [
                "CPS4", "1, S3", [ 2; 3 ]
                "S4", "1, S3", [ 0; 1 ]
                "S4R", "2, E2", [ 4; 5 ]
                "S4R", "2, SPOS", [ 1; 2; 4; 5 ]
                "CPS4", "all,", [ 0..5 ]
            ] do
            test $"the surface '{line}' of {kind} has its nodes" {
                Expect.sequenceEqual
                    (readMesh (plate kind ("*SURFACE,NAME=s\n" + line))).Mesh.NodeSets["s"]
                    nodes
                    "nodes"
            }

        test "a free surface leaves out inner nodes, and a surface that is not read is named" {
            let fan =
                "*NODE\n1,0,0\n2,1,0\n3,0,1\n4,.2,.2\n*ELEMENT,TYPE=CPS3,ELSET=e\n1,1,2,4\n2,2,3,4\n3,3,1,4\n*SURFACE,NAME=s\n2,\n"

            let file = readMesh (fan + "*SURFACE,NAME=die,TYPE=SEGMENTS\nSTART,0,0")
            Expect.equal file.Mesh.NodeSets["s"] [| 1; 2 |] "the outer edge"
            warned "'die' was left out" file
        }

        test "Gmsh's groups without elements, and named lines inside the body, are told of" {
            let read lines =
                gmsh2
                    [ "1 1 \"bar\"" ]
                    (box 0. 0. 1. 1. @ [ "1 2 0"; "0 2 0" ])
                    (lines @ [ "3 2 0 1 1 2 3 4"; "3 2 0 1 4 3 5 6" ])

            warned "Mesh.SaveAll" (read [])
            warned "inside the body" (read [ "1 2 1 1 4 3" ])
            Expect.isEmpty (read [ "1 2 1 1 1 2" ]).Warnings "a line on the boundary"
        }

        test "pieces that touch, overlap or cross without sharing nodes are told of" {
            let beside other = gmsh2 [] (box 0. 0. 4. 1. @ other) [ "3 2 0 1 1 2 3 4"; "3 2 0 2 5 6 7 8" ]

            for other in [ box 4. 0.2 5. 0.7; box 1. 0. 2. 1.; box 1. -1. 2. 2. ] do
                warned "share no nodes" (beside other)

            Expect.isEmpty (beside (box 4.1 0. 5. 1.)).Warnings "apart"
        }
    ]
