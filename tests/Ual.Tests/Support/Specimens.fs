/// Small problems built on the engine alone, so that its tests do not lean on the DSL.
module Ual.Tests.Specimens

open System
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Engine.Elements
open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model

let shapes = Enum.GetValues<Shape>() |> List.ofArray

/// The elements of one cell, as corners on a lattice of half cells.
let private cellElements shape =
    let square = [ [ 0; 0 ]; [ 2; 0 ]; [ 2; 2 ]; [ 0; 2 ] ]
    let brick = List.map (fun c -> c @ [ 0 ]) square @ List.map (fun c -> c @ [ 2 ]) square
    let take (corners: int list list) = List.map (List.map (fun i -> corners[i]))
    let triangles = take square [ [ 0; 1; 2 ]; [ 0; 2; 3 ] ]

    let quadratic corners =
        corners @ List.map2 (List.map2 (fun a b -> (a + b) / 2)) corners (corners[1..] @ corners[..0])

    let tetrahedra = take brick [ for a, b in [ 1, 2; 2, 3; 3, 7; 7, 4; 4, 5; 5, 1 ] -> [ 0; a; b; 6 ] ]

    // In the order of Abaqus' manual.
    let withMiddles (edges: string) (corners: int list list) =
        corners
        @ [
            for edge in edges.Split ' ' ->
                List.map2 (fun a b -> (a + b) / 2) corners[int edge[..0]] corners[int edge[1..]]
        ]

    match shape with
    | Shape.Tet10 -> List.map (withMiddles "01 12 20 03 13 23") tetrahedra
    | Shape.Hex20 -> [ withMiddles "01 12 23 30 45 56 67 74 04 15 26 37" brick ]
    | Shape.Wedge6 -> take brick [ [ 0; 1; 2; 4; 5; 6 ]; [ 0; 2; 3; 4; 6; 7 ] ]
    | Shape.Bar2 -> [ [ [ 0 ]; [ 2 ] ] ]
    | Shape.Tri3 -> triangles
    | Shape.Tri6 -> List.map quadratic triangles
    | Shape.Quad4 -> [ square ]
    | Shape.Quad8 -> [ quadratic square ]
    | Shape.Tet4 -> tetrahedra
    | _ -> [ brick ]

/// A box of the given side with so many cells along each axis. Inner corners move by up to `distortion` cells.
let distortedBox shape (cells: int) (side: float) (distortion: float) (random: Random) =
    let templates = cellElements shape
    let dimension = templates.Head.Head.Length

    let origins =
        List.fold
            (fun all _ -> [
                for rest in all do
                    for i in 0 .. cells - 1 -> 2 * i :: rest
            ]) [ [] ] [ 1..dimension ]

    let elements = [|
        for origin in origins do
            for nodes in templates -> nodes |> List.map (List.map2 (+) origin)
    |]

    let lattice = elements |> Seq.concat |> Seq.distinct |> Array.ofSeq
    let numbers = lattice |> Array.mapi (fun node at -> at, node) |> dict

    let shift at =
        let inner = at |> List.forall (fun i -> i % 2 = 0 && i > 0 && i < 2 * cells)
        at |> List.map (fun _ -> if inner then distortion * (2.0 * random.NextDouble() - 1.0) else 0.0)

    let shifts = lattice |> Array.map (fun at -> at, shift at) |> dict

    // A mid-side node stays half-way between its corners.
    let position at =
        let ends = [ at |> List.map (fun i -> i - i % 2); at |> List.map (fun i -> i + i % 2) ]

        at
        |> List.mapi (fun axis i ->
            side / float cells * (float i / 2.0 + List.averageBy (fun e -> shifts[e][axis]) ends))

    Mesh(
        Dimension = dimension,
        Coordinates = (lattice |> Seq.collect position |> Array.ofSeq),
        Shapes = Array.create elements.Length shape,
        Offsets = (elements |> Array.scan (fun offset nodes -> offset + nodes.Length) 0),
        Connectivity = (elements |> Seq.concat |> Seq.map (fun at -> numbers[at]) |> Array.ofSeq)
    )

let regularBox shape cells side = distortedBox shape cells side 0.0 (Random 0)

let positionOf (mesh: Mesh) node = mesh.Coordinates[node * mesh.Dimension .. (node + 1) * mesh.Dimension - 1]
let nodesWhere (mesh: Mesh) test = [| 0 .. mesh.NodeCount - 1 |] |> Array.filter (positionOf mesh >> test)
let nodesAt mesh axis (value: float) = nodesWhere mesh (fun p -> abs (p[axis] - value) <= 1e-9 * abs value)
let hold axis nodes = Support("support", [| for node in nodes -> Dof(node, axis) |])

let centreOf (mesh: Mesh) element =
    let nodes = mesh.Connectivity[mesh.Offsets[element] .. mesh.Offsets[element + 1] - 1]
    Array.init mesh.Dimension (fun axis -> nodes |> Array.averageBy (fun node -> (positionOf mesh node)[axis]))

let kinematicsOf (mesh: Mesh) =
    match mesh.Dimension with
    | 1 -> [ Kinematics.Bar ]
    | 2 -> [ Kinematics.PlaneStrain; Kinematics.PlaneStress ]
    | _ -> [ Kinematics.Solid ]

/// A problem with every part given; tests change parts with F#'s copy syntax.
type Specimen = {
    Mesh: Mesh
    Kinematics: Kinematics
    MaterialAt: int -> Material
    Section: float
    Supports: Support list
    Loads: Load list
    Ties: Tie list
    Monitors: Gauge list
    LoadHistory: float list
    Stop: StopConditions
    Limits: RunLimits
}

let specimen mesh material = {
    Mesh = mesh
    Kinematics = (kinematicsOf mesh).Head
    MaterialAt = fun _ -> material
    Section = 1.0
    Supports = []
    Loads = []
    Ties = []
    Monitors = []
    LoadHistory = [ 1.0 ]
    Stop = StopConditions()
    Limits = RunLimits()
}

let problemOf (s: Specimen) =
    let each = Array.init s.Mesh.ElementCount s.MaterialAt
    let materials = Array.distinct each

    Problem(
        Mesh = s.Mesh,
        Kinematics = s.Kinematics,
        Materials = materials,
        ElementMaterials = (each |> Array.map (fun material -> Array.IndexOf(materials, material))),
        Sections = Array.create each.Length s.Section,
        Supports = Array.ofList s.Supports,
        Stages = [| LoadStage(Array.ofList s.Loads, LoadHistory = Array.ofList s.LoadHistory, Stop = s.Stop) |],
        Ties = Array.ofList s.Ties,
        Monitors = Array.ofList s.Monitors
    )

let caseOf (solver: Solver) (s: Specimen) = CaseDefinition(problemOf s, Solver = solver, Limits = s.Limits)

type Run = {
    Points: PathPoint array
    Summary: RunSummary
    Fields: Fields
} with

    member run.Curve = run.Points |> Array.map (fun p -> p.Displacement, p.Force)
    member run.Last = Array.last run.Points

let runOn threads (definition: CaseDefinition) =
    use simulation = new Simulation(definition, threads)
    let points = simulation.Run() |> Seq.map _.Point |> Array.ofSeq
    { Points = points; Summary = simulation.Summary; Fields = simulation.Current.Fields() }

let solve solver s = runOn 1 (caseOf solver s)

/// A bar held at its left end and pulled at its right.
let bar elements length pull (materialAt: int -> Material) = {
    specimen (regularBox Shape.Bar2 elements length) null with
        MaterialAt = materialAt
        Supports = [ hold 0 [| 0 |] ]
        Loads = [ Load.Displacement("pull", [| elements |], 0, pull) ]
}

let mazarsConcrete young lc =
    let gradient = if lc > 0.0 then Gradient(lc * lc / 2.0) else null
    Material(young, 0.2, Softening = MazarsLaw(1e-4, 0.7, 1e4), Gradient = gradient, NeverCloses = true)

/// The elements, counted from zero, that the paper weakens.
let weakElements elements = Map [ 51, [ 25..26 ]; 101, [ 49..52 ]; 151, [ 73..78 ] ] |> Map.find elements

let paperBar elements phi lc =
    let weak = weakElements elements
    bar elements 100.0 0.01 (fun element -> mazarsConcrete (if List.contains element weak then phi * 3e4 else 3e4) lc)

/// Half of an edge-notched plate of the given size, pulled by `strain`.
let notchedPlate cells size strain material =
    let mesh = regularBox Shape.Quad4 cells size

    {
        specimen mesh material with
            Supports = [
                hold 1 (nodesWhere mesh (fun p -> p[1] = 0.0 && p[0] > 0.299 * size))
                hold 0 (nodesWhere mesh (fun p -> p[1] = 0.0 && p[0] > 0.999 * size))
            ]
            Loads = [ Load.Displacement("pull", nodesAt mesh 1 size, 1, strain * size) ]
    }

let traction mesh sections (nodes: int array) (force: float array) =
    Distributed.Traction("traction", Domain(mesh, sections), BoundaryPart nodes, fun _ -> Vector.From force)

/// Fields with nothing but this damage, for a picture.
let damagedBy (damage: float array) =
    Fields(Displacement = [||], NonlocalStrain = null, Damage = damage, EquivalentStrain = [||], Stress = [||])
