// A second opinion on a run that ends as `overloaded`: can the specimen, as damaged as it then is, carry its held loads?
// It changes a resolved case element by element, so it works on the engine's types.
#load "../ual.fsx"

open Ual
open Ual.Engine.Continuation
open Ual.Engine.Elements
open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model

/// A specimen that carries this multiple of its held loads was not overloaded. The margin is for a run that ends
/// right at the limit, and for damage being known only as each element's mean.
let private reserve = 1.1

/// Keeps the stiffness regular.
let private mostDamage = 1.0 - 1e-6

/// A fresh material with the stiffness that damage has left, and the rest of the law.
let private remainderOf (material: Material) (width: float) (damage: float) : Material =
    match material.Softening with
    | law when isNull law || damage = 0.0 -> material
    | law ->
        let intact (history: float) =
            let struct (d, _) = law.Evaluate(history, material.Young, width)
            1.0 - d

        let left = 1.0 - min damage mostDamage
        let onset = law.Onset material.Young
        let history = Seq.initInfinite (fun i -> onset * 1.002 ** float i) |> Seq.find (fun k -> intact k <= left)
        let histories = Array.init 100 (fun i -> history * 1.07 ** float i)
        let further = histories[1..] |> Array.scan (fun d k -> min 1.0 (max d (1.0 - intact k / left))) 0.0

        elastic (left * material.Young, material.Poisson)
        |> softening (tableLaw (List.ofArray (Array.zip histories further)))
        |> drivenBy material.EquivalentStrain
        |> match material.Gradient with
           | null -> id
           | smoothing when isNull smoothing.Localizing -> gradientC smoothing.C
           | smoothing ->
               let interaction = smoothing.Localizing
               localizingGradient (c = smoothing.C, residual = interaction.Residual, rate = interaction.Rate)

/// The side of the square or cube that an element was cut from, as its crack band's width.
let private widthsOf (mesh: Mesh) : float array =
    (mesh.Shapes, MeshGeometry.Volumes mesh)
    ||> Array.map2 (fun shape volume ->
        let pieces =
            match shape with
            | Shape.Tri3
            | Shape.Tri6 -> 2.0
            | Shape.Tet4 -> 6.0
            | _ -> 1.0

        (pieces * volume) ** (1.0 / float mesh.Dimension))

let private scaled (factor: float) (load: Load) : Load =
    Load(load.Name, load.Quantity, load.Dofs, Array.map ((*) factor) load.Values, abs factor * load.Magnitude)

/// The damaged specimen as a new one. Its held loads and its last prescribed displacements grow together from zero,
/// and its scaled forces are taken off.
let private reloaded (run: Solution) : CaseDefinition =
    let old, last = run.Definition.Problem, (Array.last run.Points).LoadFactor

    let held, others = old.Stages[0].Loads |> List.ofSeq |> List.partition _.IsHeld
    let grips = others |> List.filter (fun load -> load.Quantity = Quantity.Displacement)
    let materials = old.ElementMaterials |> Array.map (fun index -> old.Materials[index])

    let problem =
        Ual.Engine.Model.Problem(
            Mesh = old.Mesh,
            Kinematics = old.Kinematics,
            Materials = Array.map3 remainderOf materials (widthsOf old.Mesh) run.Fields.Damage,
            ElementMaterials = Array.init materials.Length id,
            Sections = old.Sections,
            Supports = old.Supports,
            Ties = old.Ties,
            Stages = [|
                LoadStage(List.map (scaled 1.0) held @ List.map (scaled last) grips, LoadHistory = [| reserve |])
            |]
        )

    CaseDefinition(problem, Limits = RunLimits 3000)

/// The means of elements hide a last sound point, and a phase field altogether. So the run is repeated until just before
/// its end, where a further stage raises the held loads and takes the scaled forces off. It gives way if it never carries them.
let private givesWay (run: Solution) : bool =
    let old, before = run.Definition.Problem, run.Points[run.Points.Length - 2]

    let first, stop = old.Stages[0], StopConditions(Dissipation = max before.Dissipation 1e-300)

    let added = [|
        for load in old.Stages[0].Loads do
            if load.IsHeld then
                scaled (reserve - 1.0) load
            elif load.Quantity = Quantity.Force && before.LoadFactor <> 0.0 then
                scaled -before.LoadFactor load
    |]

    let problem =
        Ual.Engine.Model.Problem(
            Mesh = old.Mesh,
            Kinematics = old.Kinematics,
            Materials = old.Materials,
            ElementMaterials = old.ElementMaterials,
            Sections = old.Sections,
            Supports = old.Supports,
            Ties = old.Ties,
            Stages = [| LoadStage(first.Loads, LoadHistory = first.LoadHistory, Stop = stop); LoadStage added |]
        )

    let further =
        Problem.solve (Problem.ofDefinition (CaseDefinition(problem, Limits = RunLimits(run.Points.Length + 3000))))

    (Array.last further.Points).Stage = 2
    && List.contains further.Summary.Reason [ StopReason.Overloaded; StopReason.Broken ]

/// A law with a residual stress never quite breaks, so losing 99 % of the stiffness counts too.
let private collapses (run: Solution) : bool =
    let stiffness (point: PathPoint) = abs (point.Force / point.Displacement)

    match run.Summary.Reason with
    | StopReason.LoadFactor -> false
    | StopReason.Broken -> true
    | _ -> run.Points.Length > 1 && stiffness (Array.last run.Points) < 0.01 * stiffness run.Points[1]

/// Whether the problem has held loads, and the specimen as its run leaves it collapses before it carries them with
/// some reserve. A solver that merely gives up on the way confirms nothing.
let isConfirmed (problem: Ual.Problem) : bool =
    let run = Problem.solve problem

    run.Definition.Problem.Stages[0].Loads |> Seq.exists _.IsHeld
    && (isNull run.Fields.PhaseField && collapses (Problem.solve (Problem.ofDefinition (reloaded run)))
        || givesWay run)
