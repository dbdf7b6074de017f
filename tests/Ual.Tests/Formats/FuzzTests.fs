/// Seeded attacks on every parser: a file is refused as bad input or read as what it says, never anything else.
module Ual.Tests.FuzzTests

open System
open System.IO
open System.Text
open System.Text.RegularExpressions
open Expecto
open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Meshes
open Ual.Engine.Runs
open Ual.Tests.BasicSamples

let private rounds =
    Environment.GetEnvironmentVariable "UAL_FUZZ_ROUNDS" |> Option.ofObj |> Option.fold (fun _ -> int) 300

let private assembly =
    abaqus
    + "*Assembly, name=A\n*Instance, name=B, part=Plate\n1., 0., 0.\n0., 0., 0., 0., 0., 1., 30.\n*End Instance\n"
    + "*Nset, nset=tip, instance=B\n30,\n*Elset, elset=e, instance=B\nsoft\n*Surface, name=s\ne, S2\n*End Assembly\n"

let private binary (format: string) (scratch: Scratch) =
    File.WriteAllText(scratch.File "text.msh", gmsh2)
    let arguments = [ scratch.File "text.msh"; "-save"; "-bin"; "-format"; format; "-o"; scratch.File "binary.msh" ]
    Commands.succeed (Commands.onPath [ "gmsh" ]) arguments |> ignore
    scratch.File "binary.msh"

let private alone (text: string) (scratch: Scratch) =
    File.WriteAllText(scratch.File "mesh", text)
    scratch.File "mesh"

let private authors (scratch: Scratch) = AuthorsFiles.write scratch.Path AuthorsFiles.parameters (AuthorsFiles.mesh 2)

let private stored (scratch: Scratch) =
    CaseFile.Write(CaseSamples.rich CaseSamples.solvers[1], scratch.Path)
    scratch.File "case.json"

/// Each sample writes its files and gives the one to open; the name is that of the one to damage.
let private samples = [
    "Gmsh 2.2", alone gmsh2, "mesh"
    "Gmsh 4.1", alone gmsh4, "mesh"
    "binary Gmsh 2.2", binary "msh22", "binary.msh"
    "binary Gmsh 4.1", binary "msh41", "binary.msh"
    "an Abaqus part", alone abaqus, "mesh"
    "an Abaqus assembly", alone assembly, "mesh"
    "the authors' parameters", authors, "plate_parameters.txt"
    "the authors' mesh", authors, "plate_mesh.txt"
    "case.json", stored, "case.json"
    "mesh.json", stored, "mesh.json"
]

/// What is read once the file has these bytes, or nothing if it is refused. Any other exception fails the test.
let private outcome (entry: string) (target: string) (bytes: byte array) =
    File.WriteAllBytes(target, bytes)

    try
        let input = InputFile.Read(entry, Nullable())
        Expect.isEmpty (MeshChecks.Mistakes input.Mesh) "an accepted mesh is valid"
        input.Definition |> Option.ofObj |> Option.iter (Simulation.Mistakes >> ignore)
        Some(MeshJson.Hash input.Mesh, input.Definition |> Option.ofObj |> Option.map CaseFile.Identity)
    with
    | :? InputException as error ->
        Expect.stringContains error.Message (Path.GetDirectoryName target) "a refusal names the file"
        None
    | error -> failtest $"{error}\n{Encoding.Latin1.GetString bytes}"

let private words = [|
    "-1"
    "0"
    "2147483647"
    "-2147483648"
    "99999999999"
    "1e308"
    "1e-320"
    "NaN"
    "\n"
    ","
    "\""
    "["
    "]"
    "{}"
    "[]"
    "null"
    "*"
    "$"
    "="
    "."
|]

let private mutate (random: Random) (bytes: byte array) =
    let text = Encoding.Latin1.GetString bytes
    let at = random.Next text.Length
    let length = min (random.Next(1, 40)) (text.Length - at)
    let tokens = Regex.Matches(text, "[\w.+-]+")
    let token () = tokens[random.Next tokens.Count]
    let replace (old: Match) (word: string) = text.Remove(old.Index, old.Length).Insert(old.Index, word)

    match random.Next 6 with
    | 0 -> text.Remove(at, 1).Insert(at, string (char (random.Next 256)))
    | 1 -> text.Remove(at, length)
    | 2 -> text.Insert(random.Next text.Length, text.Substring(at, length))
    | 3 -> text.Insert(at, words[random.Next words.Length])
    | 4 -> replace (token ()) words[random.Next words.Length]
    | _ -> replace (token ()) (token ()).Value
    |> Encoding.Latin1.GetBytes

/// Runs a check with the sample's bytes and a function that reads them once damaged.
let private attack (prepare: Scratch -> string) (name: string) (check: byte array -> (byte array -> _) -> unit) =
    use scratch = new Scratch()
    let entry = prepare scratch
    check (File.ReadAllBytes(scratch.File name)) (outcome entry (scratch.File name))

let private expectNoMisread (original: byte array) (read: byte array -> _ option) (damaged: byte array seq) =
    let whole = Expect.wantSome (read original) "the sample is valid"

    for bytes in damaged do
        read bytes |> Option.iter (fun found -> Expect.equal found whole (Encoding.Latin1.GetString bytes))

[<Tests>]
let tests =
    testList "fuzzing" [
        for sample, prepare, name in samples do
            test $"{sample} survives random damage" {
                attack prepare name (fun original read ->
                    let random = Random 20240607
                    let damage _ = Seq.fold (fun bytes _ -> mutate random bytes) original [ 0 .. random.Next 3 ]
                    let refused = Seq.init rounds (damage >> read) |> Seq.filter Option.isNone |> Seq.length
                    Expect.isGreaterThan refused (rounds / 2) "most damage is noticed")
            }

            // An assembly cut after its part is that part, which is a valid file.
            if sample <> "an Abaqus assembly" then
                test $"{sample} cut short is refused, unless nothing was lost" {
                    attack prepare name (fun original read ->
                        expectNoMisread
                            original
                            read
                            (seq {
                                for length in 0 .. 1 + original.Length / 800 .. original.Length - 1 ->
                                    Array.take length original
                            }))
                }

            if not (sample.StartsWith "binary") then
                test $"{sample} with NaN for a number is refused, unless the number is idle" {
                    attack prepare name (fun original read ->
                        let text = Encoding.UTF8.GetString original
                        let numbers = Regex.Matches(text, @"(?<![\w.+-])-?\d[\d.eE+-]*(?![\w""])")

                        expectNoMisread
                            original
                            read
                            (seq {
                                for number in numbers ->
                                    Encoding.UTF8.GetBytes(
                                        text.Remove(number.Index, number.Length).Insert(number.Index, "NaN")
                                    )
                            }))
                }

        test "a run's own files survive random damage" {
            use scratch = new Scratch()
            let last = CaseFolder.Solve(plate 2, scratch.Path, SolveOptions(Fields = FieldSelection.Last)).Increments
            let fields = FieldFiles.Read(scratch.Path, last)

            let sameFields () =
                Expect.equal (FieldFiles.Read(scratch.Path, last)).Stress fields.Stress "checksums keep the values"

            for name, read in
                [
                    PathFile.Name, (fun () -> PathFile.Read scratch.Path |> ignore)
                    ResultFile.Name, (fun () -> ResultFile.Read scratch.Path |> ignore)
                    FieldFiles.NameOf last, sameFields
                ] do
                let random, original = Random 7, File.ReadAllBytes(scratch.File name)

                let isRefused _ =
                    File.WriteAllBytes(scratch.File name, mutate random original)

                    try
                        read ()
                        false
                    with :? InputException ->
                        true

                Expect.isNonEmpty (List.filter isRefused [ 1..rounds ]) name
        }
    ]
