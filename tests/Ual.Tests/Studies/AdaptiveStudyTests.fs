/// An adaptive case is stored, resumed, verified and drawn like any other.
module Ual.Tests.AdaptiveStudyTests

open System
open System.IO
open System.Threading
open Expecto
open Ual
open Ual.Engine.Formats
open Ual.Engine.Runs
open Ual.Tests.Sweeps

let private concrete = elastic (30000.0, 0.2) |> softening (exponential (1e-4, 0.99, 400.0)) |> gradient 3.0

let private plate (size: float) =
    planeStress (rectangle (40.0, 40.0) |> meshed 10.0) concrete [
        fix Uy (bottom &&& within (x = (10.0, 40.0)))
        fix Ux top
        displace Uy 0.01 top
    ]
    |> adaptive (size = size)

let private plates = [ 2.5; 1.25 ] |> Study.sweep "plates" plate

let private filesOf folder = [
    for file in Array.sort (Directory.GetFiles folder) do
        if not (file.EndsWith "result.json") then
            Path.GetFileName file, File.ReadAllText file
]

exception private Killed

[<Tests>]
let tests =
    testList "adaptive studies" [
        test "it is cached, verified and tabled, and each saved state has its own mesh" {
            use scratch = new Scratch()
            let results = (plates |> runIn scratch.Path [ "--fields"; "all" ]).Results
            expectSolved 0 (plates |> runIn scratch.Path []).Printed
            Expect.stringContains (toolOutput [ "verify"; scratch.Path ]) "2 of 2 cases" "verified"

            let case, table = results.Cases[1], File.ReadAllLines(scratch.File "results.csv") |> Array.map _.Split(',')
            let cell column = float (Array.item (Array.IndexOf(table[0], column)) table[2])
            near 1e-6 (cell "mesh_error") case.MeshError "the table's error"
            Expect.isLessThan case.MeshError results.Cases[0].MeshError "a finer mesh has less"
            Expect.equal (cell "unknowns") (float case.Summary.Value.Unknowns) "the table's unknowns"
            Expect.stringContains (File.ReadAllText(scratch.File "report.html")) "\"mesh_error\"" "the report"

            let increments = [ for point in case.Curve.Points -> point.Increment ]
            Expect.equal increments [ 0 .. case.Summary.Value.Increments ] "the path is the last pass alone"
            Expect.equal case.SavedIncrements increments "and so are the fields"

            let solved, stored = Problem.solve (plate 1.25), case.LastFields.Value
            Expect.equal stored.Mesh.Coordinates solved.Mesh.Coordinates "nodes"
            Expect.equal stored.Mesh.Connectivity solved.Mesh.Connectivity "elements"
            Expect.equal stored.Fields.Damage solved.Fields.Damage "damage"

            let file = Path.Combine(case.Folder, $"fields_{stored.Increment:D6}.vtu")
            let read = Meshio.evaluate "print(len(meshio.read(sys.argv[1]).cell_data['origin'][0]))" [ file ]
            Expect.equal (read.GetInt32()) solved.Mesh.ElementCount "meshio's cells"
        }

        test "a study without one keeps its columns" {
            use scratch = new Scratch()
            bars [ 0.5 ] |> Study.derive "unknowns" (fun _ -> 1.0) |> runIn scratch.Path [] |> ignore
            let heading = Array.head (File.ReadAllLines(scratch.File "results.csv"))
            Expect.stringContains heading "energy_error,unknowns,increments" "the user's column"
        }

        test "a picture outlines the body alone, and can show the mesh" {
            use scratch = new Scratch()
            let results = (plates |> runIn scratch.Path []).Results
            let case = results.Cases[1]

            let drawn report =
                report results "crack" case [ List.last case.SavedIncrements ]
                File.ReadAllText(scratch.File "crack.svg").Split '\n'

            let plain, meshed = drawn Report.damage, drawn Report.mesh
            let strokes (line: string) = line |> Seq.filter ((=) 'M') |> Seq.length
            Expect.equal (plain |> Array.find _.StartsWith("<path") |> strokes) 1 "the body's loops"
            let edges = meshed |> Array.except plain |> Array.exactlyOne |> strokes
            Expect.isGreaterThan edges (2 * case.LastFields.Value.Mesh.ElementCount) "edges"
        }

        test "an imported mesh's sets take in the new nodes and elements, and are stored" {
            use scratch = new Scratch()

            File.WriteAllLines(
                scratch.File "two.inp",
                [
                    "*Node\n1, 0, 0\n2, 10, 0\n3, 20, 0\n4, 0, 10\n5, 10, 10\n6, 20, 10"
                    "*Element, type=CPS4\n1, 1, 2, 5, 4\n2, 2, 3, 6, 5"
                    "*Nset, nset=\"grip <a>\"\n3, 6\n*Elset, elset=weak\n1"
                ]
            )

            let problem size =
                planeStress (importMesh (scratch.File "two.inp")) (elastic 30000.0) [
                    madeOf concrete (named "weak")
                    clamp left
                    displace Ux 0.004 (named "grip <a>")
                ]
                |> adaptive (size = size)

            let case = ([ 1.25 ] |> Study.sweep "two" problem |> runIn (scratch.File "out") []).Results.Cases[0]
            let mesh = case.LastFields.Value.Mesh
            Expect.equal (Seq.exactlyOne mesh.NodeSets.Values) (Specimens.nodesAt mesh 0 20.0) "the grip"
            Expect.isGreaterThan (Specimens.nodesAt mesh 0 20.0).Length 2 "its nodes"
            Expect.equal (Seq.exactlyOne mesh.ElementSets.Values) [| 0..63 |] "the weak elements"
        }

        test "a run that is killed again and again leaves the files of an undisturbed one" {
            use scratch = new Scratch()
            let definition, passes = Problem.resolve (plate 1.25), ResizeArray<int>()
            let every = FieldSelection.Parse "5"

            CaseFolder.Solve(
                definition,
                scratch.File "whole",
                SolveOptions(Fields = every, MeshProgress = fun level -> passes.Add level.Pass)
            )
            |> ignore

            Expect.equal (passes |> Seq.distinct |> List.ofSeq) [ 1; 2 ] "the passes shown"

            let rec solve kills =
                let states = ref 0

                let dying _ =
                    if Interlocked.Increment &states.contents = 7 then
                        raise Killed

                try
                    let options = SolveOptions(Fields = every, CheckpointInterval = TimeSpan.Zero, Progress = dying)
                    CaseFolder.Solve(definition, scratch.File "killed", options) |> ignore
                    kills
                with Killed when kills < 100 ->
                    solve (kills + 1)

            Expect.isGreaterThan (solve 0) 5 "kills"
            Expect.isTrue (filesOf (scratch.File "killed") = filesOf (scratch.File "whole")) "the same files"
        }

        test "it is calibrated" {
            use scratch = new Scratch()

            let rod (p: {| onset: float |}) =
                uniaxial
                    (bar 100.0 |> meshed 10.0)
                    (elastic 30000.0 |> softening (exponential (p.onset, 0.99, 100.0)) |> gradient 5.0)
                    [ area 0.9 (within (x = (40.0, 50.0))); fix Ux left; displace Ux 0.1 right ]

            let fine = Problem.solve (rod {| onset = 1e-4 |} |> adaptive (size = 0.1))
            let measured = Measured.ofPoints (Array.zip fine.Displacement fine.Force)

            Script.within [ "--out"; scratch.Path; "--jobs"; "1" ] (fun () ->
                let fit =
                    [ experiment ("rod", rod >> adaptive (), measured) ]
                    |> Calibration.fit (
                        start = {| onset = 1.5e-4 |},
                        lower = {| onset = 5e-5 |},
                        upper = {| onset = 3e-4 |}
                    )

                near 0.02 fit.Parameters.onset 1e-4 "the threshold")
        }
    ]
