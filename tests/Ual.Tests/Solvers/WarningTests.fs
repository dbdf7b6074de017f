module Ual.Tests.Solvers.WarningTests

open System.IO
open System.Text.Json.Nodes
open System.Threading
open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Elements
open Ual.Engine.Formats
open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model
open Ual.Engine.Runs
open Ual.Tests
open Ual.Tests.Specimens

let private codesOf (s: Specimen) : string list = List.ofSeq (solve auto s).Summary.WarningCodes
let private expectWarns (code: string) (s: Specimen) = Expect.contains (codesOf s) code "the fault"
let private expectCured (code: string) (s: Specimen) = Expect.all (codesOf s) ((<>) code) "the cure"
let private expectQuiet (s: Specimen) = Expect.isEmpty (codesOf s) "a sound run"

let private lines (length: float) (cells: int) : float array =
    Array.init (cells + 1) (fun i -> length * float i / float cells)

let private held (load: Load) : Load =
    Load(load.Name, load.Quantity, load.Dofs, load.Values, load.Magnitude, IsHeld = true)

let private clamp (mesh: Mesh) (nodes: int array) : Support list =
    List.init mesh.Dimension (fun axis -> hold axis nodes)

let private band: SofteningLaw = CrackBandLaw(CohesiveCurve.Exponential, 3.0, 0.1)
let private cracking: Material = Material(3e4, 0.2, Softening = band, EquivalentStrain = RankineStrain())
let private conventional: Material = Material(3e4, 0.2, Softening = band, ConventionalBand = true)
let private ajar: Material = Material(3e4, 0.2, Softening = band, NeverCloses = true)
let private byMazars: Material = Material(3e4, 0.2, Softening = band, EquivalentStrain = MazarsStrain())

let private closing: Material =
    Material(3e4, 0.2, Softening = band, EquivalentStrain = RankineStrain(), Behaviour = CrackClosure())

let private nonlocal (lc: float) (strain: EquivalentStrain) : Material =
    let law = ExponentialLaw(1e-4, 0.99, 300.0)
    Material(3e4, 0.2, Softening = law, EquivalentStrain = strain, Gradient = Gradient(lc * lc / 2.0))

/// A half-notched beam in three-point bending, which peaks early in its deflection.
let private beam (material: Material) : Specimen =
    let mesh = StructuredMesh.Plane(lines 125.0 25, lines 50.0 10, fun x y -> abs (x - 62.5) > 1.0 || y > 25.0)
    let under x = nodesWhere mesh (fun p -> p[1] = 0.0 && p[0] = x)
    let top = nodesWhere mesh (fun p -> p[1] = 50.0 && abs (p[0] - 62.5) < 3.0)

    {
        specimen mesh material with
            Kinematics = Kinematics.PlaneStress
            Supports = hold 1 (under 125.0) :: clamp mesh (under 0.0)
            Loads = [ Load.Displacement("push", top, 1, -0.2) ]
    }

let private peaks =
    testList "no_peak" [
        test "a run that ends before its peak, damaged or not, and not one that goes further" {
            for last in [ 0.01; 0.12; -0.06 ] do
                let run = solve auto { beam cracking with LoadHistory = [ last ] }
                Expect.isEmpty (eventsOf PathEventKind.Peak run) $"peaks up to {last}"
                Expect.contains run.Summary.WarningCodes "no_peak" $"up to {last}"

            expectQuiet (beam cracking)
        }

        test "cycles are quiet unless they end at their largest force" {
            expectQuiet { beam cracking with LoadHistory = [ 1.0; 0.0; 0.5 ] }
            expectQuiet { beam cracking with LoadHistory = [ 0.1; 0.0 ] }
            expectWarns "no_peak" { beam cracking with LoadHistory = [ 0.1; 0.0; 0.12 ] }
        }

        test "a material that cannot soften has no peak to miss" {
            expectQuiet (beam (Material(3e4, 0.2)))
            expectQuiet (beam (Material(3e4, 0.2, Behaviour = VonMisesPlasticity(10.0, 1000.0))))
        }

        test "a plateau is as good as a peak" {
            let plateau = Material(3e4, 0.0, Softening = ExponentialLaw(1e-4, 1e-9, 1.0))
            expectCured "no_peak" (bar 1 1.0 1e-3 (fun _ -> plateau))
        }
    ]

/// lc is 4, and the bar is 40 long.
let private localizingBar (residual: float) (elements: int) : Specimen =
    let materialAt element =
        let young = if abs ((float element + 0.5) / float elements - 0.5) < 0.05 then 2.7e4 else 3e4

        Material(
            young,
            0.2,
            Softening = ExponentialLaw(1e-4, 0.9999, 200.0),
            Gradient = Gradient(8.0, Localizing residual)
        )

    { bar elements 40.0 2.0 materialAt with Stop = StopConditions(ForceShare = 0.01) }

let private localizing =
    testList "coarse_localizing_band" [
        for parts in [ 2; 4; 8 ] do
            test $"elements of lc/{parts}" { expectWarns "coarse_localizing_band" (localizingBar 0.005 (10 * parts)) }

        test "a finer mesh or a larger residual cures it" {
            expectQuiet (localizingBar 0.005 640)
            expectQuiet (localizingBar 0.1 80)
        }
    ]

/// A square that is split between two narrow platens.
let private split (material: Material) : Specimen =
    let mesh = StructuredMesh.Plane(lines 100.0 15, lines 100.0 15, fun _ _ -> true)
    let platen y = nodesWhere mesh (fun p -> p[1] = y && abs (p[0] - 50.0) < 4.0)

    {
        specimen mesh material with
            Kinematics = Kinematics.PlaneStress
            Supports = [ hold 1 (platen 0.0); hold 0 [| (platen 0.0)[0]; (platen 100.0)[0] |] ]
            Loads = [ Load.Displacement("push", platen 100.0, 1, -0.1) ]
            Stop = StopConditions(ForceShare = 0.7)
    }

let private materials =
    testList "materials" [
        test "a crack that is pressed shut on the way, unless it closes" {
            let reversed material = { beam material with LoadHistory = [ 0.5; -0.05; 1.0 ] }
            Expect.equal (codesOf (reversed ajar)) [ "crack_pressed_shut" ] "the fault"
            expectQuiet (reversed cracking)
            expectQuiet (reversed closing)
        }

        test "a crack that a later stage presses shut" {
            let s = beam ajar
            let back = Load.Displacement("lift", s.Loads.Head.Dofs |> Array.map _.Node, 1, 0.22)
            let first = problemOf s

            let staged =
                Problem(
                    Mesh = first.Mesh,
                    Kinematics = first.Kinematics,
                    Materials = first.Materials,
                    ElementMaterials = first.ElementMaterials,
                    Sections = first.Sections,
                    Supports = first.Supports,
                    Stages = [| first.Stages[0]; LoadStage [| back; Load.Displacement("stay", [| 1 |], 1, 1e-9) |] |]
                )

            let summary = (runOn 1 (CaseDefinition staged)).Summary
            Expect.contains summary.WarningCodes "crack_pressed_shut" "the fault"
            Expect.equal summary.Unknowns (2 * s.Mesh.NodeCount - 5) "the unknowns of the first stage, which has more"
        }

        test "a measure of tension crushes under platens, unlike one with a compressive strength" {
            expectWarns "crushing" (split byMazars)
            expectWarns "crushing" (split (Material(3e4, 0.2, Softening = band, EquivalentStrain = EnergyNormStrain())))
            expectCured "crushing" (split cracking)

            split (Material(3e4, 0.2, Softening = band, EquivalentStrain = ModifiedVonMisesStrain()))
            |> expectCured "crushing"
        }

        test "a beam with a dent under its load is quiet" {
            let run = solve auto (beam byMazars)
            let mesh = (beam byMazars).Mesh

            let dent =
                run.Fields.Damage
                |> Array.indexed
                |> Array.filter (fun (element, _) -> (centreOf mesh element)[1] > 45.0)

            Expect.exists dent (fun (_, damage) -> damage > 0.0) "damage under the load"
            Expect.isEmpty run.Summary.WarningCodes "crack band"
            expectQuiet (beam (nonlocal 6.0 (MazarsStrain())))
        }
    ]

/// A plate with two notches, pulled under a held shear force.
let private mixedMode (shear: float) (material: Material) (meshed: Mesh -> Mesh) : Specimen =
    let mesh =
        meshed (
            StructuredMesh.Plane(
                lines 200.0 25,
                lines 200.0 25,
                fun x y -> abs (y - 100.0) > 1.0 || abs (x - 100.0) < 76.0
            )
        )

    let pushed = nodesWhere mesh (fun p -> p[0] = 0.0 && p[1] > 100.0)

    {
        specimen mesh material with
            Kinematics = (if mesh.Dimension = 2 then Kinematics.PlaneStress else Kinematics.Solid)
            Supports = [
                hold 0 (nodesWhere mesh (fun p -> p[0] = 200.0 && p[1] < 100.0))
                hold 1 (nodesAt mesh 1 0.0)
                if mesh.Dimension = 3 then
                    hold 2 (nodesAt mesh 2 0.0)
            ]
            Ties = [ Tie("plate", [| for node in pushed -> Dof(node, 0) |]) ]
            Loads = [
                Load.Displacement("pull", nodesAt mesh 1 200.0, 1, 0.06)
                held (Load.Force("shear", pushed, 0, shear))
            ]
    }

let private bands =
    testList "band_follows_mesh" [
        for name, meshed in
            [
                "quadrilaterals", id
                "triangles", StructuredMesh.Triangulate
                "a solid", (fun mesh -> Extrusion.Extrude(mesh, [| 0.0; 1.0 |]))
            ] do
            test $"a crack that should curve, and not a straight one, in {name}" {
                expectWarns "band_follows_mesh" (mixedMode 100.0 conventional meshed)
                expectQuiet (mixedMode 0.01 conventional meshed)
                expectCured "band_follows_mesh" (mixedMode 100.0 cracking meshed)
            }

        test "a gradient length cures it" {
            expectCured "band_follows_mesh" (mixedMode 100.0 (nonlocal 10.0 (RankineStrain())) id)
        }
    ]

/// The summary of a run that is saved, and restored into a new simulation, after every few states.
let rec private resumed (definition: CaseDefinition) (snapshot: byte array option) : RunSummary =
    use simulation = new Simulation(definition, 1)
    use cancel = new CancellationTokenSource()
    snapshot |> Option.iter (fun bytes -> simulation.Restore(new MemoryStream(bytes)))

    simulation.Run cancel.Token
    |> Seq.iteri (fun count _ ->
        if count = 6 then
            cancel.Cancel())

    use saved = new MemoryStream()
    simulation.Save saved

    match simulation.Summary.Reason with
    | StopReason.Interrupted -> resumed definition (Some(saved.ToArray()))
    | _ -> simulation.Summary

let private keeping =
    testList "codes" [
        test "each text has its code, in the same order" {
            let summary = (solve auto { beam (mazarsConcrete 3e4 0.0) with LoadHistory = [ 0.05 ] }).Summary
            Expect.sequenceEqual summary.WarningCodes [ "no_peak"; "local_damage" ] "codes"

            for text, phrase in Seq.zip summary.Warnings [ "still rising"; "Local damage" ] do
                Expect.stringContains text phrase "text"
        }

        test "the warnings of the mesh and of the loading have theirs" {
            let quadratic = specimen (regularBox Shape.Quad8 2 100.0) conventional
            let top, bottom = nodesAt quadratic.Mesh 1 100.0, nodesAt quadratic.Mesh 1 0.0

            expectWarns "quadratic_band" {
                quadratic with
                    Supports = clamp quadratic.Mesh bottom
                    Loads = [ Load.Displacement("pull", top, 1, 0.02) ]
            }

            expectWarns "coarse_mesh" (beam (nonlocal 2.0 (RankineStrain())))
            expectWarns "uniform_damage" (bar 2 1.0 2e-4 (fun _ -> mazarsConcrete 3e4 20.0))

            expectWarns "held_load_not_reached" { mixedMode 1000.0 cracking id with Limits = RunLimits(Increments = 1) }

            let forced = solve fal { beam cracking with LoadHistory = [ 0.01 ] }
            Expect.contains forced.Summary.WarningCodes "fal_changes_problem" "FAL"
        }

        test "the advice on energy names a setting of the solver in use" {
            let adviceOf solver =
                let summary = (solve solver (weakLinkBar 0.5)).Summary
                summary.Warnings[Seq.findIndex ((=) "energy_imbalance") summary.WarningCodes]

            Expect.stringContains (adviceOf (NewtonSolver(MaxStep = 0.3))) "`maxStep`" "Newton-Raphson"
            Expect.stringContains (adviceOf (UalSolver(MaxArcLength = 0.02))) "`maxArcLength`" "arc length"
        }

        for code, s in
            [
                "crack_pressed_shut", { beam ajar with LoadHistory = [ 0.5; -0.05; 1.0 ] }
                "crushing", split byMazars
                "band_follows_mesh", mixedMode 100.0 conventional id
            ] do
            test $"a resumed run gives the same warnings: {code}" {
                let summary = resumed (caseOf auto s) None
                Expect.contains summary.WarningCodes code "its code"
                Expect.sequenceEqual summary.Warnings (solve auto s).Summary.Warnings "texts"
            }

        test "result.json keeps codes and unknowns, and opens without them" {
            use scratch = new Scratch()
            CaseFolder.Solve(caseOf auto (paperBar 51 0.8 0.0), scratch.Path) |> ignore
            let json = JsonNode.Parse(File.ReadAllText(scratch.File ResultFile.Name)).AsObject()
            Expect.equal (json["warning_codes"].ToJsonString()) """["local_damage"]""" "in the file"
            let stored = ResultFile.Read scratch.Path
            Expect.equal (List.ofSeq stored.WarningCodes, stored.Unknowns) ([ "local_damage" ], 50) "read back"

            Expect.isTrue (json.Remove "warning_codes" && json.Remove "unknowns") "both keys"
            File.WriteAllText(scratch.File ResultFile.Name, json.ToJsonString())
            let older = ResultFile.Read scratch.Path
            Expect.equal (older.Warnings.Count, older.WarningCodes.Count, older.Unknowns) (1, 0, 0) "without them"
        }
    ]

[<Tests>]
let tests: Test = testList "Warnings" [ peaks; localizing; materials; bands; keeping ]
