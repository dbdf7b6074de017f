// A crack band finds the same curved cracks on any mesh: one in Winkler's panel, and two in Nooru-Mohamed's. N and mm.
#load "../ual.fsx" "beam.fsx" "panel.fsx" "framed.fsx" "cracks.fsx"

open Ual
open Panel

type Case = { size: float; structured: bool; triangles: bool }

let meshes (sizes: float list) : Case list = [
    for size, structured in List.allPairs sizes [ true; false ] do
        for triangles in [ false; true ] -> { size = size; structured = structured; triangles = triangles }
]

let mesh (case: Case) (largest: float) (shape: Geometry) : Body =
    (if case.structured then shape else unstructured shape)
    |> meshedWith (if case.triangles then Tri3 else Quad4) largest

/// The cracks that run for over a quarter of the panel's leg, each as its path.
let paths (result: CaseResult<Case>) : (float * float) list list = [
    for crack in result.Cracks do
        if crack.Length > 60.0 then
            crack.Path |> List.map (fun p -> p.X, p.Y) |> List.sortBy fst
]

let spread (values: float list) : float = List.max values / List.min values

let corner =
    let concrete =
        elastic (literature.young, poisson)
        |> softening (hordijkCrack (literature.strength, literature.fractureEnergy))

    meshes (if Script.flag "quick" then [ 10.0 ] else [ 10.0; 5.0 ])
    |> Study.sweep "Winkler's panel" (fun case ->
        let body = outline |> refine case.size (within (x = (0.0, 280.0), y = (210.0, 330.0))) |> mesh case 25.0
        pushedUp body literature.young concrete)
    |> Study.run

Report.curves corner

let heights = [
    for case in corner.Cases do
        Expected.near $"the count of cracks with {case.Label}" 1.0 0.0 (float (paths case).Length)
        let path = (paths case).Head
        Expected.between "its bow" 5.0 50.0 (Cracks.bow path)
        path |> List.minBy (fun (x, _) -> abs (x - 125.0)) |> snd
]

Plot.chart "x (mm)" "y (mm)" [ for case in corner.Cases -> Plot.line case.Label (paths case).Head ]
|> Report.figure corner "paths"

printfn $"Half-way, the cracks have risen by %.0f{List.min heights - 250.0} to %.0f{List.max heights - 250.0}."
Expected.between "the widest gap between them" 0.0 20.0 (List.max heights - List.min heights)
Expected.between "the highest peak over the lowest" 1.0 1.04 (corner.Cases |> List.map _.PeakForce |> spread)
Expected.between "the most energy over the least" 1.0 1.05 (corner.Cases |> List.map _.Dissipation |> spread)

for shear in [ 5000.0; 10000.0 ] do
    let sheared =
        meshes [ 5.0 ]
        |> Study.sweep $"Sheared by {shear}" (fun case ->
            Framed.pulled (mesh case case.size Framed.outline) Framed.concrete shear 0.2)
        |> Study.run

    for case in sheared.Cases do
        Report.damage sheared case.Label case (Figure.increments 1 case)

        let fromNotches =
            paths case
            |> List.filter (List.exists (fun (x, y) -> abs (abs (x - 100.0) - 75.0) < 15.0 && abs (y - 100.0) < 15.0))

        Expected.near $"the count of cracks from the notches with {case.Label}" 2.0 0.0 (float fromNotches.Length)

    Expected.between "the highest peak over the lowest" 1.0 1.04 (sheared.Cases |> List.map _.PeakForce |> spread)
