namespace Ual

/// A part of a geometry that asks for smaller elements: a box, or the disc that fits in it.
[<Sealed>]
type internal FineZone(size: float, box: Interval array, round: bool) =
    member _.Size: float = size
    member _.Box: Interval array = box
    member _.Round: bool = round

module internal FineZones =
    /// The geometry's extent along each of its axes.
    let bounds (geometry: Geometry) : Interval array = [|
        yield! Contours.bounds geometry.Contour
        for depth in Option.toList geometry.Depth -> Interval(0.0, depth)
    |]

    let private overlap (a: Interval array) (b: Interval array) : Interval array =
        a |> Array.mapi (fun axis range -> range.Overlap b[axis])

    let private zones (whole: Interval array) (size: float, zone: Selection) : FineZone list =
        let rec parts (place: Place) : FineZone list =
            match place with
            | Place.Box box -> [ FineZone(size, overlap whole box, false) ]
            | Place.Disc(x, y, radius) ->
                let square = [| Interval(x - radius, x + radius); Interval(y - radius, y + radius) |]
                [ FineZone(size, Array.append square whole[2..] |> Array.truncate whole.Length, true) ]
            | Place.Side(axis, upper) when axis < whole.Length ->
                let side = if upper then whole[axis].High else whole[axis].Low
                [ FineZone(size, Array.updateAt axis (Interval(side, side)) whole, false) ]
            | Place.Either(a, b) -> parts a @ parts b
            | Place.Both(a, b) -> [
                for first, second in List.allPairs (parts a) (parts b) ->
                    FineZone(size, overlap first.Box second.Box, false)
              ]
            | _ ->
                Mistake.refuse (
                    $"`refine` cannot take {zone}: a zone is made of `within`, `around`, `at`, `atX`, `atY`, `atZ` "
                    + "and the sides that the geometry has."
                )

        let touches (part: FineZone) = overlap whole part.Box |> Array.forall (fun range -> range.Length >= 0.0)

        zone.Branches
        |> List.collect (fun branch ->
            match List.filter touches (parts branch.Place) with
            | [] -> Mistake.refuse $"The zone {branch} of `refine` lies outside the geometry."
            | found -> found)

    let ofGeometry (geometry: Geometry) : FineZone list = List.collect (zones (bounds geometry)) geometry.Zones
