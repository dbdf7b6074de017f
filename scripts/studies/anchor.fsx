// A headed anchor that pulls a cone out of a concrete block, in axisymmetry. N and mm.
#load "../ual.fsx"

open Ual

let size = if Script.flag "quick" then 10.0 else 5.0
let depth, shaft, head, ring = 100.0, 10.0, 20.0, 300.0
let elasticity = elastic (young = 30000.0, poisson = 0.2)

let concrete = elasticity |> softening (exponentialCrack (strength = 3.0, fractureEnergy = 0.1))

/// The surface is at y = 0. The steel is left out, and its head pushes on the roof of its recess.
let block =
    rectangle (width = 340.0, height = 200.0, corner = (0.0, -200.0))
    |> cut (rectangle (width = shaft, height = depth + 10.0, corner = (0.0, -depth)))
    |> cut (rectangle (width = head, height = 10.0, corner = (0.0, -depth - 10.0)))
    |> withNodesAt [ (ring, 0.0) ]
    |> meshed size

let anchor =
    axisymmetric block concrete [
        // The concrete over the head is confined, and far stronger than this model knows.
        madeOf elasticity (within (x = (shaft, head), y = (-depth, 20.0 - depth)))
        displace Uy 1.0 (atY -depth &&& within (x = (shaft, head)))
        fix Uy (top &&& within (x = (ring, 340.0)))
    ]

let result = Study.solve "anchor" (anchor |> stopAt (forceShare = 0.2))
let last = result.FieldsAt(List.last result.SavedIncrements)

/// The radius of the most damaged element in the layer above a height.
let crackAt (y: float) : float =
    let nodes = Array.chunkBySize 2 last.Mesh.Coordinates

    let centre (element: int) (axis: int) : float =
        last.Mesh.NodesOf(element).ToArray() |> Array.averageBy (fun node -> nodes[node][axis])

    [ 0 .. last.Mesh.ElementCount - 1 ]
    |> List.filter (fun element -> centre element 1 > y && centre element 1 < y + size)
    |> List.maxBy (fun element -> last.Fields.Damage[element])
    |> fun element -> centre element 0

Expected.between "the crack's radius at the head" shaft (2.0 * head) (crackAt -depth)
Expected.between "its radius half-way up" (head + 0.3 * depth) (head + depth) (crackAt (-0.5 * depth))
Expected.between "its radius near the surface" depth ring (crackAt (-0.2 * depth))
Expected.between "the last force over the peak" 0.0 0.21 (Array.last result.Curve.Force / result.PeakForce)
