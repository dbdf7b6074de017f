module Ual.Tests.Mechanics.PatchTests

open System
open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model
open Ual.Tests
open Ual.Tests.Specimens

let private young, poisson, side = 200.0, 0.3, 3.0
let private patch shape = distortedBox shape 3 side 0.2 (Random 5)
let private rollers (mesh: Mesh) = [ for axis in 0 .. mesh.Dimension - 1 -> hold axis (nodesAt mesh axis 0.0) ]
let private sections (s: Specimen) = Array.create s.Mesh.ElementCount s.Section

let private expectStress (run: Run) (expected: float list) =
    let scale = expected |> List.map abs |> List.max

    for index, stress in Array.indexed run.Fields.Stress do
        Expect.isLessThan (abs (stress - expected[index % 6])) (1e-9 * scale) $"stress component {index % 6}: {stress}"

/// Hooke's law for a displacement gradient within the mesh's dimensions.
let private hooke kinematics dimension (slope: int -> int -> float) =
    let strain i j = if max i j < dimension then (slope i j + slope j i) / 2.0 else 0.0
    let trace = strain 0 0 + strain 1 1 + strain 2 2

    let lateral =
        match kinematics with
        | Kinematics.Bar -> -poisson * trace
        | Kinematics.PlaneStress -> -poisson / (1.0 - poisson) * trace
        | _ -> 0.0

    let volume = trace + float (3 - dimension) * lateral

    [
        for i, j in [ 0, 0; 1, 1; 2, 2; 0, 1; 1, 2; 0, 2 ] do
            let own = if i = j && i >= dimension then lateral else strain i j
            young / (1.0 + poisson) * (own + (if i = j then poisson / (1.0 - 2.0 * poisson) * volume else 0.0))
    ]

let private linearField shape kinematics =
    let mesh = patch shape
    let slope i j = 1e-3 * float (1 + 2 * i - 3 * j + i * j)
    let boundary = nodesWhere mesh (Array.exists (fun x -> x < 1e-9 || x > side - 1e-9))

    let dofs = [|
        for node in boundary do
            for axis in 0 .. mesh.Dimension - 1 -> Dof(node, axis)
    |]

    let values =
        dofs
        |> Array.map (fun dof -> positionOf mesh dof.Node |> Array.mapi (fun j x -> slope dof.Axis j * x) |> Array.sum)

    let field = Load("field", Quantity.Displacement, dofs, values, 1.0)

    let run =
        solve (AutoSolver()) {
            specimen mesh (Material(young, poisson)) with
                Kinematics = kinematics
                Loads = [ field ]
        }

    expectStress run (hooke kinematics mesh.Dimension slope)

let private unconfined shape material =
    let mesh = patch shape
    let section = if mesh.Dimension < 3 then 2.5 else 1.0

    {
        specimen mesh material with
            Kinematics = List.last (kinematicsOf mesh)
            Supports = rollers mesh
            Section = section
    }

let private areaOf (s: Specimen) = s.Section * side ** float (s.Mesh.Dimension - 1)

let private endLoad shape load stress =
    let s = unconfined shape (Material(young, poisson))
    let run = solve (AutoSolver()) { s with Loads = [ load s.Mesh (sections s) (nodesAt s.Mesh 0 side) ] }
    expectStress run [ stress; 0.0; 0.0; 0.0; 0.0; 0.0 ]
    near 1e-9 run.Last.Force (abs stress * areaOf s) "force"
    near 1e-9 run.Last.Displacement (abs stress * side / young) "conjugate displacement"

let private selfWeight shape =
    let s = unconfined shape (Material(young, poisson))

    let weight =
        Distributed.BodyForce(
            "weight",
            Domain(s.Mesh, sections s),
            [| 0 .. s.Mesh.ElementCount - 1 |],
            fun _ _ -> Ual.Engine.Elements.Vector(-2.0, 0.0, 0.0)
        )

    let floor = s.Supports.Head.Dofs
    let reaction = Gauge("reaction", Quantity.Force, floor, Array.create floor.Length 1.0)
    let run = solve (AutoSolver()) { s with Loads = [ weight ]; Monitors = [ reaction ] }
    near 1e-9 run.Last.Monitors[0] (2.0 * side * areaOf s) "reaction"

/// A uniform strain past the threshold: the nonlocal strain equals it, and the stress follows the law.
let private uniformDamage shape =
    let s =
        unconfined shape (Material(young, poisson, Softening = MazarsLaw(1e-4, 0.7, 1e3), Gradient = Gradient 50.0))

    let run =
        solve (UalSolver(MaxArcLength = 1e-3, Tolerance = 1e-12)) {
            s with
                Loads = [ Load.Displacement("pull", nodesAt s.Mesh 0 side, 0, 3e-4 * side) ]
        }

    expectStress run [ young * (0.3e-4 + 0.7 * 3e-4 * exp -0.2); 0.0; 0.0; 0.0; 0.0; 0.0 ]

    for strain in Array.append run.Fields.NonlocalStrain run.Fields.EquivalentStrain do
        near 1e-9 strain 3e-4 "nonlocal and equivalent strain"

[<Tests>]
let tests =
    testList "patch" [
        for shape in shapes do
            for kinematics in kinematicsOf (patch shape) do
                test $"{shape}, {kinematics}: a linear field gives Hooke's stress" { linearField shape kinematics }

            test $"{shape}: a traction gives a uniform stress" {
                endLoad shape (fun mesh sections nodes -> traction mesh sections nodes [| 4.0; 0.0; 0.0 |]) 4.0
            }

            test $"{shape}: a pressure pushes" {
                endLoad
                    shape
                    (fun mesh sections nodes ->
                        Distributed.Pressure("end", Domain(mesh, sections), BoundaryPart nodes, fun _ -> 4.0))
                    -4.0
            }

            test $"{shape}: the supports carry the weight" { selfWeight shape }
            test $"{shape}: uniform gradient damage follows the law" { uniformDamage shape }

        test "a rigid plate spreads a point force and counts its reaction once" {
            let s = unconfined Ual.Engine.Elements.Shape.Quad8 (Material(young, poisson))
            let edge = nodesAt s.Mesh 0 side
            let plated = { s with Ties = [ Tie("plate", (hold 0 edge).Dofs) ] }

            expectStress (solve (AutoSolver()) { plated with Loads = [ Load.Force("push", edge[..0], 0, 15.0) ] }) [
                2.0
                0.0
                0.0
                0.0
                0.0
                0.0
            ]

            let pulled = solve (AutoSolver()) { plated with Loads = [ Load.Displacement("pull", edge, 0, 0.03) ] }
            near 1e-9 pulled.Last.Force (young * 0.01 * areaOf s) "reaction"
        }
    ]
