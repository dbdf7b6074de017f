/// Programs written or compiled against release 0.1.0 keep working. Its records are never made again.
module Ual.Tests.ReleaseTests

open System.IO
open Expecto

let private record (name: string) = File.ReadAllText(Path.Combine(__SOURCE_DIRECTORY__, "0.1.0", name))

let private edited (name: string) (part: string) (replacement: string) =
    let before = record $"Ual.{name}.api.txt"
    Expect.stringContains before part "the part to edit"
    ApiRecord.breaks before (before.Replace(part, replacement))

let private property = "public int ElementCount { get; }"

[<Tests>]
let tests =
    testList "release" [
        for library in [ typeof<Ual.Engine.InputException>.Assembly; typeof<Ual.Chart>.Assembly ] do
            let name = library.GetName().Name

            test $"{name} accepts the source of its programs" {
                let breaks = ApiRecord.breaks (record $"{name}.api.txt") (ApiRecord.describe library)
                Expect.isEmpty breaks (String.concat "\n" breaks)
            }

            test $"{name} has every signature that its compiled programs bind to" {
                let released = (record $"{name}.signatures.txt").TrimEnd().Split '\n'
                let lost = released |> Array.except (Signatures.ofLibrary library.Location)
                Expect.isEmpty lost (String.concat "\n" lost)
            }

        for change, name, part, replacement in
            [
                "a removed member", "Engine", property, ""
                "a removed setter", "Engine", "ElementIds { get; init; }", "ElementIds { get; }"
                "a renamed argument", "Engine", "IdOf(int element)", "IdOf(int index)"
                "a new optional argument", "Engine", "IdOf(int element)", "IdOf(int element, int first = 0)"
                "a new required member",
                "Engine",
                property,
                property + "\n        public required int Age { get; init; }"
                "a new abstract member",
                "Engine",
                "Onset(double young);",
                "Onset(double young);\n        public abstract int Age();"
                "a lost interface", "Engine", " : System.IEquatable<Ual.Engine.Meshes.Mesh>", ""
                "a module that must now be opened",
                "Dsl",
                "[AutoOpen]\n    public static class Bodies",
                "public static class Bodies"
                "a name that must now be qualified",
                "Dsl",
                "public sealed class ElementShape",
                "[RequireQualifiedAccess]\n    public sealed class ElementShape"
            ] do
            test $"{change} is a break" { Expect.isNonEmpty (edited name part replacement) "breaks" }

        for change, part, replacement in
            [
                "a new member", property, property + "\n        public int Age { get; init; }"
                "a member that is no longer required", "public required int Dimension", "public int Dimension"
                "a new interface",
                "IEquatable<Ual.Engine.Meshes.Mesh>",
                "IEquatable<Ual.Engine.Meshes.Mesh>, System.IDisposable"
                "a raised numerical version", "NumericalVersion = 1", "NumericalVersion = 2"
            ] do
            test $"{change} is no break" { Expect.isEmpty (edited "Engine" part replacement) "breaks" }
    ]
