/// Every script under scripts/ runs, at its reduced size, and vouches for a number.
module Ual.Tests.ScriptTests

open System
open System.IO
open Expecto

let private root = Path.Combine(repository, "scripts")

let private loadedBy (script: string) = Ual.ScriptSource.read script |> List.tail |> List.map _.Path

/// All but the files that others load.
let private scriptsIn (root: string) =
    let all = Directory.GetFiles(root, "*.fsx", SearchOption.AllDirectories)
    all |> Array.except (Seq.collect loadedBy all) |> Array.sort

let private run (script: string) (folder: Scratch) =
    let reducible =
        script :: loadedBy script |> List.exists (fun file -> (File.ReadAllText file).Contains "\"quick\"")

    let command = [ toolPath; "run"; script; "--out"; folder.Path ]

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

let private long = [
    "refinement/study"
    "robustness/structures"
    "robustness/study"
    "studies/monte-carlo"
    "studies/nooru-mohamed"
    "studies/published-beams"
]

[<Tests>]
let tests =
    testList "scripts" [
        test "where held loads drive damage that no load factor stops, a specimen collapses" {
            use folder = new Scratch()
            let study = Path.Combine(root, "robustness", "study.fsx")
            let chosen = [ "--"; "--seed"; "70439"; "--only"; "300"; "--once" ]
            let output = Commands.succeed "dotnet" ([ toolPath; "run"; study; "--out"; folder.Path ] @ chosen)
            Expect.isMatch output @"Truly overloaded +\| +1 \|" "by a second opinion too"
        }

        for script in scriptsIn root do
            let name = Path.ChangeExtension(Path.GetRelativePath(root, script), null).Replace('\\', '/')

            test name {
                if List.contains name long then
                    Long.onlyIfWanted ()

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

/// The words that the scripts above do not use. F# may copy a small function into a script, where it fails at run time
/// if it calls the engine's internals.
let private otherWords =
    """
open Ual

let law = elastic (30000.0, 0.2) |> softening (linearCrack (3.0, 0.1))

let problem =
    axisymmetric (rectangle (10.0, 10.0) |> meshed 5.0) (law |> conventionalBand |> closingInCompression) [
        madeOf (elastic (2e5, 0.3) |> yielding (stress = 500.0, hardening = 100.0)) (within (x = (0.0, 5.0)))
        springs Uy 100.0 bottom
        springsBy Ux (fun p -> p.Y) right
        normalSprings 1.0 top
        tractionBy Fy (fun p -> 1e-3 * p.X) top
        held (bodyForceBy Fy (fun p -> 1e-4 * p.X) everywhere)
        monitor "bed" (reaction Fy bottom)
    ]
    |> stopAt (loadFactor = 0.5)
    |> followedBy [ imposedStrain 1e-6 everywhere; imposedStrainBy (fun p -> 1e-7 * p.Y) everywhere ]
    |> followedBy [ pressureBy (fun p -> 1e-3 * p.Y) right ]
    |> keepingSymmetry

let curve = (problem |> Problem.resolve |> Problem.ofDefinition |> Study.solve "words").Curve
Expected.near "the last stage" 3.0 0.0 (curve.LastStage.Column "stage").[0]
Expected.near "the first's load factor" 0.5 0.0 (Array.last ((curve.Stage 1).Column "load_factor"))
"""

[<Tests>]
let words =
    test "the other words of the language run in a script" {
        use folder = new Scratch()
        use output = new Scratch()
        File.WriteAllText(folder.File "words.fsx", otherWords)
        run (folder.File "words.fsx") output
    }
