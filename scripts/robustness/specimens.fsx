// Random specimens for the robustness study. A seed and a number always give the same one.
#load "../ual.fsx"

open System
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Engine.Elements
open Ual.Engine.Materials
open Ual.Engine.Meshes

type Loading =
    | Tension
    | Shear
    | Bending

type Model =
    | Local
    | CrackBand
    | Gradient
    | Localizing

/// A plate of unit height, in cells of a grid.
type Specimen = {
    Number: int
    Loading: Loading
    Model: Model
    Rows: int
    Columns: int
    Triangles: bool
    /// How far nodes are moved, in cells.
    Distortion: float
    /// The notch's share of the section.
    Notch: float
    Holes: int
    /// The strain over which the stress is lost, in damage thresholds: 0.3 is very brittle, 30 ductile.
    Ductility: float
    /// Seeds the choices that are not listed above.
    Details: int
}

let private threshold = 1e-4
let private young = 30e3

let private pick<'T> (random: Random) (choices: 'T list) : 'T = choices[random.Next choices.Length]
let private between (random: Random) (low: float) (high: float) : float = low + (high - low) * random.NextDouble()

let private draw (random: Random) (number: int) : Specimen =
    let loading, rows = pick random [ Tension; Tension; Shear; Bending ], random.Next(8, 25)
    let aspect = if loading = Bending then between random 2.0 3.5 else between random 0.5 1.5

    {
        Number = number
        Loading = loading
        Model = pick random [ Local; Local; CrackBand; Gradient; Gradient; Localizing ]
        Rows = rows
        Columns = 2 * max 3 (int (aspect * float rows / 2.0)) + 1
        Triangles = random.NextDouble() < 0.25
        Distortion = pick random [ 0.0; between random 0.05 0.25; between random 0.05 0.25 ]
        Notch = pick random [ 0.0; between random 0.1 0.5; between random 0.1 0.5; between random 0.1 0.5 ]
        Holes = pick random [ 0; 0; 1; 2; 3 ]
        Ductility = exp (between random (log 0.3) (log 30.0))
        Details = random.Next()
    }

let private cellsOf (s: Specimen) (random: Random) : (int * int) list =
    let holes = [
        for _ in 1 .. s.Holes ->
            let radius = between random 0.06 0.14 * float (min s.Rows s.Columns) + 0.5
            between random 0.25 0.75 * float s.Columns, between random 0.25 0.75 * float s.Rows, radius
    ]

    let inHole (i, j) = holes |> List.exists (fun (x, y, r) -> Double.Hypot(float i + 0.5 - x, float j + 0.5 - y) < r)

    let inNotch (i, j) =
        match s.Loading with
        | Bending -> i = s.Columns / 2 && float (j + 1) <= s.Notch * float s.Rows
        | Tension
        | Shear -> j = s.Rows / 2 && float (i + 1) <= s.Notch * float s.Columns

    List.allPairs [ 0 .. s.Columns - 1 ] [ 0 .. s.Rows - 1 ]
    |> List.filter (fun cell -> not (inHole cell || inNotch cell))

/// The mesh, and the grid position of each of its nodes.
let private meshOf (s: Specimen) (random: Random) : Mesh * (int * int) array =
    let elements = [|
        for i, j in cellsOf s random do
            let a, b, c, d = (i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)

            if not s.Triangles then yield [| a; b; c; d |]
            elif random.Next 2 = 0 then yield! [ [| a; b; c |]; [| a; c; d |] ]
            else yield! [ [| a; b; d |]; [| b; c; d |] ]
    |]

    let grid = elements |> Array.concat |> Array.distinct
    let numbers = grid |> Array.mapi (fun node at -> at, node) |> dict

    let place (index: int) (last: int) =
        let shift = if index = 0 || index = last then 0.0 else between random -s.Distortion s.Distortion
        (float index + shift) / float s.Rows

    Mesh(
        Dimension = 2,
        Coordinates = (grid |> Array.collect (fun (i, j) -> [| place i s.Columns; place j s.Rows |])),
        Shapes = Array.create elements.Length (if s.Triangles then Shape.Tri3 else Shape.Quad4),
        Offsets = (elements |> Array.scan (fun offset nodes -> offset + nodes.Length) 0),
        Connectivity = (elements |> Array.concat |> Array.map (fun at -> numbers[at]))
    ),
    grid

let private materialOf (s: Specimen) (random: Random) : Material =
    let cell, rate, lost = 1.0 / float s.Rows, 1.0 / (s.Ductility * threshold), pick random [ 0.7; 0.9; 0.99; 1.0 ]
    let c = 0.5 * (between random 1.5 3.0 * cell) ** 2.0

    let law: SofteningLaw =
        if s.Model = CrackBand then
            let curve = pick random [ CohesiveCurve.Linear; CohesiveCurve.Exponential; CohesiveCurve.Hordijk ]
            CrackBandLaw(curve, young * threshold, young * threshold ** 2.0 * cell * (3.0 + s.Ductility))
        else
            pick<SofteningLaw> random [ MazarsLaw(threshold, lost, rate); ExponentialLaw(threshold, lost, rate) ]

    Material(
        young,
        between random 0.1 0.3,
        Softening = law,
        EquivalentStrain = pick<EquivalentStrain> random [ MazarsStrain(); ModifiedVonMisesStrain(); RankineStrain() ],
        MaxDamage = (if s.Model = CrackBand then 1.0 else pick random [ 1.0; 1.0; 0.9999; 0.999 ]),
        DamageLimit = pick random [ DamageLimit.Cap; DamageLimit.Multiply ],
        Gradient =
            match s.Model with
            | Gradient -> Ual.Engine.Materials.Gradient c
            | Localizing -> Ual.Engine.Materials.Gradient(c, Ual.Engine.Materials.Localizing())
            | Local
            | CrackBand -> null
    )

/// Supports, and a prescribed displacement that lies well past the peak.
let private conditionsOf (s: Specimen) (random: Random) (grid: (int * int) array) : Support list * Load =
    let nodes (where: int * int -> bool) = [| 0 .. grid.Length - 1 |] |> Array.filter (fun node -> where grid[node])

    let hold (axis: int) (where: int * int -> bool) =
        Support("support", [| for node in nodes where -> Dof(node, axis) |])

    let bottom, top = (fun (_, j) -> j = 0), (fun (_, j) -> j = s.Rows)
    let reach = threshold * between random 2.0 4.0 * (1.0 + s.Ductility / 8.0)

    match s.Loading with
    | Tension ->
        let sideways = pick random [ (fun at -> at = (s.Columns, 0)); (fun at -> top at || bottom at) ]
        [ hold 1 bottom; hold 0 sideways ], Loads.Displacement("pull", nodes top, 1, reach)
    | Shear -> [ hold 0 bottom; hold 1 bottom; hold 1 top ], Loads.Displacement("shear", nodes top, 0, 2.0 * reach)
    | Bending ->
        let seats (i, j) = j = 0 && (i <= 1 || i >= s.Columns - 1)
        let punch (i, j) = j = s.Rows && abs (2 * i - s.Columns) <= 3
        [ hold 1 seats; hold 0 (fun at -> at = (0, 0)) ], Loads.Displacement("press", nodes punch, 1, -2.0 * reach)

/// Runs to the prescribed displacement, or until the force is 1 % of its peak.
let definitionOf (s: Specimen) : CaseDefinition =
    let random = Random s.Details
    let mesh, grid = meshOf s random
    let supports, load = conditionsOf s random grid

    let problem =
        Problem(
            Mesh = mesh,
            Kinematics = pick random [ Kinematics.PlaneStrain; Kinematics.PlaneStress ],
            Materials = [| materialOf s random |],
            ElementMaterials = Array.zeroCreate mesh.ElementCount,
            Sections = Array.create mesh.ElementCount 1.0,
            Supports = Array.ofList supports,
            Loads = [| load |]
        )

    CaseDefinition(problem, Stop = StopConditions(ForceShare = 0.01))

/// A draw is repeated only if it is no valid problem, as when holes cut a piece loose, or is a
/// plain plate in tension, in which nothing decides where the crack starts.
let specimens (seed: int) (count: int) : Specimen list =
    let random = Random seed

    let isProblem (s: Specimen) =
        (s.Notch > 0.0 || s.Holes > 0 || s.Loading <> Tension) && Simulation.Mistakes(definitionOf s).Count = 0

    [ for number in 1..count -> Seq.initInfinite (fun _ -> draw random number) |> Seq.find isProblem ]
