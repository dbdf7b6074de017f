module Ual.Tests.SlurmTests

open System
open System.IO
open Expecto
open Ual
open Ual.Tests.Sweeps

/// Jobs go only to the private Slurm of .ci/slurm, whose arrays have at most three tasks.
let private requireTestCluster () =
    let configuration = Environment.GetEnvironmentVariable "UAL_TEST_SLURM"

    if isNull configuration || configuration <> Environment.GetEnvironmentVariable "SLURM_CONF" then
        skiptest "there is no test cluster; run the tests under .ci/slurm"

let private queued (job: string) (format: string) =
    Commands.succeed "squeue" [ "--noheader"; "--array"; $"--jobs={job}"; $"--format={format}" ] |> _.Trim()

[<Tests>]
let tests =
    testList "Slurm" [
        test "a study on Slurm, with one task killed, gives the results of an undisturbed run" {
            requireTestCluster ()
            use scratch = new Scratch()
            let script, out = scratch.File "slow.fsx", scratch.File "it's 100%a $HOME é"
            let setUp = scratch.File "set-up"
            let submit flags = toolOutput ([ "run"; script; "--out"; out; "--slurm" ] @ flags)
            File.WriteAllText(script, slowBarsScript)

            let first =
                submit [
                    "--sbatch=--hold"
                    "--sbatch"
                    "--comment=a b --time 10"
                    "--max-running"
                    "1"
                    "--setup"
                    $"touch '{setUp}'"
                ]

            let job =
                Text.RegularExpressions.Regex
                    .Match(first, @"Submitted 7 cases as job (\d+), in 3 tasks")
                    .Groups[1].Value

            Expect.isNotEmpty job first
            Expect.equal (queued job "%k %l") "a b 10:00\na b 10:00\na b 10:00" "sbatch's options pass through"
            Expect.stringContains (Commands.succeed "scontrol" [ "show"; "job"; job ]) "ArrayTaskThrottle=1" "the cap"
            Expect.stringContains (toolOutput [ "status"; out ]) "7 queued" "the status"
            Expect.isFalse ((submit []).Contains "Submitted") "what is queued is not submitted again"

            File.WriteAllText(script, "this is no longer a script")
            Commands.succeed "scontrol" [ "release"; job ] |> ignore
            waitUntil "a task is solving" (fun () -> (filesNamed "path.csv" out).Length > 0)
            Commands.succeed "scancel" [ "--full"; "--signal=KILL"; $"{job}_0" ] |> ignore
            waitUntil "the other tasks end" (fun () -> queued job "%i" = "")

            let missing = 7 - (filesNamed "result.json" out).Length
            Expect.isTrue (missing >= 1 && missing <= 3) $"only cases of the killed task are missing, not {missing}"
            Expect.isTrue (File.Exists setUp) "the set-up line ran"
            Expect.hasLength (filesNamed "task-*.log" out) 3 "a log for each task"

            File.WriteAllText(script, slowBarsScript)
            Expect.stringContains (submit [ "--wait" ]) $"Submitted {missing} case" "only what is missing"
            expectSameResults out slowBars.Value
        }

        test "an adaptive case on Slurm gives the results that it gives here" {
            requireTestCluster ()
            use scratch = new Scratch()
            let script = scratch.File "bar.fsx"

            File.WriteAllText(
                script,
                "Paper.bar (elements = 11, lc = 5.0) |> adaptive () |> Study.solve \"bar\" |> ignore"
            )

            toolOutput [ "run"; script; "--out"; scratch.File "here" ] |> ignore
            toolOutput [ "run"; script; "--out"; scratch.File "there"; "--slurm"; "--wait" ] |> ignore
            Expect.stringContains (Array.head (timelessTable (scratch.File "there"))) "mesh_error" "it was refined"
            expectSameResults (scratch.File "there") (scratch.File "here")
        }

        test "bundles hold every case once, in no more tasks than the limit" {
            let jobs = Array.init 2500 (fun i -> { Hash = string i; Label = ""; Cause = Cause.New; Bytes = 0L })
            let tasks = Slurm.bundle 1000 jobs
            Expect.equal (tasks.Length, tasks |> List.map List.length |> List.distinct) (1000, [ 3; 2 ]) "even bundles"
            Expect.equal (set (List.concat tasks)) (set jobs) "the cases"
        }
    ]
