// Finds cracks in the phase field of a plate of three- or four-node elements.
#load "../ual.fsx"

open Ual
open Ual.Engine

/// A cohesive crack has lost most of its stiffness by then, at the lengths that these studies use.
let private cracked: float = 0.25

/// The height and the phase field wherever the vertical at x crosses an element's edge, from the bottom up.
let private alongVertical (state: Snapshot) (x: float) : (float * float) list =
    let mesh, field = state.Mesh, state.Fields.PhaseField
    let position (node: int) (axis: int) : float = mesh.Coordinates[2 * node + axis]

    List.sort [
        for element in 0 .. mesh.ElementCount - 1 do
            let corners = mesh.NodesOf(element).ToArray()

            for a, b in Array.pairwise (Array.append corners [| corners[0] |]) do
                if (position a 0 < x) <> (position b 0 < x) then
                    let share = (x - position a 0) / (position b 0 - position a 0)
                    position a 1 + share * (position b 1 - position a 1), field[a] + share * (field[b] - field[a])
    ]

/// The heights of the cracks that cross the vertical at x, from the bottom up.
/// A crack is a stretch where the phase field exceeds `cracked`, and its height is the centroid of that excess.
let private heightsAt (state: Snapshot) (x: float) : float list =
    let rec cracks (samples: (float * float) list) : float list =
        match samples |> List.skipWhile (fun (_, excess) -> excess <= 0.0) with
        | [] -> []
        | rest ->
            let crack = rest |> List.takeWhile (fun (_, excess) -> excess > 0.0)
            let height = List.sumBy (fun (y, excess) -> y * excess) crack / List.sumBy snd crack
            height :: cracks (List.skip crack.Length rest)

    alongVertical state x |> List.map (fun (y, d) -> y, d - cracked) |> cracks

/// For each x of the stations, the heights of the cracks there at the end of a run.
let crossings (stations: float list) (result: CaseResult<'Case>) : (float * float list) list =
    let state = result.FieldsAt(List.last result.SavedIncrements)
    [ for x in stations -> x, heightsAt state x ]

/// The furthest that a path strays from the straight line between its ends.
let bow (path: (float * float) list) : float =
    let (x0, y0), (x1, y1) = List.head path, List.last path
    let chord = sqrt ((x1 - x0) ** 2.0 + (y1 - y0) ** 2.0)
    path |> List.map (fun (x, y) -> abs ((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)) / chord) |> List.max
