module Ual.Tests.RunningTests

open System
open System.IO
open System.Threading
open Expecto
open Ual
open Ual.Tests.Sweeps

let private four = bars [ 0.5; 0.6; 0.7; 0.8 ]

let private solvedPhis (ran: Ran<Weakness>) = [ for case in Results.complete ran.Results -> case.Case.phi ]

let private stopping =
    Study.sweep "stops" (fun steps -> Paper.bar (elements = 11) |> stopAt (increments = steps)) [ 3; 100_000 ]

/// The most threads and bytes that were in use at once when six cases shared four cores and 100 bytes.
let private mostAtOnce bytes =
    let resources, gate = Resources(4, 100L), obj ()
    let now, most = ref (0, 0L), ref (0, 0L)

    let add threads bytes =
        lock gate (fun () ->
            now.Value <- fst now.Value + threads, snd now.Value + bytes
            most.Value <- max (fst most.Value) (fst now.Value), max (snd most.Value) (snd now.Value))

    let hold threads =
        add threads bytes
        Thread.Sleep 20
        add -threads -bytes

    Threads.run 6 CancellationToken.None (fun _ -> resources.Use(bytes, 6, hold))
    most.Value

[<Tests>]
let tests =
    testList "Running studies" [
        test "a case that throws or has mistakes is a row with its reason, and the rest go on" {
            use scratch = new Scratch()
            let define case = if case.phi = 0.6 then failwith "no such concrete" else weakBar case
            let ran = weaknesses [ 0.5; 0.6; -1.0; 0.8 ] |> Study.sweep "bars" define |> runIn scratch.Path []

            Expect.equal
                [ for case in ran.Results -> case.Reason ]
                [ "load_factor"; "error"; "bad_input"; "load_factor" ]
                "the reasons"

            Expect.stringContains (File.ReadAllText(scratch.File "results.csv")) "no such concrete" "the table"
            Expect.equal ran.Code 3 "stopped before the end"
        }

        test "a study with nothing but mistakes is bad input" {
            use scratch = new Scratch()
            Expect.equal (bars [ -1.0 ] |> runIn scratch.Path []).Code 2 "the exit code"
            expectRefusal "has no cases" (fun () -> bars [] |> runIn scratch.Path [])
        }

        test "a stopped case keeps its curve, stays cached until --retry-failed, and may be expected" {
            use scratch = new Scratch()
            let first = stopping |> runIn scratch.Path []
            Expect.equal (statuses first.Results, first.Code) ([ Status.Stopped; Status.Complete ], 3) "the first run"
            Expect.hasLength first.Results.Cases.Head.Curve.Points 4 "the unloaded state and three steps"
            let expected = stopping |> Study.expectStops |> runIn scratch.Path []
            expectSolved 0 expected.Printed
            Expect.equal expected.Code 0 "stops are expected"
            (stopping |> runIn scratch.Path [ "--retry-failed" ]).Printed |> expectSolved 1
            (stopping |> runIn scratch.Path [ "--force" ]).Printed |> expectSolved 2
        }

        test "an error met while solving is remembered until --retry-failed" {
            use scratch = new Scratch()
            let case = (bars [ 0.5 ] |> runIn scratch.Path []).Results.Cases.Head
            let store = CaseStore scratch.Path
            store.Reopen(case.Hash, false)
            store.RecordFailure(case.Hash, Outcomes.ofException (DivideByZeroException "no pivot"))
            let failed = (bars [ 0.5 ] |> runIn scratch.Path []).Results.Cases.Head
            Expect.equal (failed.Status, failed.Message) (Status.Failed, "no pivot") "the row"
            Expect.isNonEmpty failed.Curve.Points "its curve"
            let retried = bars [ 0.5 ] |> runIn scratch.Path [ "--retry-failed" ]
            Expect.equal (statuses retried.Results) [ Status.Complete ] "tried again"
        }

        test "a case out of time is no result, and carries on to the curve of an undisturbed run" {
            use scratch = new Scratch()

            let slow =
                Study.sweep "slow" (fun () -> Paper.bar (lc = 5.0) |> solvedBy (Solver.ual (maxArcLength = 2e-5))) [
                    ()
                ]

            let paused = slow |> runIn (scratch.File "paused") [ "--time-limit"; "0.005" ]
            Expect.equal (paused.Results.Cases.Head.Reason, paused.Code) ("time_limit", 3) "it ran out of time"
            Expect.isEmpty (filesNamed "result.json" scratch.Path) "no result"
            Expect.hasLength (filesNamed "checkpoint.bin" scratch.Path) 1 "a checkpoint"
            (slow |> runIn (scratch.File "paused") []).Printed |> expectSolved 1
            slow |> runIn (scratch.File "whole") [] |> ignore
            expectSameResults (scratch.File "paused") (scratch.File "whole")
        }

        test "--list prints the grid and writes nothing" {
            use scratch = new Scratch()
            let ran = four |> runIn (scratch.File "out") [ "--list"; "--filter"; "phi>=0.7" ]

            Expect.isMatch
                ran.Printed
                @"case +phi +elements +hash +state\s+3 +0\.7 +11 +\w{16} +new\s+4 +0\.8"
                "the rows"

            Expect.isEmpty (Directory.GetFileSystemEntries scratch.Path) "no folder"
        }

        test "--filter picks cases, and the table keeps those solved before" {
            use scratch = new Scratch()
            let first = four |> runIn scratch.Path [ "--filter=phi=0.5,phi=7e-1,elements<12" ]
            Expect.equal (solvedPhis first, first.Code) ([ 0.5; 0.7 ], 0) "alternatives on one column"

            Expect.equal
                (solvedPhis (four |> runIn scratch.Path [ "--filter"; "phi > 0.7" ]))
                [ 0.5; 0.7; 0.8 ]
                "one more"
        }

        test "shards cover the grid once" {
            use scratch = new Scratch()

            for shard, count in [ "1/3", 2; "2/3", 1; "3/3", 1 ] do
                (four |> runIn scratch.Path [ "--shard"; shard ]).Printed |> expectSolved count

            (four |> runIn scratch.Path []).Printed |> expectSolved 0
        }

        test "asking for more fields solves again, and asking for fewer does not" {
            use scratch = new Scratch()
            let run fields = bars [ 0.5 ] |> runIn scratch.Path [ "--fields"; fields ]
            Expect.isEmpty (run "none").Results.Cases.Head.SavedIncrements "none"
            let all = (run "all").Results.Cases.Head
            Expect.equal all.SavedIncrements [ 0 .. all.Summary.Value.Increments ] "all"
            expectSolved 0 (run "last").Printed
        }

        test "bad flags are refused with their value" {
            for words, message in
                [
                    [ "--jobs"; "0" ], "--jobs must be at least 1"
                    [ "--jobs"; "many" ], "many"
                    [ "--shard"; "3/2" ], "'3/2'"
                    [ "--time-limit"; "soon" ], "'soon'"
                    [ "--fields"; "some" ], "'some'"
                    [ "--filter"; "phi" ], "'phi'"
                    [ "--wait" ], "need --slurm"
                    [ "--slurm"; "--sbatch=--array=1-5" ], "--max-tasks"
                ] do
                expectRefusal message (fun () -> Flags.parse words)

            expectRefusal "Did you mean '--jobs'" (fun () -> Flags.parse [ "--job"; "2" ] |> Flags.checkOwn [])
        }

        test "a script has its own flags, options and arguments" {
            let words = [ "beam.csv"; "--jobs"; "1"; "--"; "--quick"; "--depth=50" ]

            let own =
                Script.within words (fun () ->
                    Script.flag "quick", Script.flag "slow", Script.option "depth", Script.arguments ())

            Expect.equal own (true, false, Some "50", [ "beam.csv" ]) "what is left for the script"
        }

        test "cases never hold more cores or memory than there is, and a large one gets the idle cores" {
            Expect.isLessThanOrEqual (fst (mostAtOnce 1L)) 4 "small cases"
            Expect.isLessThanOrEqual (snd (mostAtOnce 40L)) 80L "two fit"
            Expect.equal (mostAtOnce 150L) (4, 150L) "one too large to share runs alone"
        }

        test "trials are cached, quiet and leave the exit code alone" {
            use scratch = new Scratch()
            use output = new StringWriter()
            let session = Sessions.ofWords [ "--out"; scratch.Path ] output
            let batch phis = Ambient.within session (fun () -> Study.trials weakBar (weaknesses phis))
            let first, second = batch [ 0.5; -1.0 ], batch [ 0.6; 0.5 ]
            Expect.equal (first |> List.map _.Status) [ Status.Complete; Status.Failed ] "a failure is a row"
            Expect.equal second[1].Summary.Value.Seconds first[0].Summary.Value.Seconds "the same run"
            Expect.floatClose Accuracy.medium second[0].PeakForce 1.8 "3 phi"
            Expect.equal (output.ToString(), session.ExitCode) ("", 0) "no trace"
        }
    ]
