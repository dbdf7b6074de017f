module Ual.Tests.CaseFolderTests

open System
open System.IO
open System.Text.Json
open System.Threading
open Expecto
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Model
open Ual.Engine.Runs
open Ual.Tests.BasicSamples

let private auto n = CaseDefinition((plate n).Problem, Solver = AutoSolver 1e-4)

let private names (folder: string) = Directory.GetFiles folder |> Array.map Path.GetFileName |> Array.sort

/// The folder's files, but for result.json, whose times vary.
let private snapshot (folder: string) = [
    for name in names folder ->
        name, (if name = ResultFile.Name then [||] else File.ReadAllBytes(Path.Combine(folder, name)))
]

let private undisturbed (definition: CaseDefinition) =
    use scratch = new Scratch()
    CaseFolder.Solve(definition, scratch.Path) |> ignore
    snapshot scratch.Path

/// Solves, and gives the increments that had to be solved.
let private solvedIncrements definition folder =
    let seen = ResizeArray()
    CaseFolder.Solve(definition, folder, SolveOptions(Progress = fun point -> seen.Add point.Increment)) |> ignore
    List.ofSeq seen

let private interruptAt increment (definition: CaseDefinition) folder =
    use source = new CancellationTokenSource()

    let cancel (point: PathPoint) =
        if point.Increment = increment then
            source.Cancel()

    CaseFolder.Solve(definition, folder, SolveOptions(Progress = cancel), source.Token)

let private writing =
    testList "writing" [
        test "the files read back as the simulation gave them" {
            use scratch = new Scratch()
            let source = (plate 4).Problem
            let headings = [ "=1+1"; "a, \"b\""; "'quoted"; "öffnung" ]

            let problem =
                Problem(
                    Mesh = source.Mesh,
                    Kinematics = source.Kinematics,
                    Materials = source.Materials,
                    ElementMaterials = source.ElementMaterials,
                    Sections = source.Sections,
                    Supports = source.Supports,
                    Stages = source.Stages,
                    Monitors = [|
                        for node, name in List.indexed headings ->
                            Gauge(name, Quantity.Displacement, [| Dof(node, 0) |], [| 1.0 |])
                    |]
                )

            let summary = CaseFolder.Solve(CaseDefinition problem, scratch.Path)
            use simulation = new Simulation(CaseDefinition problem)
            let states = List.ofSeq (simulation.Run())
            let path = PathFile.Read scratch.Path
            let flat (value: obj) = CaseSamples.flatten "" value
            Expect.sequenceEqual path.Monitors headings "monitors"
            Expect.equal (flat path.Points) (flat (List.map (fun (state: PathState) -> state.Point) states)) "path"
            Expect.equal (flat (ResultFile.Read scratch.Path)) (flat summary) "result"

            Expect.equal
                (flat (FieldFiles.Read(scratch.Path, summary.Increments)))
                (flat ((List.last states).Fields()))
                "fields"

            let heading =
                "increment,load_factor,displacement,force,iterations,arc_length,dissipation,max_damage,constraint,'=1+1,"

            Expect.stringStarts (File.ReadAllText(scratch.File "path.csv")) heading "no formula for a spreadsheet"
        }

        for choice in [ "none"; "last"; "key"; "all"; "4" ] do
            test $"fields {choice}" {
                use scratch = new Scratch()
                let summary = CaseFolder.Solve(auto 4, scratch.Path, SolveOptions(Fields = FieldSelection.Parse choice))
                let last = summary.Increments

                let expected =
                    match choice with
                    | "none" -> []
                    | "last" -> [ last ]
                    | "key" -> [ for event in summary.Events -> event.Point.Increment ] @ [ last ]
                    | "all" -> [ 0..last ]
                    | _ -> [ 0..4..last ] @ [ last ]

                let listed =
                    if File.Exists(scratch.File "fields.pvd") then
                        [
                            for set in Xml.Linq.XDocument.Load(scratch.File "fields.pvd").Descendants "DataSet" ->
                                set.Attribute("file").Value
                        ]
                    else
                        []

                Expect.isNonEmpty summary.Events "the plate damages"
                Expect.sequenceEqual (FieldFiles.Increments scratch.Path) (List.distinct expected) "saved"
                Expect.sequenceEqual listed (names scratch.Path |> Array.filter _.EndsWith(".vtu")) "listed"
            }

        test "result.json comes after the pictures, and says why a run stopped" {
            use scratch = new Scratch()
            let seen = ref None

            let draw (outcome: CaseOutcome) =
                seen.Value <- Some(outcome.Points.Count, File.Exists(scratch.File "result.json"))

            CaseFolder.Solve(
                CaseDefinition((plate 4).Problem, Limits = RunLimits(Increments = 3)),
                scratch.Path,
                SolveOptions(Pictures = draw)
            )
            |> ignore

            use result = JsonDocument.Parse(File.ReadAllText(scratch.File "result.json"))
            Expect.equal seen.Value (Some(4, false)) "drawn first"
            Expect.equal (result.RootElement.GetProperty("status").GetString()) "step_limit" "status"
        }

        test "path.csv can be read while it grows, torn or not" {
            use scratch = new Scratch()
            let rows = ResizeArray()

            let watch (point: PathPoint) =
                if point.Increment <= 2 then
                    rows.Add (PathFile.Read scratch.Path).Points.Count
                    Thread.Sleep 30

            let summary = CaseFolder.Solve(auto 4, scratch.Path, SolveOptions(Progress = watch))
            File.AppendAllText(scratch.File "path.csv", "99,0.5,0.0")
            Expect.sequenceEqual rows [ 1; 2; 3 ] "each row as it comes"
            Expect.equal (PathFile.Read scratch.Path).Points.Count (summary.Increments + 1) "whole rows only"
        }
    ]

let private resuming =
    testList "resuming" [
        for name, definition in
            [
                "auto", (fun () -> auto 4)
                "UAL", (fun () -> plate 4)
                "auto, writing on another thread", (fun () -> CaseDefinition((plate 20).Problem))
            ] do
            test $"{name} carries on after interruptions to the same files" {
                use scratch = new Scratch()
                let definition = definition ()

                for increment in [ 0; 2; 6 ] do
                    Expect.equal (interruptAt increment definition scratch.Path).Reason StopReason.Interrupted "reason"
                    Expect.isFalse (File.Exists(scratch.File "result.json")) "not finished"

                Expect.equal (solvedIncrements definition scratch.Path).Head 7 "it carried on"
                Expect.equal (snapshot scratch.Path) (undisturbed definition) "files"
            }

        test "a run that died carries on from its periodic checkpoint, past what it left" {
            use scratch = new Scratch()

            let die (point: PathPoint) =
                if point.Increment = 5 then
                    raise (TimeoutException())

            let options = SolveOptions(CheckpointInterval = TimeSpan.Zero, Progress = die)

            Expect.throwsT<TimeoutException>
                (fun () -> CaseFolder.Solve(auto 4, scratch.Path, options) |> ignore)
                "death"

            File.AppendAllText(scratch.File "path.csv", "6,0.9,0.00")
            File.WriteAllText(scratch.File "fields_000999.vtu", "later than the checkpoint")
            File.WriteAllText(scratch.File "checkpoint.bin.0badf00d.tmp", "half")
            Expect.equal (solvedIncrements (auto 4) scratch.Path).Head 6 "it carried on"
            Expect.equal (snapshot scratch.Path) (undisturbed (auto 4)) "files"
        }

        for name in [ "checkpoint.bin"; "path.csv" ] do
            test $"with {name} cut short the run starts again" {
                use scratch = new Scratch()
                interruptAt 5 (auto 4) scratch.Path |> ignore
                File.WriteAllBytes(scratch.File name, File.ReadAllBytes(scratch.File name)[..200])
                Expect.equal (solvedIncrements (auto 4) scratch.Path).Head 0 "from the start"
                Expect.equal (snapshot scratch.Path) (undisturbed (auto 4)) "files"
            }

        test "with path.csv saved again by a spreadsheet the run starts again" {
            use scratch = new Scratch()
            interruptAt 5 (auto 4) scratch.Path |> ignore
            File.WriteAllText(scratch.File "path.csv", File.ReadAllText(scratch.File "path.csv").Replace(',', ';'))
            Expect.equal (solvedIncrements (auto 4) scratch.Path).Head 0 "from the start"
        }

        test "a time limit pauses the run" {
            use scratch = new Scratch()
            let options = SolveOptions(TimeLimit = TimeSpan.FromMilliseconds 20.0, Progress = fun _ -> Thread.Sleep 30)
            Expect.equal (CaseFolder.Solve(auto 4, scratch.Path, options)).Reason StopReason.TimeLimit "reason"
            Expect.isFalse (File.Exists(scratch.File "result.json")) "not finished"
            Expect.equal (solvedIncrements (auto 4) scratch.Path).Head 1 "it carried on"
            Expect.isEmpty (solvedIncrements (auto 4) scratch.Path) "a finished run is not solved again"
        }

        test "a case's own time limit is recorded, but never taken for a finished run" {
            use scratch = new Scratch()

            let limited = CaseDefinition((auto 4).Problem, Solver = (auto 4).Solver, Limits = RunLimits(Seconds = 0.02))

            CaseFolder.Solve(limited, scratch.Path, SolveOptions(Progress = fun _ -> Thread.Sleep 30)) |> ignore
            Expect.equal (ResultFile.Read scratch.Path).Reason StopReason.TimeLimit "recorded"
            Expect.equal (solvedIncrements (auto 4) scratch.Path).Head 1 "it carried on"
        }

        test "a full disk is named, and loses nothing" {
            if not (File.Exists "/dev/full") then
                skiptest "there is no /dev/full"

            use scratch = new Scratch()

            let options =
                SolveOptions(
                    CheckpointInterval = TimeSpan.Zero,
                    Pictures = fun _ -> File.WriteAllText("/dev/full", "picture")
                )

            let error = Expect.throwsC (fun () -> CaseFolder.Solve(auto 4, scratch.Path, options) |> ignore) id
            Expect.stringContains error.Message "the disk is full" "cause"
            Expect.isFalse (File.Exists(scratch.File "result.json")) "not finished"
            Expect.isEmpty (solvedIncrements (auto 4) scratch.Path) "nothing is solved twice"
            Expect.equal (snapshot scratch.Path) (undisturbed (auto 4)) "files"
        }
    ]

let private guarding =
    testList "guarding" [
        for name in [ "path.csv"; "result.json"; "case.json"; "mesh.json"; "fields_000003.vtu" ] do
            test $"someone else's {name} is left as it is" {
                use scratch = new Scratch()
                File.WriteAllText(scratch.File name, "precious")
                expectRefusal [ "left as it is" ] (fun () -> CaseFolder.Solve(auto 4, scratch.Path))

                Expect.equal
                    (names scratch.Path, File.ReadAllText(scratch.File name))
                    ([| name |], "precious")
                    "untouched"
            }

        test "another case is replaced only on request, and other files never" {
            use scratch = new Scratch()
            File.WriteAllText(scratch.File "notes.tmp", "precious")
            CaseFolder.Solve(auto 3, scratch.Path, SolveOptions(Fields = FieldSelection.All)) |> ignore
            let before = snapshot scratch.Path
            expectRefusal [ "a different case" ] (fun () -> CaseFolder.Solve(auto 4, scratch.Path))
            Expect.equal (snapshot scratch.Path) before "untouched"
            CaseFolder.Solve(auto 4, scratch.Path, SolveOptions(Replace = true)) |> ignore
            Expect.equal (File.ReadAllText(scratch.File "notes.tmp")) "precious" "kept"
            File.Delete(scratch.File "notes.tmp")
            Expect.equal (snapshot scratch.Path) (undisturbed (auto 4)) "nothing of the old run is left"
        }

        test "a case.json edited by hand is solved in place and not rewritten" {
            use scratch = new Scratch()
            CaseFile.Write(auto 3, scratch.Path)
            File.AppendAllText(scratch.File "case.json", "// my remark")
            Expect.isTrue (CaseFolder.Solve(CaseFile.Read(scratch.File "case.json"), scratch.Path)).Complete "solved"
            Expect.stringEnds (File.ReadAllText(scratch.File "case.json")) "// my remark" "kept"
        }

        test "a result of a newer format is refused by name" {
            use scratch = new Scratch()
            CaseFolder.Solve(auto 3, scratch.Path) |> ignore
            File.WriteAllText(scratch.File "result.json", "{ \"format\": 2 }")
            expectRefusal [ "result has format 2"; "newer" ] (fun () -> CaseFolder.Solve(auto 3, scratch.Path))
        }

        test "a folder in use is refused" {
            use scratch = new Scratch()
            let again () = CaseFolder.Solve(auto 3, scratch.Path, SolveOptions(Exclusive = true))

            CaseFolder.Solve(
                auto 3,
                scratch.Path,
                SolveOptions(Exclusive = true, Pictures = fun _ -> expectRefusal [ "another process" ] again)
            )
            |> ignore

            Expect.isTrue (again ()).Complete "free again"
        }
    ]

[<Tests>]
let tests = testList "case folders" [ writing; resuming; guarding ]
