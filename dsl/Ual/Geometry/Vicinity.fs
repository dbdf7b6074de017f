namespace Ual

open System.Collections.Generic
open Ual.Engine.Elements
open Ual.Engine.Meshes

/// Narrows a selection to the part of the mesh near it, so that many small ones cost no more than one large one.
[<Sealed>]
type internal Vicinity(mesh: Mesh, sets: NamedSets, incidence: Lazy<Incidence>, tolerance: float) =
    let index = ElementIndex mesh
    let ofName = Dictionary<string, int array>()
    let nodesOf (elements: int array) : int seq = elements |> Seq.collect (fun one -> mesh.NodesOf(one).ToArray())

    let inBox (ranges: Interval array) : int array =
        let corner (pick: Interval -> float) = Vector(pick ranges[0], pick ranges[1], pick ranges[2])
        index.Meeting(Box(corner _.Low, corner _.High).Padded tolerance)

    /// Every element that a place holds or touches, and perhaps others; nothing if that could be any.
    let rec near (place: Place) : int array option =
        let fewer (a: Place) (b: Place) = List.choose near [ a; b ] |> List.sortBy Array.length |> List.tryHead

        match place with
        | Place.Box box -> Some(inBox box)
        | Place.Disc(x, y, radius) ->
            Some(inBox [| Interval(x - radius, x + radius); Interval(y - radius, y + radius); Interval.All |])
        | Place.Polyline corners ->
            List.pairwise [ for corner in corners -> Vector.From corner ]
            |> Seq.collect (fun (a, b) -> index.Along(a, b, tolerance))
            |> Seq.distinct
            |> Seq.sort
            |> Array.ofSeq
            |> Some
        | Place.Named name ->
            if not (ofName.ContainsKey name) then
                ofName[name] <- incidence.Value.ElementsAround sets[name].Reach

            Some ofName[name]
        | Place.Both(a, b) -> fewer a b
        | Place.Border(a, b) -> fewer a b |> Option.map (nodesOf >> incidence.Value.ElementsAround)
        | Place.Either(a, b) ->
            Option.map2 (fun one other -> Array.append one other |> Array.distinct |> Array.sort) (near a) (near b)
        | _ -> None

    member _.Index: ElementIndex = index

    /// In ascending order.
    member _.Elements(place: Place) : int array =
        near place |> Option.defaultWith (fun () -> Array.init mesh.ElementCount id)

    /// In ascending order.
    member _.Nodes(place: Place) : int array =
        match near place with
        | Some elements when elements.Length < mesh.ElementCount ->
            nodesOf elements |> Seq.distinct |> Seq.sort |> Array.ofSeq
        | _ -> Array.init mesh.NodeCount id
