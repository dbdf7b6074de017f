/// The engine's folders depend on each other in one direction only. The F# compiler sees to the DSL's.
module Ual.Tests.LayerTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open Mono.Cecil

/// Files directly in engine/ come first.
let private layers = [
    ""
    "Sparse"
    "Elements"
    "Meshes"
    "Materials"
    "Model"
    "Assembly"
    "Continuation"
    "Formats"
    "Runs"
]

/// Public types keep their namespaces when they move, so a type's layer is the folder that declares it.
let private folderOfType () =
    let engine = Path.Combine(repository, "engine")

    dict [
        for file in Directory.GetFiles(engine, "*.cs", SearchOption.AllDirectories) do
            let parts = Path.GetRelativePath(engine, file).Split Path.DirectorySeparatorChar
            let folder, source = (if parts.Length = 1 then "" else parts[0]), File.ReadAllText file
            let space = Regex.Match(source, @"(?m)^namespace ([\w.]+);").Groups[1].Value

            for found in Regex.Matches(source, @"(?m)^(?:\w+ )*(?:class|struct|record|interface|enum) (\w+)") do
                if folder <> "bin" && folder <> "obj" then
                    $"{space}.{found.Groups[1].Value}", folder
    ]

/// The full signatures of all that a type and its nested types declare and call.
let rec private mentions (kind: TypeDefinition) =
    seq {
        string kind.BaseType
        yield! kind.Interfaces |> Seq.map _.InterfaceType.FullName
        yield! kind.Fields |> Seq.map _.FullName

        for method in kind.Methods do
            method.FullName

            if method.HasBody then
                for instruction in method.Body.Instructions do
                    match instruction.Operand with
                    | :? MemberReference as used -> used.FullName
                    | _ -> ()

        yield! Seq.collect mentions kind.NestedTypes
    }

let private offences (order: string list) =
    use engine = ModuleDefinition.ReadModule typeof<Ual.Engine.InputException>.Assembly.Location
    let folders = folderOfType ()
    let rank name = List.findIndex ((=) folders[name]) order

    [
        for kind in engine.Types |> Seq.filter _.Namespace.StartsWith("Ual.") do
            let own = kind.FullName.Split('`')[0]

            for found in Regex.Matches(String.concat " " (mentions kind), @"Ual\.Engine[\w.]+|System\.Console") do
                if
                    found.Value = "System.Console" || (folders.ContainsKey found.Value && rank found.Value > rank own)
                then
                    $"{own} uses {found.Value}"
    ]
    |> List.distinct

[<Tests>]
let layering =
    testList "layers" [
        test "each engine folder uses only those before it, and none prints" {
            let found = offences layers
            Expect.isEmpty found (String.concat "\n" found)
        }

        test "a use of a later folder is noticed, also within one namespace" {
            let swapped = List.except [ "Model" ] layers @ [ "Model" ]

            Expect.contains
                (offences swapped)
                "Ual.Engine.Assembly.Discretization uses Ual.Engine.Assembly.DofMap"
                "offences"
        }
    ]
