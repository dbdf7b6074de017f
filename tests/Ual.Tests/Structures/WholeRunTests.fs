/// Bars and joints with the rest of the product: files, stages, checkpoints, threads, tangents and pictures.
module Ual.Tests.Structures.WholeRunTests

open System
open System.IO
open Expecto
open Ual
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Model
open Ual.Engine.Runs
open Ual.Tests
open Ual.Tests.Structures.Expectations

let private steel = elastic 200e3 |> yielding (300.0, 1000.0)
let private concrete = elastic (30000.0, 0.2) |> cdpm2 (30.0, bilinearCrack (3.0, 0.1))

/// A block with a slanted bar across a joint. It shrinks, is pulled and let go, and is then sheared.
let private staged (size: float) =
    planeStress (rectangle (60.0, 40.0) |> meshed size) concrete [
        joint (cohesive (exponentialCrack (2.0, 0.05), shearEnergy = 0.2, friction = 0.5)) (atY 20.0)
        rebar steel 0.2 (polyline [ 10.0, 3.0; 25.0, 38.0 ])
        clamp bottom
        imposedStrain -4e-5 everywhere
        monitor "bar" (barForce (18.0, 21.0))
    ]
    |> followedBy [ displace Uy 0.04 top ]
    |> loadHistory [ 1.0; -0.1 ]
    |> followedBy [ displace Ux 0.03 top ]

let private row (p: PathPoint) =
    p.Stage, p.LoadFactor, p.Force, p.Dissipation, p.Iterations, p.Constraint, List.ofSeq p.Monitors

let private rowsOn threads definition = [ for point in (Specimens.runOn threads definition).Points -> row point ]

let private deck (elements: string) =
    $"""*NODE
1, 0, 0
2, 10, 0
3, 10, 10
4, 0, 10
5, 0, 10
6, 10, 10
7, 10, 20
8, 0, 20
11, 3, 0
12, 3, 7
13, 3, 20
*ELEMENT, TYPE=CPS4
1, 1, 2, 3, 4
2, 5, 6, 7, 8
{elements}
"""

let private gmsh =
    """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 1 "bars"
2 2 "body"
$EndPhysicalNames
$Nodes
7
1 0 0 0
2 10 0 0
3 10 20 0
4 0 20 0
5 3 0 0
6 3 20 0
7 3 10 0
$EndNodes
$Elements
2
1 8 2 1 1 5 6 7
2 3 2 2 1 1 2 3 4
$EndElements
"""

let private imported (name: string) (text: string) (conditions: Condition list) =
    use folder = new Scratch()
    File.WriteAllText(folder.File name, text)

    planeStress
        (importMesh (folder.File name) |> scaled 2.0)
        (elastic 30000.0)
        (conditions @ [ clamp bottom; fix Ux top; displace Uy 0.1 top ])
    |> Problem.solve

let private codesOf (problem: Ual.Problem) = (Problem.solve problem).Summary.WarningCodes

[<Tests>]
let tests =
    testList "bars and joints" [
        let definition = lazy Problem.resolve (staged 20.0)
        let whole = lazy rowsOn 1 definition.Value

        test "pass the audit through stages" {
            let run = Problem.solve (staged 20.0)

            Expect.equal
                (run.Summary.Reason, (Array.last run.Points).Stage)
                (StopReason.LoadFactor, 3)
                run.Summary.Message

            Expect.isLessThan run.Summary.EnergyError 0.02 "the audit"
            Expect.exists run.Fields.Bars (fun bar -> bar.PlasticStrain > 0.0) "the bar yields"

            Expect.exists
                run.Fields.Joints
                (fun point -> point.ShearTraction > 0.0 && point.Sliding > 0.01)
                "the joint rubs"
        }

        test "resume bit for bit from every state" {
            let rec resume (snapshot: byte array option) =
                use simulation = new Simulation(definition.Value, 1)
                snapshot |> Option.iter (fun bytes -> simulation.Restore(new MemoryStream(bytes)))

                match Seq.tryHead (simulation.Run()) with
                | None -> []
                | Some state ->
                    use saved = new MemoryStream()
                    simulation.Save saved
                    row state.Point :: resume (Some(saved.ToArray()))

            Expect.sequenceEqual (resume None) whole.Value "the path"
        }

        test "give the same bits on three threads" {
            let fine = Problem.resolve (staged 2.0 |> stopAt (increments = 15))
            Expect.sequenceEqual (rowsOn 3 fine) (rowsOn 1 fine) "the path"
        }

        test "give the same run from case.json" {
            use folder = new Scratch()
            CaseFile.Write(definition.Value, folder.Path)
            Expect.sequenceEqual (rowsOn 1 (CaseFile.Read(folder.File CaseFile.Name))) whole.Value "the path"
        }

        test "have the tangent of their forces" {
            let random = Random 3
            use workers = new Engine.Sparse.Workers(1)
            use system = new Equations(Discretization definition.Value.Problem, workers, Effort(), Shortcuts())

            let draw size =
                Array.init system.Size (fun i ->
                    if i < system.FreeCount then size * (random.NextDouble() - 0.5) else 0.0)

            let forces (state: float array) =
                system.Evaluate(state, 0.0)
                system.Forces[.. system.FreeCount - 1]

            for _ in 1..20 do
                let state, direction = draw 0.02, draw 1.0
                let shifted by = forces (Array.map2 (fun x d -> x + by * d) state direction)
                let change = Array.map2 (fun ahead behind -> (ahead - behind) / 2e-9) (shifted 1e-9) (shifted -1e-9)
                forces state |> ignore
                system.Tangent.Factorize 1.0 |> ignore
                let struct (pattern, values) = system.Tangent.Matrix

                for unknown in 0 .. system.FreeCount - 1 do
                    let product =
                        Seq.sum [
                            for slot in pattern.RowStarts[unknown] .. pattern.RowStarts[unknown + 1] - 1 ->
                                values[slot] * direction[pattern.Columns[slot]]
                        ]

                    Expect.isLessThan
                        (abs (product - change[unknown]))
                        (1e-5 * Array.max (Array.map abs change))
                        "a row"

                system.Commit()
        }

        test "are cells of the fields' files, and part of the picture" {
            use folder = new Scratch()
            let run = Problem.solve (staged 20.0)
            CaseFolder.Solve(definition.Value, folder.Path, SolveOptions()) |> ignore
            let last = Array.last (FieldFiles.Increments folder.Path)
            let read = FieldFiles.Read(folder.Path, last)

            let listed (fields: Fields) =
                sprintf "%A" [
                    for bar in fields.Bars ->
                        bar.Rebar, bar.Ends, bar.Displacement, bar.Force, bar.Stress, bar.PlasticStrain
                ]

            Expect.equal
                (listed read, read.Damage, read.Displacement)
                (listed run.Fields, run.Fields.Damage, run.Fields.Displacement)
                "the bars and the mesh"

            Expect.sequenceEqual
                (read.Joints |> Seq.map (fun p -> p.Position, p.Damage, p.Opening))
                (run.Fields.Joints |> Seq.map (fun p -> p.Position, p.Damage, p.Opening))
                "the joints"

            Expect.stringContains (Picture.damage run.Mesh read) "green if yielded" "the picture"

            let program =
                "m = meshio.read(sys.argv[1])\nprint(json.dumps({'cells': [len(c.data) for c in m.cells], 'forces': m.cell_data['bar_force'][1].tolist()}))"

            let seen = Meshio.evaluate program [ folder.File $"fields_{last:D6}.vtu" ]

            Expect.equal
                (Meshio.numbers seen "cells")
                [| 6.0; read.Bars.Count; 4.0 |]
                "the cells that another reader finds"

            Expect.sequenceEqual (Meshio.numbers seen "forces") (run.Fields.Bars |> Seq.map _.Force) "and the forces"
        }

        for name, text, joints in
            [
                "bars.msh", gmsh, []
                "bars.inp", deck "*ELEMENT, TYPE=T2D2, ELSET=Bars\n3, 11, 12\n4, 12, 13", [ joint bonded (atY 20.0) ]
                "curved.inp", deck "*ELEMENT, TYPE=T2D3, ELSET=Bars\n3, 11, 12, 13", [ joint bonded (atY 20.0) ]
            ] do
            test $"take the lines of {name}" {
                let run = imported name text (rebar (elastic 200e3) 3.0 (named "bars") :: joints)
                expectValue 1e-3 (0.0025 * (30000.0 * 20.0 + 200e3 * 3.0)) (Array.last run.Force)
            }

        test "take Abaqus' cohesive elements" {
            let text = deck "*ELEMENT, TYPE=COH2D4, ELSET=Glue\n3, 4, 3, 6, 5"
            let run = imported "glued.inp" text [ joint (cohesive (linearCrack (3.0, 0.1))) (named "glue") ]
            expectValue 1e-3 60.0 run.Summary.PeakForce
            expectValue 0.01 2.0 run.Summary.Dissipation
        }

        test "warn of a joint whose elements are too large, and of no other" {
            let peeled strength =
                planeStress (rectangle (40.0, 40.0) |> meshed 10.0) (elastic 30000.0) [
                    joint (cohesive (linearCrack (strength, 0.1))) (atY 20.0)
                    clamp bottom
                    displace Uy 0.1 (at 0.0 40.0)
                ]

            Expect.contains (codesOf (peeled 15.0)) "coarse_joint" "a process zone of 13"
            Expect.isFalse (Seq.contains "coarse_joint" (codesOf (peeled 3.0))) "one of 333"
        }

        test "concrete warns when it crushes, and not when it cracks" {
            let prism by =
                planeStress (rectangle (40.0, 40.0) |> meshed 20.0) concrete [
                    clamp bottom
                    fix Ux top
                    displace Uy by top
                ]

            Expect.contains (codesOf (prism -0.4)) "local_crushing" "pressed"
            Expect.isFalse (Seq.contains "local_crushing" (codesOf (prism 0.1))) "pulled"
        }

        test "a run does not end at a share of its peak while it reloads from a contrary force" {
            let run =
                planeStress (rectangle (40.0, 10.0) |> meshed 10.0) concrete [
                    rebar steel 1.0 (polyline [ 0.0, 5.0; 40.0, 5.0 ])
                    fix Ux left
                    fix Uy bottom
                    displace Ux 0.4 right
                ]
                |> loadHistory [ 0.8; 0.0; 1.0 ]
                |> stopAt (forceShare = 0.05)
                |> Problem.solve

            Expect.equal
                (run.Summary.Reason, Array.last run.Displacement)
                (StopReason.LoadFactor, 0.4)
                run.Summary.Message
        }

        test "a run ends with the step that dissipates the energy asked for" {
            let run =
                uniaxial (bar 10.0 |> divided 1) (elastic 30000.0 |> softening (exponentialCrack (3.0, 0.1))) [
                    fix Ux left
                    displace Ux 0.1 right
                ]
                |> stopAtDissipation 0.03
                |> Problem.solve

            Expect.equal (run.Summary.Reason, run.Summary.Complete) (StopReason.Dissipation, true) "the end"

            Expect.equal
                (run.Points |> Array.findIndex (fun point -> point.Dissipation >= 0.03))
                (run.Points.Length - 1)
                "its step"
        }
    ]
