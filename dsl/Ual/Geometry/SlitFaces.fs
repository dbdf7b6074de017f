namespace Ual

open Ual.Engine.Elements
open Ual.Engine.Meshes

/// Tells apart the faces of a mesh's slits, which no position can.
[<Sealed>]
type internal SlitFaces(mesh: Mesh, tolerance: float) =
    /// A slit within this angle of an axis has no sides along it, whatever the round-off in its nodes.
    static let leaning: float = 1e-3

    static let names: (string * string) array = [|
        "leftFace", "rightFace"
        "lowerFace", "upperFace"
        "backFace", "frontFace"
    |]

    let faces: Lazy<SlitFace array> = lazy (SlitFace.In(mesh, tolerance))
    let position (node: int) : Vector = Vector.From(mesh.PositionOf node)

    let namesFor (face: SlitFace) : string * string = names[[ 0..2 ] |> List.maxBy (fun axis -> abs face.Normal[axis])]

    static member HasFace(place: Place) : bool =
        match place with
        | Place.Face _ -> true
        | Place.Both(a, b)
        | Place.Either(a, b) -> SlitFaces.HasFace a || SlitFaces.HasFace b
        | Place.Outside a -> SlitFaces.HasFace a
        | _ -> false

    /// The `at` and `nearest` in a place that are not narrowed to a face.
    static member PointsWithoutFace(place: Place) : Place list =
        match place with
        | Place.Both _ when SlitFaces.HasFace place -> []
        | Place.Both(a, b)
        | Place.Either(a, b) -> SlitFaces.PointsWithoutFace a @ SlitFaces.PointsWithoutFace b
        | Place.Box box when box[0].Length = 0.0 && box[1].Length = 0.0 -> [ place ]
        | Place.Nearest _ -> [ place ]
        | _ -> []

    /// The facets of all faces, or of those whose material lies on the upper or the lower side along an axis.
    member _.On(side: (int * bool) option) : MeshFacet array =
        match faces.Value, side with
        | [||], _ ->
            Mistake.refuse
                "the mesh has no slit. Cut one with `slit`, or select the body's sides with `left`, `top` and the like."
        | all, None -> all
        | all, Some(axis, upper) ->
            let outwards = if upper then -1.0 else 1.0

            match all |> Array.filter (fun face -> outwards * face.Normal[axis] > leaning) with
            | [||] ->
                let one, other = namesFor all[0]
                Mistake.refuse $"every slit runs along {Mistake.axisName axis}; use `{one}` or `{other}`."
            | found -> found
        |> Array.map _.Facet

    /// A warning if the nodes that were selected as one point are those of more than one face.
    member _.Doubt(selection: Selection, nodes: int array) : string option =
        let coincide (a: int, b: int) : bool =
            a < b && Vector.op_Subtraction(position a, position b).Length <= tolerance

        let faceAt (node: int) : SlitFace option = faces.Value |> Array.tryFind (_.Facet.Nodes >> Array.contains node)

        Seq.allPairs nodes nodes
        |> Seq.tryFind coincide
        |> Option.bind (fst >> faceAt)
        |> Option.map (fun face ->
            let one, other = namesFor face

            $"{selection} selects nodes on both faces of a slit. "
            + $"Add `&&& {one}` or `&&& {other}` for one, or `&&& slitFaces` if both are meant.")
