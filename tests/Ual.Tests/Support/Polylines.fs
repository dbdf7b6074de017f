[<AutoOpen>]
module Ual.Tests.Polylines

open System
open System.IO

/// The displacement and force columns of a CSV file.
let readCurve (path: string) =
    let rows = File.ReadAllLines path |> Array.map _.Split(',')
    let column name = Array.IndexOf(rows[0], name)
    let u, f = column "displacement", column "force"
    [| for row in rows[1..] -> float row[u], float row[f] |]

let private toSegment (px, py) ((ax, ay), (bx, by)) =
    let dx, dy = bx - ax, by - ay
    let along = ((px - ax) * dx + (py - ay) * dy) / max (dx * dx + dy * dy) 1e-300
    let t = Math.Clamp(along, 0.0, 1.0)
    Double.Hypot(px - ax - t * dx, py - ay - t * dy)

/// The largest distance from a vertex of one polyline to the other.
let farthest points line =
    let segments = Array.pairwise line
    points |> Seq.map (fun p -> segments |> Seq.map (toSegment p) |> Seq.min) |> Seq.max

/// Puts the origin first and divides by the reference's largest displacement and force.
let scaledBy (reference: (float * float) array) (curve: (float * float) array) =
    let largest part = reference |> Seq.map (part >> abs) |> Seq.max
    let u, f = largest fst, largest snd
    Array.append [| 0.0, 0.0 |] [| for x, y in curve -> x / u, y / f |]

/// How far two curves lie apart, both ways and at their ends, relative to the reference's extent.
let curveDistance curve reference =
    let a, b = scaledBy reference curve, scaledBy reference reference
    let ends = toSegment (Array.last a) (Array.last b, Array.last b)

    if a |> Array.forall (fun (x, y) -> Double.IsFinite(x + y)) then
        List.max [ farthest a b; farthest b a; ends ]
    else
        infinity
