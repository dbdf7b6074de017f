/// Every script under scripts/ runs, at its reduced size, and vouches for a number. So do those of the release.
module Ual.Tests.ScriptTests

open System
open System.IO
open System.IO.Compression
open Expecto

let private root = Path.Combine(repository, "scripts")

/// Made by: git archive -o FILE d3a3f0e scripts dsl/Ual.Cli/Starter/study.fsx.template
let private release = Path.Combine(__SOURCE_DIRECTORY__, "release-0.1.0.zip")

let private loadedBy (script: string) = Ual.ScriptSource.read script |> List.tail |> List.map _.Path

/// All but the files that others load.
let private scriptsIn (root: string) =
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
        for script in scriptsIn root do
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

let private unpacked () =
    let folder = new Scratch()
    ZipFile.ExtractToDirectory(release, folder.Path)
    folder

[<Tests>]
let released =
    let names =
        use copy = unpacked ()
        [ for script in scriptsIn (copy.File "scripts") -> Path.GetRelativePath(copy.File "scripts", script) ]

    testList "released scripts" [
        for name in names do
            test (Path.ChangeExtension(name, null)) {
                use copy = unpacked ()
                use folder = new Scratch()
                run (Path.Combine(copy.Path, "scripts", name)) folder
            }

        test "starter" {
            use copy = unpacked ()
            let template = File.ReadAllText(copy.File "dsl/Ual.Cli/Starter/study.fsx.template")
            File.WriteAllText(copy.File "study.fsx", template.Replace("{{reference}}", "#load \"scripts/ual.fsx\""))
            let tool = Path.Combine(AppContext.BaseDirectory, "ual.dll")
            let output = Commands.succeed "dotnet" [ tool; "run"; copy.File "study.fsx"; "--out"; copy.File "out" ]
            Expect.stringContains output "notched plate: 4 complete" "its cases"
            Expect.all [ "out/curves.svg"; "out/peaks.svg"; "out/peaks.tex" ] (copy.File >> File.Exists) "its figures"
        }
    ]
