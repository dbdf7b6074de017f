namespace Ual

open System
open System.Collections.Generic
open MathNet.Numerics.Random
open Ual.Engine

/// Places grains at random, the largest first, each where it keeps its distance from the others and from the boundary.
module internal Packing =
    let private mostGrains, mostTries = 20_000, 100_000

    /// The distance from a contour, which is positive inside it.
    let private depthIn (contour: Contour) : float -> float -> float =
        let corners = Contours.corners contour

        let sides = [|
            for (ax, ay), (bx, by) in Contours.edges corners ->
                Elements.Vector(ax, ay, 0.0), Elements.Vector(bx, by, 0.0)
        |]

        fun x y ->
            match contour with
            | Contour.Circle(cx, cy, radius) -> radius - Double.Hypot(x - cx, y - cy)
            | _ ->
                let at = Elements.Vector(x, y, 0.0)
                let distance = sides |> Array.map (fun (a, b) -> Meshes.Slit.Distance(at, a, b)) |> Array.min
                if Contours.encloses corners x y then distance else -distance

    /// Cuts may overlap or reach outside, so what they take is counted on a grid of points.
    let private areaOf (geometry: Geometry) : float =
        let box, count = Contours.bounds geometry.Contour, 400
        let inBody, inHoles = depthIn geometry.Contour, Contours.holes geometry |> List.map depthIn
        let station (axis: int) (i: int) = box[axis].Low + box[axis].Length * (float i + 0.5) / float count

        let isCutOut (i: int) =
            let x, y = station 0 (i / count), station 1 (i % count)
            inHoles |> List.exists (fun depth -> depth x y > 0.0) && inBody x y > 0.0

        let cutOut =
            if inHoles.IsEmpty then
                0
            else
                Seq.init (count * count) id |> Seq.filter isCutOut |> Seq.length

        Contours.area geometry.Contour - box[0].Length * box[1].Length * float cutOut / float (count * count)

    /// The diameters, falling, of discs that have this area in all and follow a grading curve.
    let private diameters (grading: (float * float) list) (total: float) : float list =
        let least, most = snd grading.Head, snd (List.last grading)

        let sizeAt (covered: float) : float =
            let passing = most - (most - least) * min 1.0 (covered / total)

            List.pairwise grading
            |> List.find (fun ((_, low), (_, high)) -> passing <= high + 1e-12 && high > low)
            |> fun ((fine, low), (coarse, high)) -> Double.Lerp(fine, coarse, max 0.0 (passing - low) / (high - low))

        let disc (size: float) = Math.PI / 4.0 * size * size

        // Each takes the size that belongs to the middle of its own share.
        let next (covered: float) : (float * float) option =
            let size = List.fold (fun size _ -> sizeAt (covered + disc size / 2.0)) (sizeAt covered) [ 1..5 ]
            if covered + disc size / 2.0 > total then None else Some(size, covered + disc size)

        Seq.unfold next 0.0 |> Seq.truncate (mostGrains + 1) |> List.ofSeq

    /// The corners of a convex grain about the origin, with the area of a disc of this diameter.
    let private angular (random: Random) (corners: int) (diameter: float) : (float * float) list =
        let turn = random.NextDouble()

        let angles = [
            for i in 1..corners -> Math.Tau * (turn + (float i + 0.6 * random.NextDouble()) / float corners)
        ]

        let unit = [ for angle in angles -> cos angle, sin angle ]
        let scale = diameter / 2.0 * sqrt (Math.PI / Contours.area (Contour.Polygon unit))
        [ for x, y in unit -> scale * x, scale * y ]

    let pack
        (body: Geometry)
        (share: float)
        (grading: (float * float) list)
        (seed: int)
        (gap: float)
        (corners: int)
        : Contour list =
        let random, box, whole = MersenneTwister(seed, false), Contours.bounds body.Contour, areaOf body
        let inBody, inOthers = depthIn body.Contour, body.Cuts @ List.map snd body.Inclusions |> List.map depthIn
        let sizes = diameters grading (share * whole)

        if sizes.IsEmpty || sizes.Length > mostGrains then
            let count = if sizes.IsEmpty then "no" else "over 20,000"
            Mistake.refuse $"That grading and share would make {count} aggregates in this body."

        // Each grain is listed in every cell that it reaches with its gap.
        let cells, spacing =
            Dictionary<struct (int * int), ResizeArray<float * float * float>>(), 2.0 * (List.last sizes + gap)

        let cellsAt (x: float) (y: float) (reach: float) : ResizeArray<float * float * float> seq =
            seq {
                for i in int (floor ((x - reach) / spacing)) .. int (floor ((x + reach) / spacing)) do
                    for j in int (floor ((y - reach) / spacing)) .. int (floor ((y + reach) / spacing)) do
                        cells.TryAdd(struct (i, j), ResizeArray()) |> ignore
                        cells[struct (i, j)]
            }

        let fits (reach: float) (x: float, y: float) : bool =
            cellsAt x y reach
            |> Seq.forall _.TrueForAll(fun (u, v, radius) -> Double.Hypot(x - u, y - v) >= reach + radius)
            && inBody x y >= reach
            && inOthers |> List.forall (fun depth -> depth x y <= -reach)

        let rounded (value: float) = float (value.ToString("G9", Globalization.CultureInfo.InvariantCulture))
        let draw (axis: int) = box[axis].Low + box[axis].Length * random.NextDouble()

        let place (covered: float) (size: float) : Contour * float =
            let outline = if corners = 0 then [] else angular random corners size
            let radius = outline |> List.fold (fun _ (x, y) -> Double.Hypot(x, y)) (size / 2.0)

            match Seq.init mostTries (fun _ -> draw 0, draw 1) |> Seq.tryFind (fits (radius + gap)) with
            | None ->
                Mistake.refuse (
                    $"There is no room for an aggregate of size {size:G3}, at a share of {covered / whole:G2} of the {Mistake.number share} asked for. "
                    + "Lower the share or the gap, or let the grading begin with finer grains."
                )
            | Some(x, y) ->
                cellsAt x y radius |> Seq.iter _.Add((x, y, radius))

                (if outline.IsEmpty then
                     Contour.Circle(rounded x, rounded y, rounded radius)
                 else
                     Contour.Polygon [ for u, v in outline -> rounded (x + u), rounded (y + v) ]),
                covered + Math.PI / 4.0 * size * size

        List.mapFold place 0.0 sizes |> fst

/// Aggregates for `withInclusions`.
[<AbstractClass; Sealed>]
type Aggregates =
    /// Fuller's grading curve: the share that passes a sieve grows with the root of its size, or with another `power`.
    static member fuller(smallest: float, largest: float, ?power: float) : (float * float) list = [
        for step in 0..20 do
            let size = Double.Lerp(smallest, largest, float step / 20.0)
            size, (size / largest) ** defaultArg power 0.5
    ]

    /// <summary>Grains that lie at random in a plane geometry, clear of each other, its boundary, its cuts and its inclusions.</summary>
    /// <param name="body">The geometry.</param>
    /// <param name="share">The share of its area that they take, which in a section is their share of the volume.</param>
    /// <param name="grading">Sieve sizes, rising, each with the share that passes it. Grains lie between the first and the last.</param>
    /// <param name="seed">The same seed gives the same grains.</param>
    /// <param name="gap">Their least distance; a tenth of the smallest size unless given. Leave room for two rims.</param>
    /// <param name="corners">Makes polygons with so many corners, in place of discs of the same area.</param>
    static member pack
        (body: Geometry, share: float, grading: (float * float) list, seed: int, ?gap: float, ?corners: int)
        : Geometry list =
        let rises ((fine: float, low: float), (coarse: float, high: float)) =
            0.0 < fine && fine < coarse && 0.0 <= low && low <= high

        InputException.ThrowIfAny [
            yield! body.Mistakes
            yield! gap |> Option.toList |> List.collect (Mistake.unlessPositive "The gap between aggregates")
            if body.Contour.IsSegment || body.Contour.IsSlit then
                "Aggregates need a body with an area."
            if not (share > 0.0 && share < 1.0) then
                $"The aggregates' share must lie between 0 and 1, as in 0.4, but is {Mistake.number share}."
            if
                grading.Length < 2
                || not (List.forall rises (List.pairwise grading) && snd grading.Head < snd (List.last grading))
            then
                "A grading lists two sieves or more, rising, each with the share that passes it, as in [ 2.0, 0.35; 8.0, 0.7; 16.0, 1.0 ]."
            if corners |> Option.exists (fun count -> count < 4 || count > 50) then
                $"An aggregate has from 4 to 50 corners, not {corners.Value}."
        ]

        Packing.pack body share grading seed (defaultArg gap (fst grading.Head / 10.0)) (defaultArg corners 0)
        |> List.map (fun contour -> Contours.geometry contour [])
