/// Finds the faces of joints, and parts the mesh along them before anything else is selected on it.
module internal Ual.Jointing

open System.Collections.Generic
open Ual.Engine.Elements
open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model

let private placesOf (conditions: Condition list) : (Condition * Bond * Selection) list = [
    for condition in conditions do
        match condition.Effect with
        | Effect.Joint(law, place) -> condition, law.Bond, place
        | _ -> ()
]

/// The straight lines in the xy plane on which a place lies. Those of a plane are unbounded.
let rec private linesOf (place: Place) : Line list =
    match place with
    | Place.Polyline corners ->
        [ for corner in corners -> corner[0], corner[1] ] |> List.pairwise |> List.filter (fun (a, b) -> a <> b)
    | Place.Box box when (box[0].Length = 0.0) <> (box[1].Length = 0.0) -> [
        (box[0].Low, box[1].Low), (box[0].High, box[1].High)
      ]
    | Place.Both(a, b)
    | Place.Either(a, b) -> linesOf a @ linesOf b
    | _ -> []

/// The lines that a mesh must follow for these conditions.
let guides (conditions: Condition list) : Line list =
    placesOf conditions |> List.collect (fun (_, _, place) -> place.Branches) |> List.collect (_.Place >> linesOf)

/// Finds the faces of any number of joints on one mesh.
[<Sealed>]
type private FaceFinder(mesh: Mesh) =
    let selector = Selector mesh
    let reach = 2.0 * Seq.max (Seq.map abs mesh.Coordinates)

    /// For each element, its faces on the boundary with those that lie against them.
    let facing (acrossGaps: bool) =
        lazy
            let facet (own: BoundaryFacet) = MeshFacet(own.Element, own.Side, own.Nodes)
            let pairs = Overlap.Among(selector.Domain.Outer, acrossGaps) |> Seq.concat

            System.Linq.Enumerable.ToLookup(
                pairs,
                _.Own.Element,
                fun (pair: Overlap) -> facet pair.Own, facet pair.Other
            )

    let touching, opposite = facing false, facing true

    let requireFollowed (place: Selection) : unit =
        let vector (x: float, y: float) = Vector(max -reach (min x reach), max -reach (min y reach), 0.0)
        let flat (node: int) = Vector.From(mesh.PositionOf node) |> fun at -> Vector(at.X, at.Y, 0.0)

        let crossed (line: Slit) (element: int) : bool =
            let corners = mesh.CornersOf(element).ToArray() |> Array.map flat
            corners |> Array.exists (fun a -> corners |> Array.exists (fun b -> line.Crosses(a, b, selector.Tolerance)))

        // A line that another selection narrows need not be followed throughout.
        for a, b in (if place.Place.IsBoth then [] else linesOf place.Place) do
            let line = Slit("", vector a, vector b)

            match selector.Vicinity.Index.Along(line.Mouth, line.Tip, 0.0) |> Array.tryFind (crossed line) with
            | Some element ->
                Mistake.refuse
                    $"it runs through element {mesh.IdOf element}. An imported or warped mesh must have edges along a joint."
            | None -> ()

    let ofBranch (acrossGaps: bool) (place: Selection) : MeshFacet array =
        let holds, near = selector.Holds place, selector.Vicinity.Elements place.Place
        requireFollowed place

        let inner = [|
            for facet in near |> Seq.collect (fun element -> MeshFacet.AllOf(mesh, element)) do
                let other = facet.Neighbour(mesh, selector.Domain.Incidence)

                if other.HasValue && holds (facet, other.Value) then
                    facet
        |]

        let apart () = [|
            let pairs = if acrossGaps then opposite.Value else touching.Value

            for own, other in near |> Seq.collect (fun element -> pairs[element]) do
                if holds (own, other.Element) then
                    yield! [ own; other ]
        |]

        match (if inner.Length > 0 then inner else apart ()) with
        | [||] -> Mistake.refuse $"{place} holds no edge or face between two elements."
        | faces -> faces

    /// The faces of a joint, each as its own element has it.
    member _.FacesOf(place: Selection, acrossGaps: bool) : MeshFacet array =
        place.Branches |> Seq.collect (ofBranch acrossGaps) |> Seq.distinctBy _.Id |> Array.ofSeq

/// The parted mesh, and the faces of each joint or else its mistakes.
let part
    (mesh: Mesh)
    (conditions: Condition list)
    : Mesh * IDictionary<Condition, Result<MeshFacet array, string list>> =
    let finder, joints = lazy FaceFinder mesh, Dictionary HashIdentity.Reference

    let mutable adjusted = mesh

    for condition, bond, place in placesOf conditions do
        joints[condition] <- Mistake.attempt (fun () -> finder.Value.FacesOf(place, (bond = Bond.Contact)))

        if bond = Bond.Perfect then
            adjusted <- Adjustment.Of(adjusted, Result.defaultValue [||] joints[condition])

    match joints.Values |> Seq.collect (Result.defaultValue [||]) |> Seq.toArray with
    | [||] -> mesh, joints
    | faces -> Parting(adjusted, faces).Parted(), joints
