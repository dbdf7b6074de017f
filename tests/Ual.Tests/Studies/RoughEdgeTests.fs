/// Odd paths, bare compute nodes, a moody Slurm, sizes beyond reach and damaged files.
module Ual.Tests.RoughEdgeTests

open System
open System.Diagnostics
open System.IO
open Expecto
open Ual
open Ual.Tests.Sweeps

let private oneBar = "Paper.bar (elements = 11) |> Study.solve \"bar\" |> ignore\n"

let private save (scratch: Scratch) (name: string) (text: string) =
    Output.save (scratch.File name) text
    scratch.File name

/// A program of our own in the scratch folder, which `variables` puts first on the PATH.
let private mock (scratch: Scratch) (name: string) (body: string) =
    Commands.onPath [ "sh" ] |> ignore

    File.SetUnixFileMode(
        save scratch $"bin/{name}" $"#!/bin/sh\ncd '{scratch.Path}'\n{body}\n",
        UnixFileMode.UserRead ||| UnixFileMode.UserExecute
    )

let private start (scratch: Scratch) (variables: (string * string) list) (script: string) (words: string list) =
    let path = scratch.File "bin" + string Path.PathSeparator + Environment.GetEnvironmentVariable "PATH"
    startToolWith (("PATH", path) :: variables) ([ "run"; script; "--out"; scratch.File "out" ] @ words)

let private run scratch variables script words = start scratch variables script words |> outcomeOf

/// Keeps the job's script in `queued`, and then does as told.
let private mockSlurm scratch (answer: string) =
    mock scratch "scontrol" "exit 1"
    mock scratch "sbatch" ("for last; do :; done; echo \"$last\" >>queued\n" + answer)

    mock
        scratch
        "squeue"
        """[ -z "$SQUEUE_PARTITION" ] && [ -e queued ] || exit 0
case "$*" in *%F*) echo "77 $(cat queued)" ;; *) echo "77_0 $(cat queued)" ;; esac"""

[<Tests>]
let tests =
    testList "rough edges" [
        for host in [ []; [ "UAL_FSI", "1" ] ] do
            test $"a script runs from a path with a comma and a semicolon, and with no home: {host}" {
                use scratch = new Scratch()
                save scratch "a, b; c=d/part.fsx" "let folder = $\"{__SOURCE_DIRECTORY__}\"" |> ignore

                let script =
                    save
                        scratch
                        "a, b; c=d/x,y.fsx"
                        ("#r \"nuget: Ual\"\n#load \"part.fsx\"\nprintfn \"%s\" Part.folder\n" + oneBar)

                let homeless = [ "HOME", Path.Combine(script, "home"); "DOTNET_CLI_HOME", null; "XDG_CACHE_HOME", null ]
                let code, output, errors = run scratch (homeless @ host) script []
                Expect.equal code 0 errors
                Expect.stringStarts output (scratch.File "a, b; c=d") "its folder"
            }

        test "a study runs without cultures, as on a node that has no libicu" {
            use scratch = new Scratch()

            let code, output, errors =
                run scratch [ "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT", "1" ] (save scratch "bar.fsx" oneBar) []

            Expect.equal (code, output.Contains "1 complete") (0, true) errors
        }

        test "options that the user has saved in gmsh do not change a mesh" {
            Commands.onPath [ "gmsh" ] |> ignore
            use scratch = new Scratch()

            let script =
                save
                    scratch
                    "mesh.fsx"
                    "printfn \"%d\" ((circle ((0.0, 0.0), 5.0) |> meshedWith Tri3 2.0).ToMesh()).NodeCount"

            save scratch ".gmsh-options" "Mesh.ElementOrder = 2;\nMesh.MeshSizeFactor = 0.3;\n" |> ignore
            let _, output, _ = run scratch [ "GMSH_HOME", scratch.Path ] script []
            Expect.isLessThan (int output) 80 "nodes"
        }

        for name, answer in
            [
                "answers", "echo 77"
                "is quiet", "exit 0"
                "times out", "echo 'Socket timed out on send/recv operation' >&2; exit 1"
            ] do
            test
                $"when sbatch {name}, its job keeps its folder and is not submitted again, whatever SQUEUE_ variables say" {
                use scratch = new Scratch()
                mockSlurm scratch answer

                let submit () =
                    run scratch [ "SQUEUE_PARTITION", "other" ] (save scratch "bar.fsx" oneBar) [ "--slurm" ]

                let (code, first, errors), (_, second, _) = submit (), submit ()

                Expect.equal
                    (code, first.Contains "as job 77", second.Contains "still has 1 case")
                    (0, true, true)
                    errors

                Expect.isTrue
                    (File.Exists(Array.exactlyOne (File.ReadAllLines(scratch.File "queued"))))
                    "one job, with its script"
            }

        test "--wait outlasts a time-out of squeue" {
            use scratch = new Scratch()
            mockSlurm scratch "echo 77"

            mock
                scratch
                "squeue"
                "[ -e asked ] && exec sh \"$(cat queued)\" >log; touch asked; echo 'Socket timed out' >&2; exit 1"

            let code, output, errors =
                run scratch [ "SLURM_ARRAY_TASK_ID", "0" ] (save scratch "bar.fsx" oneBar) [ "--slurm"; "--wait" ]

            Expect.equal (code, output.Contains "1 complete") (0, true) errors
        }

        test "a mesh or a grid beyond any memory is refused before it is made" {
            let square = rectangle (100.0, 100.0)

            for body in
                [
                    square |> meshed 0.015
                    square |> unstructured |> meshedWith Tri6 0.033
                    cuboid (1.0, 1.0, 1.0) |> meshed 0.003
                    square |> meshed 0.5 |> extruded (1.0, 900)
                ] do
                expectRefusal "GB to solve" (fun () ->
                    Ambient.within
                        {
                            new Context() with
                                override _.SolvingMemory = 16e9
                        }
                        body.ToMesh)

            expectRefusal "more than fit" (fun () ->
                Seq.initInfinite id |> Study.sweep "endless" (fun _ -> Paper.bar ()))
        }

        test "SIGTERM ends meshing, and gmsh with it" {
            use scratch = new Scratch()
            mock scratch "gmsh" "echo $$ >pid.tmp; mv pid.tmp pid; exec sleep 600"

            let text =
                "planeStress (circle ((0.0, 0.0), 5.0) |> meshed 2.0) (elastic 1.0) [] |> Study.solve \"disc\" |> ignore"

            let child = start scratch [ "UAL_GMSH", scratch.File "bin/gmsh" ] (save scratch "disc.fsx" text) []
            waitUntil "gmsh runs" (fun () -> child.HasExited || File.Exists(scratch.File "pid"))
            use gmsh = Process.GetProcessById(int (File.ReadAllText(scratch.File "pid")))
            Commands.succeed "sh" [ "-c"; $"kill -TERM {child.Id}" ] |> ignore
            let code, _, errors = outcomeOf child
            Expect.equal (code, gmsh.WaitForExit(TimeSpan.FromMinutes 1.0)) (130, true) errors
        }

        test "a path.csv that was cut short is solved again, and a case.json is written again" {
            use scratch = new Scratch()
            let cut (file: string) = File.WriteAllText(file, File.ReadAllText(file).Substring(0, 400))
            let study = bars [ 0.5 ] |> Study.derive "cracks" (fun result -> float result.Cracks.Length)
            let folder = (runIn scratch.Path [] study).Results.Cases.Head.Folder
            let path, whole = Path.Combine(folder, "path.csv"), File.ReadAllText(Path.Combine(folder, "path.csv"))
            cut path
            toolOutput [ "solve"; folder; "--out"; folder ] |> ignore
            Expect.equal (File.ReadAllText path) whole "the whole path"

            for name in [ "case.json"; "mesh.json" ] do
                File.WriteAllText(Path.Combine(folder, name), "{ \"format\": 1, ")
                File.Delete(Path.Combine(folder, "curve.svg"))
                let again = runIn scratch.Path [] study
                Expect.equal (again.Code, again.Printed.Contains "warning: no") (0, false) again.Printed
        }

        test "a monitor's name that no file can hold fails its case alone" {
            use scratch = new Scratch()
            let define name = Paper.bar (elements = 11) |> also [ monitor name (displacement Ux right) ]
            let ran = [ "gauge"; "bad\u0000name" ] |> Study.sweep "names" define |> runIn scratch.Path []
            Expect.equal (statuses ran.Results) [ Status.Complete; Status.Failed ] "statuses"
            Expect.hasLength (timelessTable scratch.Path) 3 "results.csv"
        }

        test "a LaTeX table has no sign that pdfLaTeX lacks" {
            let text = Table.ofRows [ "−1 ≈ ✓", 1.0 ] |> Table.headed [ "κ₀"; "K [MPa√m]" ] |> Table.latex
            Expect.all text Char.IsAscii "ASCII"
            Expect.stringContains text @"$\kappa$${}_{0}$" "the threshold"
        }
    ]
