[<AutoOpen>]
module Ual.Tests.Polylines

open System
open System.IO

/// The displacement and force columns of a CSV file.
let readCurve (path: string) =
    let rows = File.ReadAllLines path |> Array.skipWhile _.StartsWith('#') |> Array.map _.Split(',')
    let column name = Array.IndexOf(rows[0], name)
    let u, f = column "displacement", column "force"
    [| for row in rows[1..] -> float row[u], float row[f] |]

let private squaredDistance (px: float) py ax ay bx by =
    let dx = bx - ax
    let dy = by - ay
    let t = Math.Clamp(((px - ax) * dx + (py - ay) * dy) / (dx * dx + dy * dy + 1e-300), 0.0, 1.0)
    (px - ax - t * dx) * (px - ax - t * dx) + (py - ay - t * dy) * (py - ay - t * dy)

/// The largest distance from a vertex of one polyline to the other.
let farthest (points: (float * float) array) (line: (float * float) array) =
    let xs, ys = Array.unzip line
    let mutable worst = 0.0
    let mutable segment = 0

    // Each search starts where the last one ended, and stops once the point cannot be the farthest.
    for x, y in points do
        let mutable nearest = infinity
        let mutable tried = 0

        while nearest > worst && tried < xs.Length - 1 do
            segment <- (segment + min tried 1) % (xs.Length - 1)
            nearest <- min nearest (squaredDistance x y xs[segment] ys[segment] xs[segment + 1] ys[segment + 1])
            tried <- tried + 1

        worst <- max worst nearest

    sqrt worst

/// Puts the origin first and divides by the reference's largest displacement and force.
let scaledBy (reference: (float * float) array) (curve: (float * float) array) =
    let largest part = reference |> Seq.map (part >> abs) |> Seq.max
    let u, f = largest fst, largest snd
    Array.append [| 0.0, 0.0 |] [| for x, y in curve -> x / u, y / f |]

/// How far two curves lie apart, both ways and at their ends, relative to the reference's extent.
let curveDistance curve reference =
    let a, b = scaledBy reference curve, scaledBy reference reference
    let ends = farthest [| Array.last a |] [| Array.last b; Array.last b |]

    if a |> Array.forall (fun (x, y) -> Double.IsFinite(x + y)) then
        List.max [ farthest a b; farthest b a; ends ]
    else
        infinity
