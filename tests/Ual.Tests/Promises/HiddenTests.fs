/// What editors are told to hide is nothing that the manual or the scripts teach.
module Ual.Tests.HiddenTests

open System.ComponentModel
open System.IO
open System.Reflection
open System.Text.RegularExpressions
open Expecto

let private isHidden (item: MemberInfo) =
    item.GetCustomAttributes<EditorBrowsableAttribute> false
    |> Seq.exists (fun attribute -> attribute.State = EditorBrowsableState.Never)

/// How each hidden type and member would be written. A function of an opened module or an instance member needs no
/// type in front of it.
let private hidden = [
    for library in [ typeof<Ual.Engine.InputException>.Assembly; typeof<Ual.Chart>.Assembly ] do
        for kind in library.GetExportedTypes() do
            let name = Regex.Replace(kind.Name, @"Module$|`\d+$", "")

            if isHidden kind then
                name

            for item in kind.GetMembers() do
                if item.DeclaringType = kind && isHidden item then
                    match item with
                    | :? ConstructorInfo -> name + "("
                    | _ when kind.IsDefined typeof<AutoOpenAttribute> -> item.Name
                    | _ when kind.IsAbstract && kind.IsSealed -> $"{name}.{item.Name}"
                    | _ -> "." + item.Name
]

let private usedIn (code: string) =
    let bare = Regex.Replace(code, "\"[^\"\n]*\"|//.*", "")
    let pattern (name: string) = Regex.Replace(Regex.Escape name, @"^(?=\w)|(?<=\w)$", @"\b")
    hidden |> List.filter (fun name -> Regex.IsMatch(bare, pattern name))

let private snippets (markdown: string) =
    String.concat "\n" [ for block in Regex.Matches(markdown, @"(?ms)^ *```(f|csharp).*?^ *```") -> block.Value ]

[<Tests>]
let tests =
    testList "hidden helpers" [
        test "no script or snippet uses one" {
            let files (folder: string) (pattern: string) =
                Directory.GetFiles(Path.Combine(repository, folder), pattern, SearchOption.AllDirectories)

            let uses = [
                for script in Array.append (files "scripts" "*.fsx") (files "dsl/Ual.Cli/Starter" "*.template") do
                    for name in usedIn (File.ReadAllText script) do
                        $"{script} uses {name}"
                for page in Array.append (files "docs" "*.md") [| Path.Combine(repository, "README.md") |] do
                    for name in usedIn (snippets (File.ReadAllText page)) do
                        $"{page} uses {name}"
            ]

            Expect.isEmpty uses (String.concat "\n" uses)
        }

        test "a use is noticed in code, and not in prose" {
            let page =
                "A Wedge.\n\n```fsharp\nGridLines.Graded(xs, 1.0, [||]) // Extrusion\nBoxSelections.within ()\n```\n"

            Expect.equal (List.sort (usedIn (snippets page))) [ "BoxSelections"; "GridLines" ] "uses"
        }
    ]
