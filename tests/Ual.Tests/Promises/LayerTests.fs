/// The engine's folders depend on each other in one direction only.
module Ual.Tests.LayerTests

open System.IO
open System.Text.RegularExpressions
open Expecto

/// Files directly in engine/ come first.
let private layers = [ ""; "Sparse"; "Elements"; "Meshes"; "Materials"; "Assembly"; "Continuation"; "Formats" ]

let private engineTypes = typeof<Ual.Engine.InputException>.Assembly.GetTypes()

/// What a source file of a layer must not contain.
let private offences (layer: string) (source: string) = [
    let code = Regex.Replace(source, @"(?m)^\s*//.*$", "")
    let matches pattern = [ for found in Regex.Matches(code, pattern) -> found.Value ]

    for later in layers |> List.skipWhile ((<>) layer) |> List.tail do
        yield! matches $@"\bEngine\.{later}\b"

        // Inside Ual.Engine, a folder's types can be reached without a using directive.
        for kind in engineTypes do
            if not kind.IsNested && (string kind.Namespace).StartsWith $"Ual.Engine.{later}" then
                yield! matches $@"(?<![\w.]){later}(\.\w+)?\.{Regex.Escape(kind.Name.Split('`')[0])}\b"

    yield! matches @"\bglobal using\b|\bConsole\."
    yield! matches ("""namespace (?!Ual\.Engine""" + (if layer = "" then ";" else $@"\.{layer}[.;]") + @")[\w.]+;")
]

[<Tests>]
let layering =
    testList "layers" [
        test "each engine folder uses only those before it, and none prints" {
            let engine = Path.Combine(repository, "engine")

            let found = [
                for file in Directory.GetFiles(engine, "*.cs", SearchOption.AllDirectories) do
                    let path = Path.GetRelativePath(engine, file)
                    let parts = path.Split Path.DirectorySeparatorChar
                    let layer = if parts.Length = 1 then "" else parts[0]

                    if List.contains layer layers then
                        yield! offences layer (File.ReadAllText file) |> List.map (fun offence -> $"{path}: {offence}")
                    elif layer <> "bin" && layer <> "obj" then
                        $"{path} is in no layer"
            ]

            Expect.isEmpty found (String.concat "\n" found)
        }

        test "a use of a later folder is noticed" {
            for source in
                [ "using Ual.Engine.Meshes;"; "Meshes.Mesh mesh;"; "namespace Ual.Engine.Meshes;"; "Console.Write(1);" ] do
                Expect.isNonEmpty (offences "Elements" source) source
        }
    ]
