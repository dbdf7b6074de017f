/// Finds the faces of joints, and parts the mesh along them before anything else is selected on it.
module internal Ual.Jointing

open Ual.Engine.Assembly
open Ual.Engine.Elements
open Ual.Engine.Meshes
open Ual.Engine.Meshes.Generators

let private placesOf (conditions: Condition list) : (Condition * Selection) list = [
    for condition in conditions do
        match condition.Effect with
        | Effect.Joint(_, place) -> condition, place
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
let guides (conditions: Condition list) : Line list = placesOf conditions |> List.collect (snd >> _.Place >> linesOf)

let private requireFollowed (mesh: Mesh) (tolerance: float) (place: Selection) : unit =
    let reach = 2.0 * Seq.max (Seq.map abs mesh.Coordinates)
    let vector (x: float, y: float) = Vector(max -reach (min x reach), max -reach (min y reach), 0.0)
    let flat (node: int) = Vector.From(mesh.PositionOf node) |> fun at -> Vector(at.X, at.Y, 0.0)

    let crossed (line: Slit) (element: int) : bool =
        let corners = mesh.CornersOf(element).ToArray() |> Array.map flat
        Seq.allPairs corners corners |> Seq.exists (fun (a, b) -> line.Crosses(a, b, tolerance))

    // A line that another selection narrows need not be followed throughout.
    for a, b in (if place.Place.IsBoth then [] else linesOf place.Place) do
        match seq { 0 .. mesh.ElementCount - 1 } |> Seq.tryFind (crossed (Slit("", vector a, vector b))) with
        | Some element ->
            Mistake.refuse
                $"it runs through element {mesh.IdOf element}. An imported or warped mesh must have edges along a joint."
        | None -> ()

/// The faces of a joint, each as its own element has it.
let private facesOf (mesh: Mesh) (selector: Selector) (place: Selection) : MeshFacet array =
    let holds = selector.Holds place
    requireFollowed mesh selector.Tolerance place
    let incidence = Incidence(mesh.Offsets, mesh.Connectivity, mesh.NodeCount)

    let inner =
        MeshFacet.All mesh
        |> Seq.filter (fun facet ->
            facet.Neighbour(mesh, incidence) |> Option.ofNullable |> Option.exists (fun other -> holds (facet, other)))
        |> Seq.toArray

    let touching () : MeshFacet array =
        let domain = Domain(mesh, Array.create mesh.ElementCount 1.0)

        [| for facet in MeshFacet.OnBoundary mesh -> BoundaryFacet(domain, facet.Element, facet.Side, facet.Nodes) |]
        |> Overlap.Among
        |> Array.concat
        |> Array.map (fun overlap ->
            [| overlap.Own; overlap.Other |] |> Array.map (fun own -> MeshFacet(own.Element, own.Side, own.Nodes)))
        |> Array.filter (fun pair -> holds (pair[0], pair[1].Element))
        |> Array.concat
        |> Array.distinctBy (fun facet -> facet.Element, facet.Side)

    match (if inner.Length > 0 then inner else touching ()) with
    | [||] -> Mistake.refuse $"{place} holds no edge or face between two elements."
    | faces -> faces

/// The parted mesh, and the faces of each joint or else its mistakes.
let part (mesh: Mesh) (conditions: Condition list) : Mesh * (Condition * Result<MeshFacet array, string list>) list =
    let selector = lazy Selector mesh

    let joints = [
        for condition, place in placesOf conditions ->
            condition, Mistake.attempt (fun () -> facesOf mesh selector.Value place)
    ]

    match joints |> Seq.collect (snd >> Result.defaultValue [||]) |> Seq.toArray with
    | [||] -> mesh, joints
    | faces -> Parting(mesh, faces).Parted(), joints
