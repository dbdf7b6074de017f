/// What a reader might pass over in silence: short and unknown keywords, and arrays of a .vtu.
module Ual.Tests.PassedOverTests

open System.IO
open Expecto
open Ual.Engine
open Ual.Engine.Formats
open Ual.Tests.BasicSamples

let private square = "*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n*ELEMENT,TYPE=CPS4\n1,1,2,3,4\n"

let private refuses (words: string) (text: string) =
    Expect.throwsC (fun () -> readMesh text |> ignore) (fun error ->
        Expect.isTrue (error :? InputException) $"{error}"
        Expect.stringContains error.Message words "the cause")

let private vtu (points: string list) (kind: int) (cells: int list list) (data: string) =
    let array name (values: int seq) =
        $"""<DataArray type="Int32" Name="{name}" format="ascii">{System.String.Join(' ', values)}</DataArray>"""

    String.concat "" [
        $"""<VTKFile><UnstructuredGrid><Piece NumberOfPoints="{points.Length}" NumberOfCells="{cells.Length}">"""
        $"""<Points><DataArray type="Float64" format="ascii">{String.concat " " points}</DataArray></Points><Cells>"""
        array "connectivity" (List.concat cells)
        array "offsets" (cells |> List.mapi (fun index cell -> (index + 1) * cell.Length))
        array "types" (cells |> List.map (fun _ -> kind))
        $"</Cells><CellData>{data}</CellData></Piece></UnstructuredGrid></VTKFile>"
    ]

[<Tests>]
let tests =
    testList "nothing is passed over" [
        test "keywords may be cut short while they are clear" {
            use scratch = new Scratch()
            File.WriteAllText(scratch.File "more.inc", "*SYST\n5,0,0\n*NOD\n5,0,0\n6,0,1\n*ELEM,TYPE=CPS4\n2,2,5,6,3\n")
            File.WriteAllText(scratch.File "deck.inp", square + "*INCL, INPUT=more.inc\n")

            Expect.equal
                (Meshes.MeshGeometry.Volumes(MeshFile.Read(scratch.File "deck.inp").Mesh) |> Array.map round)
                [| 1.0; 4.0 |]
                "areas"

            refuses "could be *ELEMENT or *ELSET" (square + "*EL, ELSET=e\n1\n")
        }

        test "an imperfection moves its nodes, and other changes of the mesh are refused" {
            let moved = (readMesh (square + "*IMPERFECTION\n3, 0., 0.5\n4, 0., 0.25\n")).Mesh
            Expect.equal moved.Coordinates[4..] [| 1.0; 1.5; 0.0; 1.25 |] "the top"

            for keyword in [ "*IMPERFECTION, FILE=modes, STEP=1"; "*ADJUST, SURFACE=s"; "*IMPORT, STEP=1"; "*NFIL" ] do
                refuses "changes the mesh" $"{square}{keyword}\n1, 0.1\n"
        }

        test "every keyword that is passed over is named" {
            let keywords = [ "*TRANSFORM"; "*RIGID BODY"; "*KINEMATIC COUPLING"; "*MODEL CHANGE"; "*SOMETHING NEW" ]
            let warning = (readMesh (square + String.concat "\n1\n" keywords)).Warnings |> Seq.exactlyOne
            Expect.stringEnds warning ("not " + String.concat ", " keywords + ".") "the note"
        }

        test "whole numbers over the cells give sets, of any type and however many" {
            let array name (value: int -> float) =
                $"""<DataArray type="Float64" Name="{name}" format="ascii">{System.String.Join(' ', List.init 300 value)}</DataArray>"""

            let data =
                array "grain" float
                + array "side" (fun i -> if i < 100 then -1.0 else 1.0)
                + array "size" (fun i -> 0.5 * float i)

            let mesh =
                (readMesh (vtu [ for i in 0..300 -> $"{i} 0 0" ] 3 [ for i in 0..299 -> [ i; i + 1 ] ] data)).Mesh

            Expect.equal mesh.ElementSets.Count 302 "none for the sizes"
            Expect.equal mesh.ElementSets["grain_299"] [| 299 |] "the last grain"
            Expect.equal mesh.ElementSets["side_-1"] [| 0..99 |] "a negative number"
        }

        test "wedges are read in the order of VTK 9.7 and in the one before it" {
            for order in [ [ 0..5 ]; [ 0; 2; 1; 3; 5; 4 ] ] do
                let file = readMesh (vtu [ "0 0 0"; "1 0 0"; "0 1 0"; "0 0 1"; "1 0 1"; "0 1 1" ] 13 [ order ] "")
                Expect.equal file.Mesh.Connectivity [| 0..5 |] "the nodes"
                Expect.isEmpty file.Warnings "nothing was wrong"
        }

        test "a .vtu that is nested without end is refused" {
            refuses
                "levels deep"
                ("<VTKFile>" + String.replicate 200_000 "<a>" + String.replicate 200_000 "</a>" + "</VTKFile>")
        }
    ]
