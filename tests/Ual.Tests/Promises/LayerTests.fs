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

/// The layer of a type's or a member's full name.
let private layerOf (name: string) =
    layers
    |> List.findBack (fun layer ->
        name.StartsWith $"Ual.Engine.{layer}" && (layer = "" || name.StartsWith $"Ual.Engine.{layer}."))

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
    let rank name = List.findIndex ((=) (layerOf name)) order

    [
        for kind in engine.Types |> Seq.filter _.Namespace.StartsWith("Ual.") do
            let own = kind.FullName.Split('`')[0]

            for found in Regex.Matches(String.concat " " (mentions kind), @"Ual\.Engine[\w.]+|System\.Console") do
                if found.Value = "System.Console" || rank found.Value > rank own then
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

        test "each file's namespace is its layer's" {
            for layer in layers.Tail do
                for file in
                    Directory.GetFiles(Path.Combine(repository, "engine", layer), "*.cs", SearchOption.AllDirectories) do
                    Expect.stringContains (File.ReadAllText file) $"namespace Ual.Engine.{layer};" file
        }

        test "a use of a later folder is noticed" {
            let swapped = List.except [ "Model" ] layers @ [ "Model" ]

            Expect.contains
                (offences swapped)
                "Ual.Engine.Assembly.Discretization uses Ual.Engine.Model.DofMap"
                "offences"
        }
    ]
