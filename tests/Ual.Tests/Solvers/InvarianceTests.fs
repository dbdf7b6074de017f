/// Random assemblies give one answer however they are placed, numbered, listed or measured.
module Ual.Tests.Solvers.InvarianceTests

open System
open Expecto
open Ual
open Ual.Engine.Meshes
open Ual.Tests
open Ual.Tests.Solvers.Solutions

/// What must not matter.
type private View = {
    Angle: float
    Mirror: float
    Length: float
    Stress: float
    Order: int option
    Numbers: int option
}

let private usual = { Angle = 0.0; Mirror = 1.0; Length = 1.0; Stress = 1.0; Order = None; Numbers = None }

let private turn (view: View) (x: float, y: float) =
    view.Mirror * x * cos view.Angle - y * sin view.Angle, view.Mirror * x * sin view.Angle + y * cos view.Angle

let private placed (view: View) (x: float, y: float) = turn view (view.Length * x, view.Length * y)

let private original (view: View) (p: Point) =
    let cosine, sine = cos view.Angle / view.Length, sin view.Angle / view.Length
    view.Mirror * (p.X * cosine + p.Y * sine), p.Y * cosine - p.X * sine

let private shuffled (seed: int option) items =
    match seed with
    | Some seed -> List.randomShuffleWith (Random seed) items
    | None -> items

/// The mesh in its place, with its nodes and elements in another order.
let private seen (view: View) (body: Body) =
    let build context _ =
        let mesh: Mesh = body.MeshAlong context []
        let nodes = shuffled view.Numbers [ 0 .. mesh.NodeCount - 1 ] |> Array.ofList
        let number = nodes |> Array.indexed |> Array.sortBy snd |> Array.map fst
        let reference = Engine.Elements.ReferenceElement.Of mesh.Shapes[0]
        let places = if view.Mirror < 0.0 then reference.Mirror else [| 0 .. reference.NodeCount - 1 |]

        let position node =
            let at = mesh.PositionOf(node).ToArray()
            let x, y = placed view (at[0], at[1])
            [| x; y; yield! at[2..] |> Array.map ((*) view.Length) |]

        Mesh(
            Dimension = mesh.Dimension,
            Coordinates = Array.collect position nodes,
            Shapes = mesh.Shapes,
            Offsets = mesh.Offsets,
            Connectivity = [|
                for element in shuffled view.Numbers [ 0 .. mesh.ElementCount - 1 ] do
                    for place in places -> number[mesh.Connectivity[mesh.Offsets[element] + place]]
            |]
        )

    Body(build, fun () -> [])

/// A post on a base with a slit, under every kind of condition. Gives what it reads, in the usual view.
let private readings (shape: ElementShape) (seed: int) (view: View) =
    let random = Random seed
    let draw low high = low + (high - low) * random.NextDouble()
    let isSolid = List.contains shape [ Tet4; Tet10; Hex8; Hex20; Wedge6 ]
    let length, stress = view.Length, view.Stress
    let depth = if isSolid then 2.0 else 1.0
    let forceUnit = stress * length * length

    let part (width, height) (x, y) size cuts =
        (if isSolid then cuboid (width, height, 2.0) else rectangle (width, height))
        |> cuts
        |> meshedWith shape size
        |> warped (fun p -> { p with X = p.X + x + 0.1 * (p.Y + y); Y = p.Y + y })

    let start, width = draw 3.0 5.0, draw 3.0 5.0

    let parts = [
        part (12.0, 6.0) (0.0, 0.0) 3.0 (cut (slit ((0.0, 3.0), (6.0, 3.0))))
        part (width, 4.0) (start, 6.0) 2.0 id
    ]

    let material young =
        elastic (young * stress, [| 0.2; 0.499; 0.3 |][seed % 3])
        |> if seed % 3 = 2 then yielding (2.0 * stress, 50.0 * stress) else id

    let law = [| bonded; cohesive (linearCrack (9.0 * stress, stress * length)); contact () |][seed / 3 % 3]
    let zone test = where (original view >> test)
    let level y = zone (fun (_, height) -> abs (height - y) < 1e-6)
    let side = zone (fun (x, y) -> abs (x - 0.1 * y - 12.0) < 1e-6)
    let push, weight, pressed = draw 1.0 3.0, draw 0.01 0.1, draw 0.5 1.0

    let along (vector: float * float) (load: ForceAxis -> float -> Condition) =
        let x, y = turn view vector in [ load Fx x; load Fy y ]

    let bar = [ placed view (1.0, 1.3); placed view (11.0, 2.1) ]

    let conditions = [
        joint law (level 6.0)
        madeOf (material 2000.0) (zone (fun (_, y) -> y > 6.0))
        clamp (level 0.0)
        if not isSolid then
            thickness length everywhere
        if isSolid then
            fix Uz back
        rebar
            (elastic (1e4 * stress))
            (0.1 * length * length)
            (if isSolid then polyline3D [ for x, y in bar -> x, y, 0.7 * length ] else polyline bar)
        normalSprings (30.0 * stress / length) (zone (fun (x, y) -> y > 6.0 - 1e-6 && abs (x - 0.1 * y - start) < 1e-6))
        pressure (pressed * stress) (level 10.0)
        pressure (pressed * stress) (level 6.0)
        thermalStrainBy (original view >> fun (x, y) -> 1e-5 * (x + 2.0 * y)) everywhere
        yield! along (-push * depth, 0.0) (fun axis value -> force axis (value * forceUnit) side)
        yield! along (0.0, -weight) (fun axis value -> bodyForce axis (value * stress / length) everywhere)
        monitor
            "x"
            (reaction Fx (level 0.0)
             + reaction Fx (zone (fun (x, y) -> y > 6.0 - 1e-6 && abs (x - 0.1 * y - start) < 1e-6)))
        monitor
            "y"
            (reaction Fy (level 0.0)
             + reaction Fy (zone (fun (x, y) -> y > 6.0 - 1e-6 && abs (x - 0.1 * y - start) < 1e-6)))
    ]

    let s =
        soundly (
            (if isSolid then solid else planeStrain)
                (seen view (assembled (shuffled view.Order parts)))
                (material 1000.0)
                (shuffled view.Order conditions)
        )

    let at field point =
        let x, y = placed view point
        if isSolid then s.Snapshot.At(field, x, y, 0.9 * length) else s.Snapshot.At(field, x, y)

    let x, y = turn view (push * depth, depth * (12.0 * pressed + weight * (72.0 + 4.0 * width)))
    closeBy 1e-4 (Array.last (s.Monitor "x") / forceUnit) x "the reaction along x"
    closeBy 1e-4 (Array.last (s.Monitor "y") / forceUnit) y "the reaction along y"

    [
        for point in [ 2.0, 3.7; 11.0, 5.2; start + 2.0, 9.1 ] do
            at "displacement" point / length
            at "von_mises" point / stress
    ]

[<Tests>]
let tests =
    testList "invariance" [
        for index, shape in List.indexed [ Tri3; Tri6; Quad4; Quad8; Tet4; Tet10; Hex8; Hex20; Wedge6 ] do
            // Each shape meets each material and each law.
            for seed in [ 0..2 ] |> List.map (fun material -> 9 * index + material + 3 * ((material + index) % 3)) do
                test $"{shape}, seed {seed}" {
                    let expected = readings shape seed usual

                    for name, view in
                        [
                            "mirrored", { usual with Mirror = -1.0 }
                            "turned", { usual with Angle = 0.3 + float seed }
                            "renumbered", { usual with Numbers = Some seed }
                            "in another order", { usual with Order = Some seed }
                            "in metres and pascals", { usual with Length = 1e-3; Stress = 1e6 }
                        ] do
                        // The steps of plastic flow follow the curve of the first load, which these change.
                        let tolerance = if seed % 3 = 2 then 0.01 else 1e-5

                        List.iter2
                            (fun actual wanted -> near tolerance actual wanted name)
                            (readings shape seed view)
                            expected
                }
    ]
