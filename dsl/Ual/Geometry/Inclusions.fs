namespace Ual

open System
open System.Collections.Generic
open Ual.Engine.Meshes

/// The regions that inclusions make of a mesh whose edges follow them.
module internal Regions =
    /// A contour moved outwards. Corners stay sharp.
    let widened (distance: float) (contour: Contour) : Contour =
        match contour with
        | Contour.Circle(x, y, radius) -> Contour.Circle(x, y, radius + distance)
        | _ ->
            let sides = Contours.edges (Contours.corners contour)
            let sense = float (sign (sides |> List.sumBy (fun ((ax, ay), (bx, by)) -> ax * by - bx * ay)))

            let outwards ((ax, ay), (bx, by)) : float * float =
                let length = Double.Hypot(bx - ax, by - ay)
                sense * (by - ay) / length, sense * (ax - bx) / length

            Contour.Polygon [
                for before, after in List.pairwise (List.last sides :: sides) do
                    let (ax, ay), (bx, by), (x, y) = outwards before, outwards after, fst after
                    let reach = distance / (1.0 + ax * bx + ay * by)
                    x + reach * (ax + bx), y + reach * (ay + by)
            ]

    /// Whether an element lies in a contour. Straight edges cut across a circle, so that is judged by the corners.
    let private holds (mesh: Mesh) (centroids: float array) (contour: Contour) : int -> bool =
        let box, corners = Contours.bounds contour, Contours.corners contour

        fun element ->
            let x, y = centroids[2 * element], centroids[2 * element + 1]

            match contour with
            | _ when not (box[0].Holds(x, 0.0) && box[1].Holds(y, 0.0)) -> false
            | Contour.Circle(cx, cy, radius) ->
                mesh.CornersOf(element).ToArray()
                |> Array.forall (fun node ->
                    Double.Hypot(mesh.Coordinates[2 * node] - cx, mesh.Coordinates[2 * node + 1] - cy) <
                        1.00001 * radius)
            | _ -> Contours.encloses corners x y

    /// The plane mesh with a set of elements for each name.
    let named (inclusions: (string * Contour) list) (mesh: Mesh) : Mesh =
        let centroids, owners = MeshGeometry.Centroids mesh, Array.create mesh.ElementCount ""
        let sets, index = Dictionary mesh.ElementSets, ElementIndex mesh

        for name, contour in inclusions do
            let isInside = holds mesh centroids contour

            for element in index.Meeting(Contours.box contour) do
                if isInside element then
                    owners[element] <- name

        let owned = Linq.Enumerable.ToLookup(seq { 0 .. owners.Length - 1 }, Array.get owners)

        for name in inclusions |> List.map fst |> List.distinct do
            sets[name] <- Array.ofSeq owned[name]

            if sets[name].Length = 0 then
                Mistake.refuse
                    $"Nothing is left of the inclusions \"{name}\": they lie outside the body, or under later ones."

        mesh.WithElementSets sets

/// Regions inside a geometry.
[<AutoOpen; AbstractClass; Sealed>]
type Inclusions =
    /// <summary>Makes the mesh follow these shapes, whose elements `named name` then selects. In a solid they go through the depth.</summary>
    /// <param name="name">The name of their region.</param>
    /// <param name="shapes">Circles, rectangles or polygons. What lies beyond the body is ignored.</param>
    /// <param name="rim">The width of an interface zone round each, which is named as they are with " rim" added.</param>
    static member withInclusions(name: string, shapes: Geometry list, ?rim: float) : Geometry -> Geometry =
        let isArea (shape: Geometry) =
            not (shape.Contour.IsSegment || shape.Contour.IsSlit)
            && shape.Depth.IsNone
            && shape.Cuts.IsEmpty
            && shape.Inclusions.IsEmpty

        let mistakes = [
            yield! shapes |> List.collect _.Mistakes
            yield! rim |> Option.toList |> List.collect (Mistake.unlessPositive "The rim of an inclusion")
            if String.IsNullOrWhiteSpace name || shapes.IsEmpty then
                "`withInclusions` needs a name and one shape or more."
            if not (List.forall isArea shapes) then
                "An inclusion is a plane shape without cuts or inclusions of its own. Add a later one to lie inside it."
        ]

        let rims = [
            for width in Option.toList rim do
                for shape in (if mistakes.IsEmpty then shapes else []) ->
                    name + " rim", Regions.widened width shape.Contour
        ]

        let tangles (_, contour: Contour) =
            contour.IsPolygon && not (Contours.polygonMistakes (Contours.corners contour)).IsEmpty

        fun geometry -> {
            geometry with
                Inclusions = geometry.Inclusions @ rims @ [ for shape in shapes -> name, shape.Contour ]
                Mistakes = [
                    yield! geometry.Mistakes @ List.distinct mistakes
                    if geometry.Contour.IsSegment then
                        "A bar has no inclusions; use `madeOf` with `within`."
                    if List.exists tangles rims then
                        $"The rim of \"{name}\" is too wide for a hollow of one of its shapes."
                ]
        }
