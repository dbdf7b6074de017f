module Ual.Tests.SolveTests

open System
open System.Diagnostics
open System.IO
open System.Text.Json
open System.Threading
open Expecto
open Ual.Tests.UalTool

let private result (folder: string) =
    JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "result.json"))).RootElement

let private expectSameFiles (names: string list) (first: string) (second: string) =
    for name in names do
        Expect.isTrue
            (File.ReadAllBytes(Path.Combine(first, name)) = File.ReadAllBytes(Path.Combine(second, name)))
            name

let private solving =
    testList "solving" [
        test "fills a folder whose case.json alone repeats the run" {
            use scratch = new Scratch()
            let first, second = scratch.File "é first", scratch.File "second"

            output 0 [ "solve"; plate scratch 6; "--out"; first; "--solver"; "auto" ]
            |> expectAll [ "eq_strain_type is not given"; "increment 1:"; "complete"; "[coarse_mesh]" ]

            output 0 [ "solve"; Path.Combine(first, "case.json"); $"--out={second}"; "--threads"; "1" ] |> ignore

            expectSameFiles
                [ "path.csv"; "case.json"; "mesh.json"; "fields.pvd"; "curve.svg"; "damage.svg" ]
                first
                second

            Expect.equal ((result first).GetProperty("status").GetString()) "complete" "status"

            Expect.equal
                (fst (Array.last (Polylines.readCurve (Path.Combine(first, "path.csv")))))
                0.01
                "it lands on the target"

            for key in
                [
                    "format"
                    "increments"
                    "iterations"
                    "factorizations"
                    "seconds"
                    "peak_force"
                    "dissipation"
                    "energy_error"
                ] do
                Expect.isGreaterThan ((result first).GetProperty(key).GetDouble()) 0.0 key
        }

        test "writes the same bytes in a German and a Turkish locale" {
            use scratch = new Scratch()

            for locale in [ "C"; "de_DE.UTF-8"; "tr_TR.UTF-8" ] do
                start [ "LC_ALL", locale ] [
                    "solve"
                    plate scratch 4
                    "--out"
                    scratch.File locale
                    "--fields"
                    "LAST"
                ]
                |> finish 0
                |> ignore

                let names =
                    [ for file in Directory.GetFiles(scratch.File "C") -> Path.GetFileName file ]
                    |> List.except [ "result.json" ]

                expectSameFiles names (scratch.File "C") (scratch.File locale)

                Expect.equal
                    (string ((result (scratch.File locale)).GetProperty "case"))
                    (string ((result (scratch.File "C")).GetProperty "case"))
                    "hash"
        }

        test "shows live progress on a terminal, and plain lines elsewhere" {
            use scratch = new Scratch()
            let terminal = "import os, pty, sys; os.environ['TERM'] = 'xterm'; pty.spawn(sys.argv[1:])"
            let solve folder = [ "solve"; plate scratch 4; "--out"; scratch.File folder ]

            let live =
                Commands.succeed (Commands.onPath [ "python3" ]) ([ "-c"; terminal; "dotnet"; toolPath ] @ solve "live")

            expectAll [ "00:00:0"; "complete" ] live
            Expect.isFalse ((output 0 (solve "plain")).Contains '\u001b') "no escape codes in a log"
        }

        test "exits with 3 and keeps the curve when the solver stops early" {
            use scratch = new Scratch()
            let local = AuthorsFiles.parameters.Replace("SolverID:   2", "SolverID: 1").Replace("10000", "100000")

            output 3 [
                "solve"
                AuthorsFiles.write scratch.Path local (AuthorsFiles.mesh 10)
                "--out"
                scratch.File "out"
                "--solver"
                "nr"
            ]
            |> ignore

            Expect.notEqual ((result (scratch.File "out")).GetProperty("status").GetString()) "complete" "status"
            Expect.isGreaterThan (Polylines.readCurve (scratch.File "out/path.csv")).Length 2 "rows"
        }

        test "leaves other people's files and other cases alone" {
            use scratch = new Scratch()
            let case, folder = plate scratch 3, scratch.File "out"
            errors 2 [ "solve"; case; "--out"; scratch.Path; "--force" ] |> expectAll [ "holds something else" ]
            Expect.hasLength (Directory.GetFileSystemEntries scratch.Path) 2 "nothing was added"
            output 0 [ "solve"; case; "--out"; folder ] |> ignore

            errors 2 [ "solve"; case; "--out"; folder; "--solver"; "auto" ]
            |> expectAll [ "a different case"; "--force" ]

            errors 2 [ "solve"; folder; "--out"; folder; "--solver"; "auto"; "--force" ]
            |> expectAll [ "would overwrite" ]

            output 0 [ "solve"; case; "--out"; folder ] |> expectAll [ "held this run already" ]
            output 0 [ "solve"; case; "--out"; folder; "--solver"; "auto"; "--force" ] |> ignore
            expectAll [ "\"auto\"" ] (File.ReadAllText(Path.Combine(folder, "case.json")))
        }
    ]

let private refusing =
    testList "refusing" [
        test "bad input exits with 2 and writes nothing" {
            use scratch = new Scratch()
            use other = new Scratch()

            let bad =
                AuthorsFiles.write
                    other.Path
                    (AuthorsFiles.parameters.Replace("ratio: 0.2", "ratio: 0.7"))
                    (AuthorsFiles.mesh 2)

            let solve (extra: string list) = "solve" :: bad :: "--out" :: scratch.File "out" :: extra

            for arguments, parts in
                [
                    solve [], [ "plate_parameters.txt, line 18"; "'0.7'"; "below 0.5" ]
                    solve [ "--solver"; "best" ], [ "'best'"; "ual-pnc" ]
                    solve [ "--fields"; "0" ], [ "none, last, key, all" ]
                    solve [ "--threads"; "0" ], [ "--threads" ]
                    solve [ "--thread" ], [ "'--thread'"; "ual solve --help" ]
                    [ "solve"; bad ], [ "--out" ]
                    [ "solve"; other.File "plate_mesh.txt"; "--out"; scratch.File "out" ], [ "only a mesh" ]
                    [ "solve"; plate scratch 2; "--out"; Path.Combine(bad, "out") ], [ "Cannot write" ]
                    [ "slove" ], [ "Did you mean 'solve'?" ]
                    [], [ "USAGE" ]
                ] do
                errors 2 arguments |> expectAll parts

            Expect.isFalse (Directory.Exists(scratch.File "out")) "no folder"
        }

        for megabytes in [ 16; 128 ] do
            test $"a problem that cannot fit in {megabytes} MB is refused" {
                use scratch = new Scratch()
                let cap = [ "DOTNET_GCHeapHardLimit", (megabytes <<< 20).ToString "x" ]

                start cap [ "solve"; plate scratch 200; "--out"; scratch.File "out" ]
                |> finish 2
                |> snd
                |> expectAll [ "memory" ]

                Expect.isFalse (Directory.Exists(scratch.File "out")) "no folder"
            }

        test "help lists each command, each has help of its own, and the version is the package's" {
            let help = output 0 [ "--help" ]

            for command in [ "new"; "run"; "solve"; "check"; "status"; "verify" ] do
                expectAll [ $"    {command} " ] help
                output 0 [ command; "--help" ] |> expectAll [ $"ual {command}" ]

            let version =
                Xml.Linq.XDocument.Load(Path.Combine(repository, "Directory.Build.props")).Descendants "Version"
                |> Seq.head

            Expect.equal ((output 0 [ "--version" ]).Trim()) $"ual {version.Value}" "version"
        }

        test "plain command lines are read as Argu reads them, and others are left to it" {
            let every = "--force a --threads 2 --out b --solver fal --accuracy 0.1 --fields 3 --time-limit 9".Split ' '

            Expect.equal
                (Ual.Cli.SolveWords.plain every |> Option.map List.sort)
                (Some(List.sort (Ual.Cli.SolveWords.byArgu every)))
                "the same"

            for line in
                [
                    "a"
                    "a b --out c"
                    "a --out b --out c"
                    "a --out --force"
                    "a --out=b"
                    "a --out b --help"
                    "a --out b --threads"
                ] do
                Expect.isNone (Ual.Cli.SolveWords.plain (line.Split ' ')) line
        }

        test "the arguments' structure passes the check that the tool skips" {
            Expect.isNonEmpty
                (Argu.ArgumentParser.Create<Ual.Cli.SolveArgument>(checkStructure = true).GetArgumentCases())
                "solve"

            Expect.isNonEmpty
                (Argu.ArgumentParser.Create<Ual.Cli.CheckArgument>(checkStructure = true).GetArgumentCases())
                "check"
        }
    ]

let private signal (name: string) (child: Process) =
    Commands.succeed (Commands.onPath [ "sh" ]) [ "-c"; $"kill -{name} {child.Id}" ] |> ignore

let private waitUntil (child: Process) (condition: unit -> bool) =
    while not (condition ()) do
        Expect.isFalse child.HasExited "the run is still going"
        Thread.Sleep 2

let private surviving =
    test "carries on to the same curve after SIGTERM, Ctrl-C, kill -9 and a time limit" {
        use scratch = new Scratch()

        let case =
            AuthorsFiles.write
                scratch.Path
                (AuthorsFiles.parameters + "ArcLength_upper_limit: 2e-5")
                (AuthorsFiles.mesh 16)

        let folder, whole = scratch.File "out", scratch.File "whole"
        let arguments = [ "solve"; case; "--out"; folder; "--threads"; "1" ]
        let path = FileInfo(Path.Combine(folder, "path.csv"))

        let length () =
            path.Refresh()
            if path.Exists then path.Length else 0L

        let startAndWatch () =
            let before, child = length (), start [] arguments
            waitUntil child (fun () -> length () > before + 1000L)
            child

        // A shell that starts the tests in the background makes them, and so the tool, ignore Ctrl-C.
        let ignoresCtrlC =
            Commands.run (Commands.onPath [ "sh" ]) [ "-c"; "kill -INT $$" ] |> fun (code, _, _) -> code = 0

        for name in [ "TERM"; (if ignoresCtrlC then "TERM" else "INT") ] do
            let child = startAndWatch ()
            signal name child
            finish 130 child |> fst |> expectAll [ "the same command carries on" ]

        // Frozen for longer than the time between checkpoints, it writes one at its next step.
        let child, checkpoint = startAndWatch (), Path.Combine(folder, "checkpoint.bin")
        let written = File.GetLastWriteTimeUtc checkpoint
        signal "STOP" child
        Thread.Sleep 2100
        signal "CONT" child
        waitUntil child (fun () -> File.GetLastWriteTimeUtc checkpoint > written)
        child.Kill()
        finish 137 child |> ignore

        output 3 (arguments @ [ "--time-limit"; "0.02" ]) |> expectAll [ "time_limit" ]
        Expect.isFalse (File.Exists(Path.Combine(folder, "result.json"))) "not finished"
        output 0 arguments |> expectAll [ "Resumed from the checkpoint" ]
        output 0 [ "solve"; case; "--out"; whole ] |> ignore
        let names (place: string) = [ for file in Directory.GetFiles place -> Path.GetFileName file ] |> List.sort
        Expect.equal (names folder) (names whole) "no leftovers"
        expectSameFiles (names whole |> List.except [ "result.json" ]) folder whole
    }

[<Tests>]
let tests = testList "ual solve" [ solving; refusing; surviving ]
