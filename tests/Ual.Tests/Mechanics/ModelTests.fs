/// What every material model must do, beside having the right tangent.
module Ual.Tests.Mechanics.ModelTests

open System
open System.IO
open Expecto
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Engine.Elements
open Ual.Engine.Formats
open Ual.Engine.Materials
open Ual.Engine.Model
open Ual.Tests
open Ual.Tests.Specimens
open Ual.Tests.Mechanics.Models

let private unheld mesh kinematics material = problemOf { specimen mesh material with Kinematics = kinematics }

/// Drives all unknowns round a loop that turns the principal axes, reverses the strain and ends at rest.
let private balancesEnergy (material: Material) (system: Equations) =
    let random = Random 3
    let first, second = draw random 6e-4 system, draw random 6e-4 system
    let steps = 600

    let at step =
        let angle = 2.0 * Math.PI * float step / float steps

        Array.init system.Size (fun i ->
            let value = sin angle * first[i] + (1.0 - cos angle) / 2.0 * second[i]

            if not system.IsField[i] then value
            elif system.Model.Traits.HasPhaseField then 2.0 * first[i] * float step / float steps
            else abs value)

    let mechanical (term: int -> float) =
        Seq.sum (Seq.init system.Size (fun i -> if system.IsField[i] then 0.0 else term i))

    let mutable before = at 0, forcesAt system (at 0)
    let mutable work, dissipated, circulated, most, worst = 0.0, 0.0, 0.0, 0.0, 0.0

    for step in 1..steps do
        let (from, earlier), unknowns = before, at step
        let forces = forcesAt system unknowns
        let lost = system.LostSince(from, system.Old)
        Expect.isGreaterThanOrEqual lost.Dissipated 0.0 "the dissipation of a step"
        work <- work + mechanical (fun i -> (earlier[i] + forces[i]) / 2.0 * (unknowns[i] - from[i]))
        dissipated <- dissipated + lost.Dissipated
        circulated <- circulated + lost.Circulated
        let stored = mechanical (fun i -> forces[i] * unknowns[i] / 2.0) + system.Surplus()
        most <- max most work
        worst <- max worst (abs (work - stored - dissipated - circulated))
        system.Commit()
        before <- unknowns, forces

    Expect.isLessThan worst (1e-3 * most) "work less stored and lost energy"
    Expect.equal (dissipated > 0.0) (not (isNull material.Softening && isNull material.Behaviour)) "it dissipates"

/// Turns a vector about z, and then in space about x.
let private turned (v: float array) =
    let about angle a b = cos angle * a - sin angle * b, sin angle * a + cos angle * b
    let x, y = about 0.7 v[0] v[1]

    if v.Length = 2 then
        [| x; y |]
    else
        let y, z = about 1.9 y v[2]
        [| x; y; z |]

let private ignoresAxes material shape =
    let mesh = distortedBox shape 2 2.0 0.2 (Random 5)
    let other = mesh.MovedTo(mesh.Coordinates |> Array.chunkBySize mesh.Dimension |> Array.collect turned)

    for kinematics in kinematicsOf mesh do
        let model = Discretization(unheld mesh kinematics material)

        let turn (vector: float array) =
            let result = Array.copy vector

            for node in 0 .. mesh.NodeCount - 1 do
                let own = Array.init mesh.Dimension (fun axis -> model.Dofs[Dof(node, axis)])
                own |> Array.map (Array.get vector) |> turned |> Array.iter2 (Array.set result) own

            // A bubble's direction turns with its facet, but the other modes lie along the axes.
            for element in 0 .. mesh.ElementCount - 1 do
                let modes = model.Dofs.ModesOf(element).ToArray()

                for own in
                    Array.chunkBySize mesh.Dimension (if shape = Shape.Quad4 || shape = Shape.Hex8 then modes else [||]) do
                    own |> Array.map (Array.get vector) |> turned |> Array.iter2 (Array.set result) own

            result

        let forces model (map: float array -> float array) =
            withEquations model (fun system ->
                let random = Random 7
                let first = draw random 1e-3 system
                strainTo system (map first)
                forcesAt system (map (Array.map2 (+) first (draw random 2e-5 system))))

        expectClose
            1e-9
            (forces (Discretization(unheld other kinematics material)) turn)
            (turn (forces model id))
            $"{shape}, {kinematics}"

let private plate cells material = { notchedPlate cells 20.0 2.5e-4 material with Kinematics = Kinematics.PlaneStress }

/// A plate on springs that is pulled and let go, then shrinks, and is then sheared beside a held force.
let private staged cells material =
    let first = { plate cells material with LoadHistory = [ 1.0; 0.3 ] }
    let mesh, problem = first.Mesh, problemOf first
    let top, side = nodesAt mesh 1 20.0, nodesAt mesh 0 20.0
    let push = Load.Force("push", side, 0, -0.5).Held true

    let stages = [|
        problem.Stages[0]
        LoadStage [| Distributed.Strain("shrinkage", mesh, [| 0 .. mesh.ElementCount - 1 |], fun _ _ -> -2e-4) |]
        LoadStage([| push; Load.Displacement("shear", top, 0, 2e-3) |], LoadHistory = [| 1.0; 0.5 |])
    |]

    let bed =
        Distributed.Bedding(
            "bed",
            problem.Domain(),
            Boundary.Points("bed", problem.Domain(), BoundaryPart side, 1),
            0,
            fun _ -> 50.0
        )

    let gauge = Gauge("side", Quantity.Force, [| for node in side -> Dof(node, 0) |], Array.create side.Length 1.0)
    CaseDefinition(problem.WithConditions(Array.ofList first.Supports, [||], [| bed |], [| gauge |], stages))

let private row (p: PathPoint) =
    p.Increment,
    p.Stage,
    p.LoadFactor,
    p.Displacement,
    p.Force,
    p.Dissipation,
    p.Iterations,
    p.Constraint,
    List.ofSeq p.Monitors

let private outcome (s: RunSummary) =
    s.Reason, s.Iterations, s.PeakForce, s.EnergyError, [ for e in s.Events -> e.Kind, row e.Point ]

/// Takes each state in a new simulation, restored from the snapshot of the one before.
let private stateByState definition =
    let rec resume (snapshot: byte array option) rows =
        use simulation = new Simulation(definition, 1)
        snapshot |> Option.iter (fun bytes -> simulation.Restore(new MemoryStream(bytes)))

        match Seq.tryHead (simulation.Run()) with
        | None -> List.rev rows, outcome simulation.Summary
        | Some state ->
            use saved = new MemoryStream()
            simulation.Save saved
            resume (Some(saved.ToArray())) (row state.Point :: rows)

    resume None []

let private record (run: Run) = [ for point in run.Points -> row point ], outcome run.Summary

let private expectSame (rows, summary) (expectedRows: _ list, expectedSummary) =
    Expect.isNone (Seq.zip rows expectedRows |> Seq.tryFind (fun (a, b) -> a <> b)) "the first rows that differ"
    Expect.equal (List.length rows, summary) (expectedRows.Length, expectedSummary) "the summary"

let private suite (name, material: Material) =
    let whole = lazy (runOn 1 (staged 4 material))

    testList name [
        test "work is stored or lost at every step of a loop" {
            for shape in [ Shape.Bar2; Shape.Quad4; Shape.Hex8 ] do
                let mesh = regularBox shape 1 1.0

                for kinematics in everyKinematics mesh do
                    withEquations (Discretization(unheld mesh kinematics material)) (balancesEnergy material)
        }

        test "a load cycle passes the audit" {
            let run = solve (AutoSolver()) { plate 6 material with LoadHistory = [ 1.0; -0.2; 1.5; 0.0 ] }
            Expect.equal (run.Summary.Reason, run.Last.LoadFactor) (StopReason.LoadFactor, 0.0) "the end"
            Expect.isFalse (run.Summary.Warnings |> Seq.exists _.Contains("energy")) $"error {run.Summary.EnergyError}"
        }

        test "the forces turn with the specimen" {
            shapes |> List.except [ Shape.Bar2 ] |> List.iter (ignoresAxes material)
        }

        test "a run in stages resumes bit for bit from every state" {
            Expect.equal (whole.Value.Summary.Reason, whole.Value.Last.Stage) (StopReason.LoadFactor, 3) "the end"
            expectSame (stateByState (staged 4 material)) (record whole.Value)
        }

        test "three threads give the bits of one" {
            let definition = caseOf (AutoSolver()) { plate 24 material with Limits = RunLimits(Increments = 8) }
            expectSame (record (runOn 3 definition)) (record (runOn 1 definition))
        }

        test "case.json gives the same run" {
            use folder = new Scratch()
            CaseFile.Write(staged 4 material, folder.Path)
            let read = CaseFile.Read(folder.File CaseFile.Name)
            Expect.sequenceEqual read.Problem.Materials [ material ] "the material"
            expectSame (record (runOn 1 read)) (record whole.Value)
        }
    ]

[<Tests>]
let tests =
    testList "every model" [
        test "has a sample" {
            let sampled = [ for _, material in samples -> material.Kind.GetType().Name ]
            let kinds = typeof<MaterialKind>.GetNestedTypes() |> Seq.map _.Name |> Seq.except [ "Refused" ]
            Expect.containsAll sampled kinds "add one to Models.samples"
        }

        yield! List.map suite samples
    ]
