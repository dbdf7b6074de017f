/// Every script under scripts/ runs, at its reduced size, and vouches for a number.
module Ual.Tests.ScriptTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto

let private root = Path.Combine(repository, "scripts")

let private loadedBy (script: string) = Ual.ScriptSource.read script |> List.tail |> List.map _.Path

/// All but the files that others load.
let private scripts =
    let all = Directory.GetFiles(root, "*.fsx", SearchOption.AllDirectories)
    all |> Array.except (Seq.collect loadedBy all) |> Array.sort

let private run (script: string) (folder: Scratch) =
    let reducible =
        script :: loadedBy script |> List.exists (fun file -> (File.ReadAllText file).Contains "\"quick\"")

    let command = [ Path.Combine(AppContext.BaseDirectory, "ual.dll"); "run"; script; "--out"; folder.Path ]

    let output =
        Commands.succeed
            "dotnet"
            (command
             @ [
                 if reducible then
                     "--quick"
             ])

    Expect.stringContains
        output
        "As expected: "
        "a script ends by checking a number with Expected.near or Expected.between"

[<Tests>]
let tests =
    testList "scripts" [
        for script in scripts do
            test (Path.ChangeExtension(Path.GetRelativePath(root, script), null)) {
                use folder = new Scratch()
                run script folder

                if Path.GetFileName script = "bars.fsx" then
                    let solved () = [
                        for file in Directory.GetFiles(folder.Path, "result.json", SearchOption.AllDirectories) ->
                            file, File.GetLastWriteTimeUtc file
                    ]

                    let first = solved ()
                    run script folder
                    Expect.isNonEmpty first "cases"
                    Expect.equal (solved ()) first "a second run solves nothing"
                    Expect.all [ "results.csv"; "report.html" ] (folder.File >> File.Exists) "collated"
            }
    ]
