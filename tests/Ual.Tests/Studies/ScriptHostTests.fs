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

/// What a script needs to run under plain `dotnet fsi`, in four lines.
let private references =
    String.concat "" [
        for name in [ "Ual.Engine"; "Ual.Dsl"; "MathNet.Numerics"; "OxyPlot" ] ->
            $"#r @\"{Path.Combine(Path.GetDirectoryName toolPath, name)}.dll\"\n"
    ]

let private partlySolved =
    """open Ual
let bars name phis = phis |> Study.sweep name (fun phi -> Paper.bar (elements = 11, phi = phi)) |> Study.run
let first = bars "first" [ 0.5; 0.6; -1.0 ]
printfn "%O" first
try ignore first.Cases with error -> printfn "caught: %s" error.Message
let second = bars "second" [ 0.7; 0.8 ]
let read () = first.Cases.Head.PeakForce
try
    match Script.arguments().Head with
    | "plainly" -> read () |> ignore
    | "parallel" -> Array.Parallel.init 4 (fun _ -> read ()) |> ignore
    | "thread" ->
        let thread = System.Threading.Thread(read >> ignore)
        thread.Start()
        thread.Join()
    | "define" -> [ () ] |> Study.sweep "third" (fun () -> Paper.bar (phi = read () / 3.0)) |> Study.run |> ignore
    | _ -> [ () ] |> Study.sweep "third" (fun () -> Paper.bar (phi = 0.5)) |> Study.derive "x" (fun _ -> read ()) |> Study.run |> ignore
finally
    printfn "tidied up"
printfn "went on"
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

        test "a flag after -- is the script's own, though its text never names it" {
            use scratch = new Scratch()
            let script = save scratch "own.fsx" "printfn \"%b\" (Script.flag (\"qui\" + \"ck\"))"
            Expect.equal ((toolOutput [ "run"; script; "--"; "--quick" ]).Trim()) "true" "the flag"
        }

        test "plain dotnet fsi takes the same flags and gives the same exit codes" {
            use scratch = new Scratch()

            let study =
                "open Ual\n[ 0.5; 0.0 ]\n|> Study.sweep \"bars\" (fun phi ->\n    if phi = 0.0 then failwith \"no bar\"\n    Paper.bar (phi = phi))\n|> Study.run"

            let script = save scratch "plain.fsx" (references + study)
            let code, output, errors = Commands.run (Programs.dotnet ()) [ "fsi"; script; "--out"; scratch.File "out" ]
            Expect.equal (code, errors) (3, "") "a case failed"
            Expect.stringContains output "no bar (plain.fsx, line 8)" "where it threw"
            Expect.hasLength (timelessTable (scratch.File "out")) 3 "a heading and two rows"
        }

        // The first share holds the case that fails.
        for host, reading, flags, expected in
            [
                "ual", "plainly", [ "--shard"; "1/2" ], 3
                "fsi", "plainly", [ "--shard"; "1/2" ], 3
                "fsi", "parallel", [ "--list" ], 0
                "fsi", "thread", [ "--shard"; "2/2" ], 0
                "ual", "define", [ "--filter"; "value<0.55,value>0" ], 0
                "ual", "derive", [ "--shard"; "1/2" ], 3
            ] do
            test $"reading postponed results unwinds a script, which ends quietly: {host}, {reading}" {
                use scratch = new Scratch()
                let script = save scratch "partly.fsx" ((if host = "fsi" then references else "") + partlySolved)
                let start = if host = "fsi" then [ "fsi" ] else [ toolPath; "run" ]

                let code, output, errors =
                    Commands.run (Programs.dotnet ()) (start @ [ script; reading; "--out"; scratch.File "out" ] @ flags)

                Expect.equal (code, errors) (expected, "") "the exit code is that of the cases"
                Expect.isMatch output @"(?s)first \(3 cases\).*caught: The study 'first'.*second: 2 cases" "it went on"

                Expect.isNotMatch
                    output
                    "went on|warning: no 'x'|third: 1 failed"
                    "nothing is made of a part of the results"

                Expect.equal (output.Contains "tidied up") (reading <> "thread") "the reader's finally blocks run"
            }

        test
            "under plain dotnet fsi, data read before the first study is kept, and later data is found beside the script" {
            use scratch = new Scratch()
            let early = save scratch "early.csv" "phi\n0.5\n"
            save scratch "late.csv" "phi\n0.8\n" |> ignore

            let text =
                $"""open Ual
let run name path =
    Grid.csv<{{| phi: float |}}> path |> Study.sweep name (fun c -> Paper.bar (elements = 11, phi = c.phi)) |> Study.run
run "early" @"{early}"
run "late" "late.csv"
"""

            let script = save scratch "data.fsx" (references + text)
            Commands.succeed (Programs.dotnet ()) [ "fsi"; script; "--out"; scratch.File "out" ] |> ignore
            let kept = filesNamed "*.csv" (scratch.File "out/source") |> Array.map Path.GetFileName
            Expect.equal (Array.sort kept) [| "early.csv"; "late.csv" |] "the frozen data"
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
