// With a phase field, Winkler's panel has the same peak and the same curved crack on four kinds of mesh. N and mm.
#load "../ual.fsx" "beam.fsx" "panel.fsx" "cracks.fsx"

open Ual
open Panel

type Case = { structured: bool; triangles: bool }

let quick = Script.flag "quick"
let length = if quick then 25.0 else 10.0

/// `--size 4` shows how a coarser grid of triangles draws the crack along its rows.
let size = Script.option "size" |> Option.map float |> Option.defaultValue (if quick then 12.5 else 2.0)

let concrete =
    elastic (literature.young, poisson)
    |> softening (hordijkCrack (literature.strength, literature.fractureEnergy))
    |> phaseField length

let panel (case: Case) : Problem =
    let mesh =
        (if case.structured then outline else unstructured outline)
        |> refine size (within (x = (0.0, 270.0), y = (250.0 - 2.4 * length, 250.0 + 4.0 * length)))
        |> meshedWith (if case.triangles then Tri3 else Quad4) 50.0

    pushedUp mesh literature.young concrete

let name (case: Case) : string =
    (if case.structured then "structured " else "unstructured ") + (if case.triangles then "Tri3" else "Quad4")

let results =
    [
        for structured in [ true; false ] do
            for triangles in [ false; true ] -> { structured = structured; triangles = triangles }
    ]
    |> Study.sweep "Winkler's panel" panel
    |> Study.run

Report.curves results

/// From beside the inner corner to where the compressed side begins to hold the crack back.
let stations = Grid.steps 50.0 5.0 245.0

let paths = [
    for case in results.Cases do
        Report.damage results (name case.Case) case (Figure.increments 1 case)
        let path = Cracks.crossings stations case |> List.filter (fun (_, heights) -> heights.Length = 1)
        Expected.near $"the count of stations with one crack on {name case.Case}" stations.Length 0.0 path.Length
        [ for x, heights in path -> x, heights.Head ]
]

Plot.chart "x (mm)" "y (mm)" [ for case, path in List.zip results.Cases paths -> Plot.line (name case.Case) path ]
|> Report.figure results "paths"

let peaks = results.Cases |> List.map _.PeakForce
let gaps = [ for points in List.transpose paths -> snd (List.maxBy snd points) - snd (List.minBy snd points) ]
Expected.between "the highest peak over the lowest" 1.0 1.04 (List.max peaks / List.min peaks)
Expected.between "the widest gap between the paths" 0.0 length (List.max gaps)

// A bow of less than an element could be the mesh's doing, and the quick mesh is too coarse to show more.
if not quick then
    for case, path in List.zip results.Cases paths do
        Expected.between $"the crack's bow on {name case.Case}" size 50.0 (Cracks.bow path)
