module Ual.Tests.StorageTests

open System
open System.IO
open System.Threading.Tasks
open Expecto
open Ual
open Ual.Tests.Sweeps

let private two = bars [ 0.5; 0.8 ]
let private take stem = CaseClaim.TryTake(stem, fun _ -> false)

/// Leaves the claim of another process, last renewed some seconds ago.
let private plant (stem: string) claimant (age: float) =
    File.WriteAllBytes(stem + ".0", Claimants.encode claimant)
    File.SetLastWriteTimeUtc(stem + ".0", DateTime.UtcNow.AddSeconds -age)

let private elsewhere = { Claimants.self with Machine = "another node" }
let private format1 = Path.Combine(repository, "tests", "Ual.Tests", "Studies", "Format1")

/// Moves one point of a stored curve.
let private bend (case: CaseResult<'Case>) =
    let path = Path.Combine(case.Folder, "path.csv")
    let rows = File.ReadAllLines path |> Array.map _.Split(',')
    rows[2][3] <- string (float (rows[2][3]) + 0.5)
    File.WriteAllLines(path, rows |> Array.map (String.concat ","))

[<Tests>]
let tests =
    testList "Storage of studies" [
        test "a folder that holds something else is left untouched" {
            for name in [ "results.csv"; "ual.json"; Path.Combine("cases", "notes.txt") ] do
                use scratch = new Scratch()
                FileInfo(scratch.File name).Directory.Create()
                File.WriteAllText(scratch.File name, "mine")
                expectRefusal "holds something other than a study" (fun () -> two |> runIn scratch.Path [ "--force" ])
                Expect.equal (filesNamed "*" scratch.Path |> Array.map File.ReadAllText) [| "mine" |] "the folder"
        }

        test "the folder of another study is left untouched" {
            use scratch = new Scratch()
            two |> runIn scratch.Path [] |> ignore
            let table = timelessTable scratch.Path

            expectRefusal "another study, 'bars'" (fun () ->
                weaknesses [ 0.6 ] |> Study.sweep "beams" weakBar |> runIn scratch.Path [])

            Expect.equal (timelessTable scratch.Path) table "its table"
        }

        test "names of studies become short, safe folder names" {
            let slugs = List.map OutputFolder.slug [ "../Größe $(x) é"; "CON"; "cases"; "***"; String('a', 300) ]
            Expect.equal slugs [ "gro-e-x-e"; "study-con"; "study-cases"; "study"; String('a', 40) ] "the names"
        }

        test "two runs on one folder share the work and agree with one alone" {
            use scratch = new Scratch()
            let study = bars (Grid.linear 0.5 0.9 21)
            let runs = Array.init 2 (fun _ -> Task.Run(fun () -> study |> runIn (scratch.File "shared") []))

            let solved (run: Task<Ran<Weakness>>) =
                int (Text.RegularExpressions.Regex.Match(run.Result.Printed, @"(\d+) solved in").Groups[1].Value)

            Expect.equal (Array.sumBy solved runs) 21 "each case is solved once"
            Expect.equal [ for run in runs -> run.Result.Code ] [ 0; 0 ] "both are complete"
            study |> runIn (scratch.File "alone") [] |> ignore
            expectSameResults (scratch.File "shared") (scratch.File "alone")
        }

        test "a claim is exclusive until it is given up" {
            use scratch = new Scratch()
            let stem = scratch.File "case"
            using (take stem).Value (fun _ -> Expect.isNone (take stem) "held")
            using (take stem).Value ignore
            Expect.isEmpty (filesNamed "*" scratch.Path) "nothing is left"
        }

        test "a claim from another machine holds while it is renewed, and then expires" {
            use scratch = new Scratch()
            let stem = scratch.File "case"
            plant stem elsewhere 30.0
            Expect.equal (CaseClaim.Holder stem, (take stem).IsSome) (Some elsewhere, false) "renewed lately"
            plant stem elsewhere 100.0
            let winners = Array.Parallel.init 8 (fun _ -> take stem) |> Array.choose id
            Expect.hasLength winners 1 "one of several runs takes over"
            using winners[0] ignore
        }

        test "the claim of a process that has gone from this machine expires at once" {
            use scratch = new Scratch()
            plant (scratch.File "case") { Claimants.self with Start = "before this process" } 0.0
            use _ = (take (scratch.File "case")).Value
            Expect.equal (CaseClaim.Holder(scratch.File "case")) (Some Claimants.self) "the new holder"
        }

        test "folders merge by copying" {
            use scratch = new Scratch()
            two |> runIn (scratch.File "laptop") [ "--shard"; "1/2" ] |> ignore
            two |> runIn (scratch.File "cluster") [ "--shard"; "2/2" ] |> ignore
            copyFolder (scratch.File "cluster") (scratch.File "laptop")
            let merged = two |> runIn (scratch.File "laptop") []
            expectSolved 0 merged.Printed
            Expect.equal (statuses merged.Results) [ Status.Complete; Status.Complete ] "both halves"
        }

        test "data from outside a script's folder is kept with its layout, and the copy of the script finds it" {
            use scratch = new Scratch()
            let path name = Path.GetFullPath(scratch.File name)
            let names = [ "meshes/beam/beam.inp"; "meshes/parts/nodes.inp" ]

            for name in names do
                FileInfo(path name).Directory.Create()
                File.WriteAllText(path name, name)

            let script = { Path = path "scripts/beam.fsx"; Bytes = "// a script"B }
            FrozenCopy.write (path "out") [ script ] [ for name in names -> $"../{name}", path name ]
            Directory.Delete(path "meshes", true)
            let copy = (FrozenCopy.redirection (path "out/source/beam.fsx")).Value "../meshes/beam/beam.inp"
            let included = Path.GetFullPath(Path.Combine(copy.Value, "..", "..", "parts", "nodes.inp"))
            Expect.equal [ File.ReadAllText copy.Value; File.ReadAllText included ] names "both files"
        }

        test "damaged files are never served, and are made again" {
            use scratch = new Scratch()
            let study = bars [ 0.5; 0.6; 0.7; 0.8; 0.9 ]
            let cases = (study |> runIn (scratch.File "whole") []).Results.Cases
            copyFolder (scratch.File "whole") (scratch.File "hurt")
            let file i name = Path.Combine(scratch.File "hurt", "cases", Path.GetFileName cases[i].Folder, name)
            let halve path = File.WriteAllBytes(path, File.ReadAllBytes path |> fun bytes -> bytes[.. bytes.Length / 2])
            List.iter halve [ file 0 "result.json"; file 1 "path.csv"; Path.Combine(scratch.File "hurt", "study.json") ]
            File.Delete(file 2 "path.csv")
            File.Copy(file 4 "result.json", file 3 "result.json", true)
            let ran = study |> runIn (scratch.File "hurt") []
            Expect.stringContains ran.Printed "4 found damaged" "the cause"
            expectSameResults (scratch.File "hurt") (scratch.File "whole")
        }

        test "a newer format is refused by name and kept" {
            for name in [ "ual.json"; "study.json"; "result.json" ] do
                use scratch = new Scratch()
                two |> runIn scratch.Path [] |> ignore
                let path = Array.head (filesNamed name scratch.Path)
                setFormat 99 path
                expectRefusal "format 99" (fun () -> two |> runIn scratch.Path [ "--force" ])
                Expect.stringContains (File.ReadAllText path) "\"format\":99" "the file"
        }

        test "a stored study of format 1 opens" {
            let results = Study.load<Weakness> format1
            Expect.equal (results.Cases |> List.map _.Case) (weaknesses [ 0.5; 0.8; -1.0 ]) "its grid"
            Expect.equal (statuses results) [ Status.Complete; Status.Complete; Status.Failed ] "its statuses"

            for case in Results.complete results do
                Expect.floatClose Accuracy.medium (Array.max case.Curve.Force) (3.0 * case.Case.phi) "its curve"
                Expect.floatClose Accuracy.medium (case.Value "strength") 3.0 "its derived value"
                Expect.hasLength case.LastFields.Value.Fields.Damage 11 "its fields"

            Expect.stringContains
                (toolOutput [ "verify"; format1; "--tolerance"; "0.01" ])
                "2 of 2 cases"
                "its cases solve"
        }

        test "a stored study with a case.json of format 2 opens, and solves with enriched elements" {
            let folder = Path.Combine(repository, "tests", "Ual.Tests", "Studies", "Format2")
            let case = (Study.load<{| length: float |}> folder).Cases |> List.exactlyOne

            // A cantilever of unit section, E = 1000, pushed by 0.01: F = 3EIw/L³.
            let force = 3.0 * 1000.0 / 12.0 * 0.01 / case.Case.length ** 3.0
            Expect.isLessThan (abs (Array.last case.Curve.Force / force - 1.0)) 0.01 "its curve"
            Expect.hasLength case.LastFields.Value.Fields.Damage 10 "its fields"
            Expect.stringContains (toolOutput [ "verify"; folder ]) "1 of 1 case" "its case solves"
        }

        test "a stored study of format 1 has its status, and gives a report and figures" {
            use scratch = new Scratch()
            copyFolder format1 scratch.Path
            Expect.stringContains (toolOutput [ "status"; scratch.Path ]) "2 complete, 0 stopped, 1 failed" "its status"
            let results = Study.load<Weakness> scratch.Path
            Collation.update 1 Threading.CancellationToken.None results
            let rows = timelessTable scratch.Path |> Array.filter _.Contains(",complete,")
            Expect.hasLength rows 2 "its table"
            let report = File.ReadAllText(scratch.File "report.html")
            Expect.isMatch report @"(?s)2 complete, 1 failed.*<dd>0\.1\.0\+" "its report, with what made it"
            Expect.hasLength (filesNamed Picture.DamageFile scratch.Path) 2 "its pictures"
        }

        test "a stored study of format 1 keeps its cases when it is run again, and says why it solves any" {
            use scratch = new Scratch()
            copyFolder format1 scratch.Path
            let stored = (Study.load<Weakness> scratch.Path |> Results.complete).Cases
            let printed = (two |> runIn scratch.Path []).Printed

            if Engine.Continuation.Simulation.NumericalVersion = 1 then
                expectSolved 0 printed
            else
                Expect.stringContains printed "2 changed: materials[0].never_closes added" "the cause"

            for case in stored do
                Expect.floatClose Accuracy.medium (Array.max case.Curve.Force) (3.0 * case.Case.phi) "its old curve"
        }

        test "ual verify says when another numerical version may explain a difference" {
            let ours = Engine.Continuation.Simulation.NumericalVersion

            for numerical, age in [ ours - 1, "older"; ours + 1, "newer" ] do
                use scratch = new Scratch()
                copyFolder format1 scratch.Path
                bend (Study.load<unit> scratch.Path).Cases[1]

                for path in filesNamed "provenance.json" scratch.Path do
                    let provenance = Text.Json.Nodes.JsonNode.Parse(File.ReadAllText path)
                    provenance["numerical_version"] <- Text.Json.Nodes.JsonValue.Create(string numerical)
                    File.WriteAllText(path, provenance.ToJsonString())

                let code, output, _ = tool [ "verify"; scratch.Path; "--tolerance"; "0.01" ]
                Expect.equal code 3 "it still differs"

                Expect.isMatch
                    output
                    $@"phi=0\.8\) DIFFERS.* Ual 0\.1\.0 solved it with the {age} numerical version {numerical} \(this is {ours}\)"
                    "the case that differs"

                Expect.isMatch output @"phi=0\.5\) agrees to \S+\s*\n" "the other needs no excuse"
        }

        test "ual verify names the case whose stored curve is not what its problem gives" {
            use scratch = new Scratch()
            bend (two |> runIn scratch.Path []).Results.Cases[1]
            let code, output, _ = tool [ "verify"; scratch.Path ]
            Expect.equal code 3 "the exit code"
            Expect.stringContains output "(phi=0.8) DIFFERS in its curve" "the case"
            Expect.stringContains output "(phi=0.5) agrees" "the other"
            Expect.isNotMatch output "numerical version" "this version solved it"

            Expect.stringContains
                (toolOutput [ "verify"; scratch.Path; "--sample"; "1"; "--tolerance"; "0.5" ])
                "1 of 1 case"
                "a sample"
        }

        test "ual status counts what is done, running and failed" {
            use scratch = new Scratch()
            let cases = (bars [ 0.5; 0.6; 0.7; -1.0 ] |> runIn scratch.Path [ "--filter"; "phi=0.5" ]).Results.Cases
            use _ = CaseStore(scratch.Path).TryClaim(cases[1].Hash, fun _ -> false).Value
            let output = toolOutput [ "status"; scratch.Path ]

            Expect.stringContains
                output
                "1 complete, 0 stopped, 1 failed, 1 running, 0 queued, 1 unfinished"
                "the counts"

            Expect.isMatch output "phi=-1 +failed .*Young" "the failure"
        }
    ]
