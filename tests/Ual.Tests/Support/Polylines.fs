[<AutoOpen>]
module Ual.Tests.Polylines

open System
open System.IO
open Ual.Engine.Continuation

/// The displacement and force columns of a CSV file.
let readCurve (path: string) =
    let rows = File.ReadAllLines path |> Array.skipWhile _.StartsWith('#') |> Array.map _.Split(',')
    let column name = Array.IndexOf(rows[0], name)
    let u, f = column "displacement", column "force"
    [| for row in rows[1..] -> float row[u], float row[f] |]

let private vectors = Array.map (fun (x, y) -> CurveVector(x, y))

/// The largest distance from a vertex of one polyline to the other.
let farthest points line = CurveDistance.Farthest(vectors points, vectors line, CurveVector(1.0, 1.0))

/// Puts the origin first and divides by the reference's largest displacement and force.
let scaledBy (reference: (float * float) array) (curve: (float * float) array) =
    let largest part = reference |> Seq.map (part >> abs) |> Seq.max
    let u, f = largest fst, largest snd
    Array.append [| 0.0, 0.0 |] [| for x, y in curve -> x / u, y / f |]

/// How far two curves lie apart, both ways and at their ends, relative to the reference's extent.
let curveDistance curve reference =
    let a, b = scaledBy reference curve, scaledBy reference reference
    CurveDistance.Between(vectors a, vectors b)
