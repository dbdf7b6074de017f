module Ual.Tests.ScriptHostTests

open System
open System.Diagnostics
open System.IO
open Expecto
open Ual
open Ual.Tests.Sweeps

let private save (scratch: Scratch) (name: string) (text: string) =
    FileInfo(scratch.File name).Directory.Create()
    File.WriteAllText(scratch.File name, text)
    scratch.File name

let private twoStudies =
    $"""#r "nuget: Ual, {Provenance.version}"
#load "../parts/bars.fsx"
open Ual
let cases = Grid.csv<{{| phi: float |}}> (__SOURCE_DIRECTORY__ + "/" + Script.arguments().Head)
let coarse = cases |> Study.sweep "coarse" (Bars.bar 11) |> Study.run
let fine = cases |> Study.sweep "Fine mesh" (Bars.bar 21) |> Study.run
printfn "peak %%.3f" fine.Cases.Head.PeakForce
"""

let private loadedPart =
    """#r "nuget: Ual"
open Ual
let bar elements (case: {| phi: float |}) = Paper.bar (elements = elements, phi = case.phi)
"""

let private signal (name: string) (child: Process) =
    Commands.succeed (Commands.onPath [ "sh" ]) [ "-c"; $"kill -{name} {child.Id}" ] |> ignore

/// Starts the slow bars and waits until some more of them are finished.
let private startUntil finished script folder =
    let child = startTool [ "run"; script; "--out"; folder; "--jobs"; "1" ]
    waitUntil "cases finish" (fun () -> child.HasExited || (filesNamed "result.json" folder).Length >= finished)
    child

[<Tests>]
let tests =
    testList "ual run" [
        test "a script with a package line, a loaded file, data and two studies runs, and so does its frozen copy" {
            use scratch = new Scratch()
            let script = save scratch "my étude/main/study.fsx" twoStudies
            save scratch "my étude/parts/bars.fsx" loadedPart |> ignore
            save scratch "my étude/main/phi.csv" "phi\n0.5\n0.8\n" |> ignore
            let out = scratch.File "out"

            let sharded = toolOutput [ "run"; script; "phi.csv"; "--out"; out; "--shard"; "1/2" ]
            Expect.isMatch sharded "(?s)coarse: 1 complete.*Fine mesh: 1 complete" "both studies had their share"
            Expect.isFalse (sharded.Contains "peak 1.500") "the script ends where it needs all results"

            Directory.Delete(scratch.File "my étude", true)
            let frozen = Path.Combine(out, "source", "main", "study.fsx")
            File.AppendAllText(frozen, "// A comment changes no case.\n")
            let output = toolOutput [ "run"; frozen; "phi.csv"; "--out"; out ]

            Expect.isMatch
                output
                "(?s)coarse: 2 complete; 1 solved.*Fine mesh: 2 complete; 1 solved.*peak 1.500"
                "the rest"

            Expect.hasLength (filesNamed "report.html" out) 2 "a report for each study"

            let provenance = Map (Study.load<unit>(Path.Combine(out, "fine-mesh"))).Provenance

            Expect.equal
                (provenance["script"], provenance["machine"])
                ("study.fsx", Environment.MachineName)
                "provenance"
        }

        test "errors in a script show its file and line, and no stack trace" {
            use scratch = new Scratch()

            for text, place in
                [
                    "let size = 2.0\nlet mesh = rectangel size\n", "broken.fsx(2,"
                    "let size = 2.0\n\nprintfn \"%A\" (Grid.log 0.0 size 3)\n", "broken.fsx, line 3"
                ] do
                let code, _, errors = tool [ "run"; save scratch "broken.fsx" text ]
                Expect.equal code 2 "bad input"
                Expect.stringContains errors place "the place"
                Expect.isNotMatch errors "   at |Exception" "no trace"
        }

        test "plain dotnet fsi takes the same flags and gives the same exit codes" {
            use scratch = new Scratch()

            let references = [
                for name in [ "Ual.Engine"; "Ual.Dsl"; "MathNet.Numerics"; "OxyPlot" ] ->
                    $"#r @\"{Path.Combine(AppContext.BaseDirectory, name)}.dll\"\n"
            ]

            let study =
                "open Ual\n[ 0.5; 0.0 ]\n|> Study.sweep \"bars\" (fun phi ->\n    if phi = 0.0 then failwith \"no bar\"\n    Paper.bar (phi = phi))\n|> Study.run"

            let script = save scratch "plain.fsx" (String.concat "" references + study)
            let code, output, errors = Commands.run (Programs.dotnet ()) [ "fsi"; script; "--out"; scratch.File "out" ]
            Expect.equal (code, errors) (3, "") "a case failed"
            Expect.stringContains output "no bar (plain.fsx, line 8)" "where it threw"
            Expect.hasLength (timelessTable (scratch.File "out")) 3 "a heading and two rows"
        }

        test "after kill -9 and SIGTERM the same command carries on to the results of an undisturbed run" {
            use scratch = new Scratch()
            let script, out = save scratch "slow.fsx" slowBarsScript, scratch.File "out"

            use killed = startUntil 1 script out
            killed.Kill()
            killed.WaitForExit()

            use terminated = startUntil ((filesNamed "result.json" out).Length + 1) script out
            signal "TERM" terminated
            terminated.WaitForExit()
            Expect.equal terminated.ExitCode 130 "interrupted"

            let finished = (filesNamed "result.json" out).Length
            Expect.isLessThan finished 7 "both runs were cut short"
            toolOutput [ "run"; script; "--out"; out ] |> expectSolved (7 - finished)
            expectSameResults out slowBars.Value
        }

        test "when files cannot grow the run says so, and the next one carries on" {
            use scratch = new Scratch()
            let script, out = save scratch "slow.fsx" slowBarsScript, scratch.File "out"

            // A limit on file size fails writes as a full disk does. The runtime's double mapping would meet it first.
            let limited = "trap '' XFSZ; ulimit -f 100; DOTNET_EnableWriteXorExecute=0 exec \"$@\""
            let command = [ Programs.dotnet (); toolPath; "run"; script; "--out"; out ]
            let code, _, errors = Commands.run (Commands.onPath [ "sh" ]) ([ "-c"; limited; "sh" ] @ command)
            Expect.equal code 3 errors
            Expect.stringContains errors "disk is full" "the cause"
            toolOutput [ "run"; script; "--out"; out ] |> ignore
            expectSameResults out slowBars.Value
        }
    ]
