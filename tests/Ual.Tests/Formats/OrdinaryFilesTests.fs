module Ual.Tests.OrdinaryFilesTests

open System
open System.IO
open System.Text
open System.Text.RegularExpressions
open Expecto
open Ual.Engine.Formats
open Ual.Tests.BasicSamples

let private encoded (encoding: Encoding) (text: string) = Array.append (encoding.GetPreamble()) (encoding.GetBytes text)

let private edited (edit: string -> string) (text: string) = Encoding.UTF8.GetBytes(edit text)

/// The ways in which the same file reaches us.
let private variants = [
    "CRLF", edited _.Replace("\n", "\r\n")
    "CR", edited _.Replace("\n", "\r")
    "a byte order mark", encoded (UTF8Encoding true)
    "UTF-16", encoded Encoding.Unicode
    "big-endian UTF-16", encoded Encoding.BigEndianUnicode
    "UTF-32", encoded Encoding.UTF32
    "upper case", edited _.ToUpperInvariant()
    "lower case", edited _.ToLowerInvariant()
    "blanks and blank lines",
    edited (fun text -> "\n" + text.Replace("\n", " \t\n\n  ").Replace(", ", " ,\t").Replace(": ", " :  "))
    "no last line end", edited _.TrimEnd()
    "Ctrl-Z", edited (fun text -> text + "\u001a")
    "Fortran exponents",
    edited (fun text -> Regex.Replace(text, @"(?<![\w.])([013]\.\d+)(?![\w.])", "$1D+00").Replace("e-4", "d-004"))
]

/// Reads a file of a case after it has been rewritten. Names that users chose may change case; nothing else may change.
let private caseAfter (prepare: Scratch -> string) (name: string) (rewrite: string -> byte array) =
    use scratch = new Scratch()
    let entry = prepare scratch
    File.WriteAllBytes(scratch.File name, rewrite (File.ReadAllText(scratch.File name)))
    let definition = InputFile.Read(entry, Nullable()).Definition
    [ for path, value in CaseSamples.flatten "" definition -> path, value.ToLowerInvariant() ]

let private authors (scratch: Scratch) = AuthorsFiles.write scratch.Path AuthorsFiles.parameters (AuthorsFiles.mesh 2)

let private stored (scratch: Scratch) =
    CaseFile.Write(CaseSamples.rich CaseSamples.solvers[1], scratch.Path)
    scratch.File "case.json"

[<Tests>]
let tests =
    testList "ordinary files" [
        for variant, rewrite in variants do
            test $"meshes with {variant}" {
                use scratch = new Scratch()

                for text in [ gmsh2; gmsh4; abaqus ] do
                    File.WriteAllBytes(scratch.File "mesh", rewrite text)

                    Expect.equal
                        (content (MeshFile.Read(scratch.File "mesh")).Mesh)
                        (content (readMesh text).Mesh)
                        text[..20]
            }

            test $"cases with {variant}" {
                for prepare, name in
                    [
                        authors, "plate_parameters.txt"
                        authors, "plate_mesh.txt"
                        stored, "case.json"
                        stored, "mesh.json"
                    ] do
                    Expect.equal (caseAfter prepare name rewrite) (caseAfter prepare name (edited id)) name
            }

        for variant, edit in
            [
                "in another order", fun (text: string) -> text.Split '\n' |> Array.rev |> String.concat "\n"
                "without colons", _.Replace(":", " ")
                "as MATLAB assignments with comments", fun text -> Regex.Replace(text, ": +(.*)", " = $1; % a remark")
                "with blanks for underscores", _.Replace("Shear_modulus", "Shear modulus")
            ] do
            test $"parameters {variant}" {
                let read = caseAfter authors "plate_parameters.txt"
                Expect.equal (read (edited edit)) (read (edited id)) "case"
            }

        test "UTF-16 without a mark is refused by name" {
            use scratch = new Scratch()
            File.WriteAllBytes(scratch.File "a.txt", encoded (UnicodeEncoding(false, false)) abaqus)

            Expect.throwsC (fun () -> TextFile.Read(scratch.File "a.txt") |> ignore) (fun error ->
                Expect.stringContains error.Message "UTF-16 without a byte order mark" "the cause")
        }

        test "Windows-1252 keeps its accents" {
            use scratch = new Scratch()
            File.WriteAllBytes(scratch.File "a.txt", [| 0x62uy; 0xE9uy; 0x80uy |])
            Expect.equal (TextFile.Read(scratch.File "a.txt")) "bé€" "text"
        }

        test "numbers are read as programs write them, and never guessed" {
            for text, value in [ " 1.5D-3 ", 1.5e-3; "+.5", 0.5; "2.", 2.0; "\u22127", -7.0; "0.25-100", 0.25e-100 ] do
                Expect.equal (NumberText.Parse text) (Nullable value) text

            for text in [ ""; "1,5"; "1,000"; "NaN"; "-Infinity"; "1e999"; "1-100"; "1.5 2"; "0x10"; "1.5mm"; "1e" ] do
                Expect.isFalse (NumberText.Parse text).HasValue text
        }

        test "what is not a text file of a sane size is refused by its cause" {
            use scratch = new Scratch()
            File.WriteAllBytes(scratch.File "packed.msh", [| 0x1Fuy; 0x8Buy; 8uy; 0uy |])
            File.WriteAllText(scratch.File "empty.msh", " \n")
            using (File.Create(scratch.File "huge.msh")) _.SetLength(int64 TextFile.MaxBytes + 1L)

            for name, cause in
                [
                    "packed.msh", "not a text file"
                    "empty.msh", "empty"
                    "huge.msh", "limit"
                    "absent.msh", "no such file"
                    "", "folder"
                ] do
                expectRefusal [ name; cause ] (fun () -> MeshFile.Read(scratch.File name))
        }
    ]
