// What the scripts of this folder share. They reproduce Saji, Pantidis and Mobasher (2024),
// doi:10.1007/s00466-024-02473-5, and docs/paper.md discusses their results.
#load "../ual.fsx"

open System
open Ual

/// With --quick, a script runs fewer or coarser cases.
let sized (full: 'T) (quick: 'T) : 'T = if Script.flag "quick" then quick else full

/// The paper's three solvers, and our default.
type Method =
    | UAL
    | FAL
    | NR
    | Auto

/// Elements, phi and lc of the paper's bars: five with gradient damage and six with local.
let bars: (int * float * float) list =
    sized [
        yield! [ 51, 0.5, 3.0; 51, 0.5, 5.0; 151, 0.5, 3.0; 151, 0.5, 5.0; 151, 0.1, 6.0 ]
        for elements in [ 51; 101 ] do
            for phi in [ 0.75; 0.8; 0.85 ] do
                elements, phi, 0.0
    ] [ 51, 0.5, 3.0; 51, 0.8, 0.0 ]

/// One of them. The paper's solvers soften all weak elements of a local bar, and so the default solver does here too.
let paperBar (elements: int, phi: float, lc: float) : Problem = Paper.bar (elements, phi, lc) |> keepingSymmetry

/// A solver for a bar, with its largest arc length or, for NR, its largest step of the load factor.
let barSolver (method: Method) (step: float) (first: float) (tolerance: float) : Solver =
    match method with
    | UAL -> Solver.ual (maxArcLength = step, firstLoadFactor = first, tolerance = tolerance)
    | FAL -> Solver.fal (maxArcLength = step, firstLoadFactor = first, tolerance = tolerance)
    | NR -> Solver.newton (maxStep = step, firstLoadFactor = first, tolerance = tolerance)
    | Auto -> Solver.auto ()

/// UAL with the paper's settings for plates.
let plateUal (scheme: Scheme) (maxArcLength: float) (strainTolerance: float) : Solver =
    Solver.ual (scheme, maxArcLength, firstArcLength = 1e-4, firstLoadFactor = 1e-4, strainTolerance = strainTolerance)

/// How far the displacement runs back in the deepest snap-back, as a share of where it turned.
let recoil (result: CaseResult<'Case>) : float =
    let displacements = result.Curve.Displacement[1..]
    let farthest = (Array.scan max 0.0 displacements)[1..]
    Array.map2 (fun now turned -> 1.0 - now / turned) displacements farthest |> Array.max

let lastDisplacement (result: CaseResult<'Case>) : float = Array.last result.Curve.Displacement

/// Overlaid curves, with a dot where a solver gave up.
let overlay (label: 'Case -> string) (results: Results<'Case>) : Chart =
    Plot.chart "Displacement (mm)" "Force (N)" [
        for index, result in List.indexed results.Cases do
            let points = Array.zip result.Curve.Displacement result.Curve.Force
            (if index = 0 then Plot.line else Plot.dashed) (label result.Case) points |> Plot.coloured index

            if not result.IsComplete then
                Plot.markers "" [ Array.last points ] |> Plot.coloured index
    ]

/// Runs a study of plates, and tabulates its parameters with how far each case got and at what cost.
let runPlates (name: string) (parameters: string list) (define: 'Case -> Problem) (cases: 'Case list) : Results<'Case> =
    let results =
        cases
        |> Study.sweep name (define >> stopAt (increments = 3000))
        |> Study.derive "last_displacement" lastDisplacement
        |> Study.expectStops
        |> Study.run

    let outcome = [ "reason"; "last_displacement"; "peak_force"; "dissipation"; "energy_error"; "factorizations" ]
    results |> Table.ofResults (parameters @ outcome) |> Table.digits 4 |> Report.table results name
    results

/// A solver for a plate, with its largest arc length or step of the load factor.
type PlateCase = { solver: Method; step: float option }

/// UAL, NR and the default on one plate; gives UAL's result. NR runs with the step of the authors' files, and then
/// with longer ones and 100 iterations, which is its best chance of jumping a snap-back.
let againstNewton (name: string) (ual: Solver) (plate: Problem) : CaseResult<PlateCase> =
    let solver (case: PlateCase) =
        match case.solver, case.step with
        | UAL, _ -> ual
        | NR, Some 0.005 -> Solver.newton (maxStep = 0.005, firstLoadFactor = 1e-3, tolerance = 1e-6)
        | NR, Some step -> Solver.newton (maxStep = step, firstLoadFactor = step, tolerance = 1e-6, maxIterations = 100)
        | _ -> Solver.auto ()

    let results =
        [
            { solver = Auto; step = None }
            { solver = UAL; step = Some 1e-3 }
            for step in sized [ 0.005; 0.02; 0.05; 0.2 ] [ 0.005 ] do
                { solver = NR; step = Some step }
        ]
        |> runPlates name [ "solver"; "step" ] (fun case -> plate |> solvedBy (solver case))

    let traced = results.Cases.Head

    results
    |> Results.filter (fun result -> result.Number <= 3)
    |> overlay (fun case -> string case.solver)
    |> Report.figure results name

    Report.damage results $"{name}-damage" traced (Figure.increments 3 traced)
    results.Cases[1]
