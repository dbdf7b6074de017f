// Holds `adaptive ()` to the limits that three fixed fine meshes give for each specimen.
#load "specimens.fsx"

open Ual

type Fixed = { specimen: string; times: float }
type Adaptive = { name: string }

let tolerance = 0.02

let specimens =
    let few = [ "bar, localizing"; "bar, cohesive phase field"; "elastic cantilever" ]
    Specimens.all |> List.filter (fun one -> not (Script.flag "quick") || List.contains one.Name few)

let called (name: string) : Specimens.Specimen = specimens |> List.find (fun one -> one.Name = name)

let limits =
    [
        for one in specimens do
            for times in [ 4.0; 2.0; 1.0 ] -> { specimen = one.Name; times = times }
    ]
    |> Study.sweep "fixed meshes" (fun case ->
        Specimens.fine case.times (called case.specimen) |> solvedBy (Solver.auto (accuracy = 0.002)))
    |> Study.fields "none"
    |> Study.run

let adapted =
    [ for one in specimens -> { name = one.Name } ]
    |> Study.sweep "adaptive meshes" (fun case ->
        Specimens.coarse (called case.name) |> adaptive (tolerance = tolerance))
    |> Study.fields "last"
    |> Study.run

/// Richardson's limit, or the finest mesh's value where the three show no order of at least a half.
let limit (value: CaseResult<Fixed> -> float) (meshes: Results<Fixed>) : float =
    let finest = meshes |> Convergence.table _.times value |> List.last
    if finest.Order >= 0.5 then finest.Extrapolated else finest.Value

/// The furthest that a point of one curve lies from the other, in units of the second's extent.
let apart (one: Curve) (other: Curve) : float =
    let extent (values: float array) = values |> Array.map abs |> Array.max

    let scaled (curve: Curve) = [|
        for point in curve.Points -> point.Displacement / extent other.Displacement, point.Force / extent other.Force
    |]

    let fromSegment (x: float, y: float) ((x0: float, y0: float), (x1: float, y1: float)) =
        let along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / max 1e-30 (pown (x1 - x0) 2 + pown (y1 - y0) 2)
        let share = System.Math.Clamp(along, 0.0, 1.0)
        System.Double.Hypot(x - x0 - share * (x1 - x0), y - y0 - share * (y1 - y0))

    let farthest from onto =
        from |> Seq.map (fun at -> Seq.pairwise onto |> Seq.map (fromSegment at) |> Seq.min) |> Seq.max

    max (farthest (scaled one) (scaled other)) (farthest (scaled other) (scaled one))

/// The errors of the peak, the dissipation and the curve.
let errors (result: CaseResult<Adaptive>) : float list =
    let meshes = limits |> Results.where (fun case -> case.specimen = result.Case.name)
    let off (value: float) (exact: float) = if value = exact then 0.0 else abs (value / exact - 1.0)

    [
        off result.PeakForce (limit _.PeakForce meshes)
        off result.Dissipation (limit _.Dissipation meshes)
        apart result.Curve (List.last meshes.Cases).Curve
    ]

let percent (share: float) : string = $"%.1f{100.0 * share}"

printfn "| Specimen | Unknowns | Estimate | Peak | Dissipation | Curve | Warnings |\n|---|--:|--:|--:|--:|--:|---|"

for result in adapted.Cases do
    let summary = result.Summary.Value
    let cells = result.MeshError :: errors result |> List.map percent |> String.concat " | "
    let warnings = String.concat " " summary.WarningCodes
    printfn $"| {result.Case.name} | {summary.Unknowns} | {cells} | {warnings} |"

let isClose (result: CaseResult<Adaptive>) : bool =
    result.IsComplete && errors result |> List.forall (fun error -> error < 2.0 * tolerance)

adapted.Cases
|> List.averageBy (fun result -> if isClose result then 1.0 else 0.0)
|> Expected.between "the share whose error is under twice the tolerance" 0.95 1.0
