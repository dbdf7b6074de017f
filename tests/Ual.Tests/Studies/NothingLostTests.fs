/// Studies that could replace each other, and draws, flags and limits that could go astray.
module Ual.Tests.NothingLostTests

open System
open System.Diagnostics
open System.IO
open System.Threading
open Expecto
open MathNet.Numerics.Distributions
open Ual
open Ual.Tests.Sweeps

let private runFrom (scratch: Scratch) (variables: (string * string) list) (words: string list) =
    let info = ProcessStartInfo(Programs.dotnet (), toolPath :: "run" :: words, WorkingDirectory = scratch.Path)
    info.RedirectStandardOutput <- true
    info.RedirectStandardError <- true
    variables |> List.iter (fun (name, value) -> info.Environment[name] <- value)
    Process.Start info |> outcomeOf

[<Tests>]
let tests =
    testList "nothing is lost" [
        test "two scripts of one name keep a folder each, also after an edit or a move" {
            use scratch = new Scratch()

            let save folder phi =
                Output.save
                    (scratch.File $"{folder}/study.fsx")
                    $"Paper.bar (elements = 11, phi = {phi}) |> Study.solve \"bar\" |> ignore\n"

            let code words = runFrom scratch [] words |> fun (code, _, _) -> code
            let kept folder = File.ReadAllText(scratch.File $"out/{folder}/source/study.fsx")

            for folder, phi in [ "a", 0.5; "b", 0.5; "b", 0.6 ] do
                save folder phi
                Expect.equal (code [ $"{folder}/study.fsx" ]) 0 folder

            Expect.equal (code [ "b/study.fsx"; "--out"; "out/study" ]) 2 "the other's folder is refused"
            Directory.Move(scratch.File "a", scratch.File "c")
            Expect.equal (code [ "c/study.fsx" ]) 0 "moved"

            Expect.equal
                (Directory.GetDirectories(scratch.File "out") |> Array.map Path.GetFileName |> Array.sort)
                [| "b-study"; "study" |]
                "folders"

            Expect.stringContains (kept "study") "0.5" "the first"
            Expect.stringContains (kept "b-study") "0.6" "the second"
        }

        test "the kept copy of an input follows its content, whatever its size and time" {
            use scratch = new Scratch()
            let script, data = { Path = scratch.File "s.fsx"; Bytes = [||] }, scratch.File "data.csv"

            for text in [ "1"; "2" ] do
                File.WriteAllText(data, text)
                File.SetLastWriteTimeUtc(data, DateTime(2020, 1, 1))
                FrozenCopy.write (scratch.File "out") [ script ] [ "data.csv", data ]
                Expect.equal (File.ReadAllText(scratch.File "out/source/data.csv")) text "the copy"
        }

        test "a solve beside its case.json leaves other people's files of its names alone" {
            for name in [ "path.csv"; "result.json"; "fields.pvd"; "fields_000003.vtu"; "checkpoint.bin"; "curve.svg" ] do
                use scratch = new Scratch()
                Engine.Formats.StoredCase(Problem.resolve (Paper.bar (elements = 11)), scratch.Path, null).Write()
                File.WriteAllText(scratch.File name, "mine,1\n")
                let code, _, errors = tool [ "solve"; scratch.File "case.json"; "--out"; scratch.Path; "--force" ]
                Expect.equal (code, File.ReadAllText(scratch.File name)) (2, "mine,1\n") name
                Expect.stringContains errors name "the file is named"
        }

        test "draws follow their distribution at any scale" {
            let median (distribution: IContinuousDistribution) = Draw(fun _ -> 0.5).From distribution

            for distribution, expected in
                [
                    Weibull(30.0, 3e10) :> IContinuousDistribution, 3e10 * log 2.0 ** (1.0 / 30.0)
                    Weibull(40.0, 1e-9), 1e-9 * log 2.0 ** (1.0 / 40.0)
                    Triangular(2.0, 6.0, 2.0), 6.0 - sqrt 8.0
                    Triangular(2.0, 6.0, 6.0), 2.0 + sqrt 8.0
                    Normal(3e10, 1e9), 3e10
                    LogNormal(24.0, 0.1), exp 24.0
                    Beta(0.5, 0.5), 0.5
                    Gamma(1.0, 1e-10), 1e10 * log 2.0
                ] do
                Expect.isLessThan (abs (median distribution / expected - 1.0)) 1e-9 $"{distribution}"

            let broken = {
                new Normal() with
                    override _.ToString() = "Broken"
                interface IUnivariateDistribution with
                    member _.CumulativeDistribution x = if x > -1.0 then nan else 0.0
                    member _.Mean = 0.0
                    member _.Variance = 1.0
                    member _.StdDev = 1.0
                    member _.Entropy = 0.0
                    member _.Skewness = 0.0
                    member _.Median = 0.0
            }

            expectRefusal "cannot evaluate Broken" (fun () -> median broken)
        }

        test "one --sbatch may hold several options" {
            let options given = (Flags.parse [ "--slurm"; $"--sbatch={given}" ]).Slurm.Value.Options

            Expect.equal
                (options "--mem=4G -c4 -p long --comment=a b")
                [ "--mem=4G"; "-c4"; "-p"; "long"; "--comment=a b" ]
                "words"

            expectRefusal "--max-tasks" (fun () -> options "--mem=4G -a1-5")
        }

        test "a list of one point draws no note, and a case's warnings read as a solution's" {
            use scratch = new Scratch()

            Output.save
                (scratch.File "s.fsx")
                """rectangle (2.0, 2.0) |> withNodesAt [ 1.0, 2.0 ] |> ignore
let results = [ 5.0 ] |> Study.sweep "bar" (fun lc -> Paper.bar (elements = 11, lc = lc)) |> Study.run
let alone = Problem.solve (Paper.bar (elements = 11, lc = 5.0))
printfn "%b" (List.ofSeq results.Cases.Head.Summary.WarningCodes = List.ofSeq alone.Summary.WarningCodes && alone.Summary.Warnings.Count > 0)
"""

            for host in [ []; [ "UAL_FSI", "1" ] ] do
                let code, output, errors = runFrom scratch host [ "s.fsx" ]
                Expect.equal (code, errors.Trim()) (0, "") "no note and no hint"
                Expect.stringEnds output "true" "the codes"
        }

        test "all of a container's memory counts" {
            use scratch = new Scratch()
            Output.save (scratch.File "s.fsx") "(cuboid (1.0, 1.0, 1.0) |> meshed 0.003).ToMesh() |> ignore\n"

            let _, _, errors =
                runFrom scratch [ "DOTNET_GCTotalPhysicalMemory", (4_000_000_000L).ToString "x" ] [ "s.fsx" ]

            Expect.stringContains errors "there are 4." "the memory that it was given"
        }

        test "work that is deaf to its limit or to an interrupt is left behind" {
            use never = new SemaphoreSlim(0)
            let deaf () = never.Wait()

            Expect.isNone
                (Threads.bounded TimeSpan.Zero (Some(TimeSpan.FromMilliseconds 1.0)) CancellationToken.None deaf)
                "the limit"

            Expect.isNone (Threads.bounded TimeSpan.Zero None (CancellationToken true) deaf) "the interrupt"

            Expect.equal
                (Threads.bounded (TimeSpan.FromHours 1.0) None (CancellationToken true) (fun () -> 1))
                (Some 1)
                "work that ends"

            never.Release 2 |> ignore
        }
    ]
