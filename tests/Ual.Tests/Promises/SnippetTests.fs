/// The F# in the manual compiles.
module Ual.Tests.SnippetTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto

/// A page's ```fsharp blocks as one script after `open Ual`, in which errors have the page's line numbers.
/// The directives that bring in the library are left out, since the checker has it.
let private scriptOf (page: string) (markdown: string) =
    let blocks = [
        for block in Regex.Matches(markdown, @"(?ms)^( *)```(?:fsharp|f#|fsx?) *\n(.*?)^ *```") do
            let code = block.Groups[2]
            let unindented = Regex.Replace(code.Value, "(?m)^" + block.Groups[1].Value, "")
            $"# {markdown.Substring(0, code.Index).Split('\n').Length} \"{page}\""
            Regex.Replace(unindented, """(?m)^#(r "nuget: *Ual\b|load ".*ual\.fsx").*$""", "")
    ]

    if blocks.IsEmpty then None else Some(String.concat "\n" ("open Ual" :: blocks) + "\n")

/// Type-checks the pages in one process, each in a module of its own, without running them.
let private check (pages: (string * string) list) =
    use folder = new Scratch()
    let scripts = pages |> List.choose (fun (page, markdown) -> scriptOf page markdown)
    Expect.isNonEmpty scripts "pages with F# in them"

    for number, script in List.indexed scripts do
        File.WriteAllText(folder.File $"Page{number}.fsx", script)

    File.WriteAllLines(
        folder.File "all.fsx",
        [ for number in 0 .. scripts.Length - 1 -> $"#load \"Page{number}.fsx\"" ]
    )

    let references = [
        for library in [ "Ual.Engine"; "Ual.Dsl"; "MathNet.Numerics" ] ->
            "-r:" + Path.Combine(AppContext.BaseDirectory, library + ".dll")
    ]

    Commands.run
        "dotnet"
        ([ "fsi"; "--typecheck-only"; "--warnaserror+:25,49,64,3391" ] @ references @ [ folder.File "all.fsx" ])

[<Tests>]
let snippets =
    testList "snippets" [
        test "every F# block of README.md and docs compiles" {
            let pages =
                Path.Combine(repository, "README.md")
                :: List.ofArray (Directory.GetFiles(Path.Combine(repository, "docs"), "*.md"))

            let code, output, errors = check [ for page in pages -> Path.GetFileName page, File.ReadAllText page ]
            Expect.equal code 0 (output + errors)
        }

        test "a block that does not compile is found by its page and line" {
            let code, _, errors =
                check [
                    "bad.md", "Text\n\n```fsharp\nlet a = 1\nPlot.line a\n```\n"
                    "good.md", "```fsharp\n()\n```\n"
                ]

            Expect.notEqual code 0 "exit code"
            Expect.stringContains errors "bad.md(5," "place"
        }
    ]
