// Times each feature at a size and at ten times that size, in one process. GrowthBenchmark reads the lines.
#load "../../scripts/ual.fsx"

open System
open Ual

let plain = elastic (30000.0, 0.2)
let pulled = [ fix Uy bottom; fix Ux (at 0.0 0.0); displace Uy 1e-4 top ]
let resolve = Problem.resolve >> ignore

/// The lower left corners of so many cells of 20 by 20, ten times as many in two and five times the rows and columns.
let cells (scale: int) (rows: int) =
    let columns, rows = if scale = 10 then 2 * rows, 5 * rows else scale * rows, rows

    let corners = [
        for i in 0 .. columns - 1 do
            for j in 0 .. rows - 1 -> 20.0 * float i, 20.0 * float j
    ]

    rectangle (20.0 * float columns, 20.0 * float rows), corners

let mortar = cohesive (linearCrack (0.3, 0.02), friction = 0.7)

let bricks scale (joints: Selection list -> Condition list) =
    let wall, corners = cells scale 20

    let lines = [
        for x, y in corners do
            if y > 0.0 then
                polyline [ x, y; x + 20.0, y ]

            if x > 0.0 then
                polyline [ x, y; x, y + 20.0 ]
    ]

    planeStress (wall |> meshed 10.0) plain (pulled @ joints lines) |> resolve

let regions scale =
    let plate, corners = cells scale 40

    planeStress (plate |> meshed 5.0) plain [
        yield! pulled
        for x, y in corners do
            madeOf (elastic (2e4 + x + 1e-3 * y, 0.2)) (within (x = (x, x + 20.0), y = (y, y + 20.0)))
    ]
    |> resolve

let withCuts (shape: float * float -> Geometry) scale =
    let plate, corners = cells scale 10
    let body = corners |> List.fold (fun body corner -> cut (shape corner) body) plate
    planeStress (body |> meshedWith Tri3 4.0) plain pulled |> resolve

let inclusions scale =
    let plate, corners = cells scale 6
    let stones = [ for x, y in corners -> circle ((x + 10.0, y + 10.0), 6.0) ]

    planeStress (plate |> withInclusions ("stones", stones, rim = 1.5) |> meshedWith Tri3 4.0) plain pulled
    |> resolve

let stages (load: float -> Condition) scale =
    (planeStress (rectangle (100.0, 100.0) |> meshed 5.0) plain pulled, [ 1 .. 200 * scale ])
    ||> List.fold (fun problem stage ->
        problem |> followedBy [ load (float stage * (if stage % 2 = 0 then 1.0 else -1.0)) ])
    |> Problem.solve
    |> ignore

let namedSets scale =
    let plate, corners = cells scale 10

    let grains =
        (plate, List.indexed corners)
        ||> List.fold (fun body (index, corner) ->
            body |> withInclusions ($"grain {index}", [ rectangle (20.0, 20.0, corner) ]))

    let mesh = (grains |> meshed 5.0).ToMesh()
    let file = IO.Path.Combine(IO.Directory.CreateTempSubdirectory().FullName, "grains.inp")

    IO.File.WriteAllLines(
        file,
        [
            "*NODE"
            for node in 0 .. mesh.NodeCount - 1 do
                $"{node + 1}, {mesh.Coordinates[2 * node]}, {mesh.Coordinates[2 * node + 1]}"
            for set in mesh.ElementSets do
                let nodesOf element = mesh.Connectivity[4 * element .. 4 * element + 3] |> Array.map ((+) 1)
                $"*ELEMENT, TYPE=CPS4, ELSET={set.Key}"

                yield!
                    set.Value |> Array.map (fun element -> $"""{element + 1}, {String.Join(", ", nodesOf element)}""")

                $"*NSET, NSET={set.Key} nodes, ELSET={set.Key}"
        ]
    )

    planeStress (importMesh file) plain pulled |> adaptive () |> Problem.solve |> ignore
    IO.Directory.Delete(IO.Path.GetDirectoryName file, true)

let sobol (samples: int) (inputs: int) =
    let design =
        Sensitivity.sobol 1 samples (fun draw -> List.init inputs (fun _ -> draw.Between(0.0, 1.0)) |> List.sum)

    Sensitivity.indicesOf "sum" design design.Cases |> ignore

let features: (string * (int -> unit)) list = [
    "joints", fun scale -> bricks scale (List.map (joint mortar))
    "lines of one joint", fun scale -> bricks scale (fun lines -> [ joint mortar (List.reduce (|||) lines) ])
    "regions", regions
    "slanted slits", withCuts (fun (x, y) -> slit ((x + 4.0, y + 10.0), (x + 16.0, y + 13.0)))
    "holes", withCuts (fun (x, y) -> circle ((x + 10.0, y + 10.0), 5.0))
    "inclusions", inclusions
    "stages of force", stages (fun size -> force Fx (1e-3 * size) right)
    "stages of strain", stages (fun size -> imposedStrain (1e-8 * size) everywhere)
    "named sets under adaptive", namedSets
    "Sobol's samples", fun scale -> sobol (2000 * scale) 4
    "Sobol's inputs", fun scale -> sobol 500 (3 * scale)
]

let seconds (work: unit -> unit) =
    GC.Collect()
    let clock = Diagnostics.Stopwatch.StartNew()
    work ()
    clock.Elapsed.TotalSeconds

for name, job in features do
    if Script.option "only" |> Option.forall name.Contains then
        // Of another size, so that no mesh of it is used again.
        job 2
        printfn $"measured {name}|{seconds (fun () -> job 1)}|{seconds (fun () -> job 10)}"
