module Ual.Tests.AbaqusTests

open System.IO
open Expecto
open Ual.Engine.Elements
open Ual.Engine.Formats
open Ual.Tests.BasicSamples

let private adding (lines: string) = swap "*End Part" $"{lines}\n*End Part" abaqus

let private assembled (lines: string) = $"{abaqus}*Assembly, name=A\n{lines}\n*End Assembly\n"

let private readFiles (files: (string * string) list) =
    use scratch = new Scratch()

    for name, text in files do
        Directory.CreateDirectory(Path.GetDirectoryName(scratch.File name)) |> ignore
        File.WriteAllText(scratch.File name, text)

    MeshFile.Read(scratch.File(fst files.Head))

let private reading =
    testList "reading" [
        let plate = content (readMesh gmsh2).Mesh

        for name, text in
            [
                "a part alone", abaqus
                "an instance", assembled "*Instance, name=P-1, part=plate\n*End Instance"
                "a flat file",
                abaqus |> swap "*Part, name=Plate" "*Heading\n a title, with commas" |> swap "*End Part" ""
                "continued lines", abaqus |> swap "7, 10, 20, " "7, 10, 20,\n" |> swap "type=CPS4, " "type=CPS4,\n"
                "empty and missing coordinates",
                abaqus |> swap "40, 0., 1.5" "40, , 1.5, 0.," |> swap "30, 3., 0." "30, 3."
                "meshio's names for the types", abaqus |> swap "CPS4" "CAX4P" |> swap "CPS3" "R3D3"
                "a short parameter", swap "generate" "GEN" abaqus
                "a long range over gaps", swap "10, 40, 30" "10, 2000000000, 30" abaqus
            ] do
            test $"{name} gives the plate" { Expect.equal (content (readMesh text).Mesh) plate "mesh" }

        test "axisymmetric types are read, with a word on the case" {
            let told (text: string) = (readMesh text).Warnings |> Seq.filter _.Contains("`axisymmetric`") |> Seq.length
            let swept = abaqus |> swap "CPS4" "CAX4R" |> swap "CPS3" "cax3"
            Expect.equal (content (readMesh swept).Mesh) plate "mesh"
            Expect.equal (told swept, told (swap "CPS4" "CAX4P" abaqus)) (2, 0) "warnings, but none for meshio's name"

            for name, shape in [ "CAX6M", Ual.Engine.Elements.Shape.Tri6; "CAX8", Ual.Engine.Elements.Shape.Quad8 ] do
                let struct (cell, _) = AbaqusTypes.Of(name, Unchecked.defaultof<_>)
                Expect.equal cell.Shape.Value shape name
        }

        test "includes nest, in other folders and letter case" {
            let nodes = abaqus.Substring(abaqus.IndexOf "10,", abaqus.IndexOf "**" - abaqus.IndexOf "10,")

            let read =
                readFiles [
                    "job.inp", "*INCLUDE, INPUT=\"sub dir\\Part.inp\"\n"
                    "sub dir/part.inp", swap nodes "*Include, input=nodes.txt\n" abaqus
                    "sub dir/nodes.txt", nodes
                ]

            Expect.equal (content read.Mesh) plate "mesh"

            Expect.sequenceEqual
                (read.Includes |> Seq.map (fun file -> Path.GetFileName(file).ToLowerInvariant()))
                [ "part.inp"; "nodes.txt" ]
                "included"
        }

        test "sets are made of sets, of elements and of faces" {
            let sets =
                "*Elset, elset=all\nSOFT, 8, 9,\n*Nset, nset=more\n\"left edge\", 60\n*Nset, nset=corners, elset=soft\n"
                + "*Surface, type=ELEMENT, name=top\nsoft, S3\n9, S2"

            let mesh = (readMesh (adding sets)).Mesh
            Expect.equal mesh.ElementSets["all"] [| 0; 1; 2 |] "elements"

            Expect.equal
                (mesh.NodeSets["more"], mesh.NodeSets["corners"], mesh.NodeSets["top"])
                ([| 0; 3; 5 |], [| 0; 1; 3; 4 |], [| 3; 4; 5 |])
                "nodes"
        }

        test "a set that doubles itself stays small" {
            let mesh = (readMesh (adding (String.replicate 200 "*Elset, elset=soft\nsoft, soft\n"))).Mesh
            Expect.equal mesh.ElementSets["soft"] [| 0 |] "one element"
        }

        test "instances are moved and then turned, and keep their sets apart" {
            let read =
                "*Instance, name=A, part=Plate\n*End Instance\n"
                + "*Instance, name=B, part=Plate\n10., 0., 0.\n1., 0., 0., 1., 0., 2., 90.\n*End Instance\n"
                + "*Nset, nset=tip, instance=B\n30,\n*Nset, nset=both\nA.10, B.left edge"
                |> assembled
                |> readMesh

            let mesh = read.Mesh

            Expect.equal
                (mesh.PositionOf(mesh.NodeSets["tip"][0]).ToArray())
                [| 1.0; 12.0 |]
                "(3, 0) + (10, 0), turned about (1, 0)"

            Expect.equal
                (mesh.ElementSets["A.soft"], mesh.ElementSets["B.soft"], mesh.NodeSets["both"])
                ([| 0 |], [| 3 |], [| 0; 6; 9 |])
                "sets"

            Expect.isFalse (mesh.ElementSets.ContainsKey "soft") "the plain name would be ambiguous"
            Expect.exists read.Warnings _.Contains("separate bodies") "warning"
        }

        test "a local system places the nodes after it" {
            let mesh = (readMesh (swap "*Node" "*System\n5., 1., 0., 5., 2., 0.\n*Node" abaqus)).Mesh
            Expect.equal (mesh.PositionOf(5).ToArray()) [| 3.5; 4.0 |] "(3, 1.5) along y from (5, 1)"
        }

        test "reduced and modified types map to ours with a warning" {
            let read = readMesh (abaqus |> swap "CPS4" "cpe4rh")
            Expect.equal read.Mesh.Shapes[0] Shape.Quad4 "shape"
            Expect.exists read.Warnings _.Contains("CPE4RH") "warning"
            Expect.isEmpty (readMesh abaqus).Warnings "none for the standard types"
        }

        test "a collapsed quadrilateral is a triangle" {
            let read =
                readMesh (
                    abaqus |> swap "CPS3\n8, 20, 30, 60\n9, 20, 60, 50" "CPS4\n8, 20, 30, 60, 60\n9, 20, 60, 50, 50"
                )

            Expect.equal (content read.Mesh) plate "mesh"
        }
    ]

let private refusals =
    testList "refusals" [
        for name, text, parts in
            [
                "an unknown type", swap "CPS3" "C3D15" abaqus, [ "line 12"; "C3D15"; "Remesh" ]
                "a type that twists about its axis", swap "CPS3" "CGAX3" abaqus, [ "CGAX3" ]
                "a missing node", swap "8, 20, 30" "8, 20, 31" abaqus, [ "line 13"; "element 8 uses node 31" ]
                "a short element", swap "8, 20, 30, 60" "8, 20, 30" abaqus, [ "line 13"; "has 2 nodes" ]
                "decimal commas", swap "50, 1.5, 1.5" "50, 1,5, 1,5" abaqus, [ "line 7"; "decimal points" ]
                "a misspelt keyword",
                swap "*Element, type=CPS3" "*Elemnt, type=CPS3" abaqus,
                [ "line 12"; "Did you mean *ELEMENT?" ]
                "a misspelt parameter", swap "generate" "genrate" abaqus, [ "line 15"; "Did you mean 'generate'?" ]
                "an unknown set", adding "*Elset, elset=a\nsofd", [ "line 18"; "Did you mean 'soft'?" ]
                "generated nodes", adding "*Ngen\n10, 30", [ "line 17"; "*NGEN is not supported" ]
                "an unknown part", assembled "*Instance, name=B, part=Plat\n*End Instance", [ "Did you mean 'Plate'?" ]
                "a part without an end", swap "*End Part" "" abaqus, [ "line 1"; "cut short" ]
            ] do
            test name { expectRefusal parts (fun () -> readMesh text) }

        let including (name: string) = $"*Heading\n*Include, input={name}\n"

        for name, files, parts in
            [
                "an include of itself", [ "a.inp", including "a.inp" ], [ "a.inp, line 2"; "includes itself" ]
                "a circle of includes",
                [ "a.inp", including "b.inp"; "b.inp", including "./a.inp" ],
                [ "b.inp, line 2"; "includes itself" ]
                "a missing include", [ "a.inp", including "b.inp" ], [ "line 2"; "'b.inp' was not found" ]
                "includes nested too deep", [ for i in 0..40 -> $"{i}.inp", including $"{i + 1}.inp" ], [ "32 levels" ]
                "includes that multiply",
                [ for i in 0..9 -> $"{i}.inp", String.replicate (if i < 9 then 10 else 0) (including $"{i + 1}.inp") ],
                [ "10000 files" ]
            ] do
            test name { expectRefusal parts (fun () -> readFiles files) }
    ]

[<Tests>]
let tests = testList "Abaqus" [ reading; refusals ]
