namespace Ual

open System
open Ual.Engine.Elements
open Ual.Engine.Meshes

/// A boundary in the xy plane.
[<RequireQualifiedAccess>]
type internal Contour =
    | Segment of start: float * finish: float
    | Polygon of corners: (float * float) list
    | Circle of x: float * y: float * radius: float
    | Wedge of mouth: (float * float) * tip: (float * float) * opening: float
    | Slit of mouth: (float * float) * tip: (float * float)

/// The two ends of a straight line in the xy plane.
type internal Line = (float * float) * (float * float)

/// A shape to be meshed, or to be cut out of another.
[<NoEquality; NoComparison; RequireQualifiedAccess>]
type Geometry = internal {
    Contour: Contour
    Depth: float option
    /// The latest first.
    LatestCuts: Contour list
    /// Lines that the elements' edges must follow.
    Guides: Line list
    /// Named parts whose boundaries the elements' edges must follow. Where they overlap, the later one counts.
    Inclusions: (string * Contour) list
    Zones: (float * Selection) list
    RequiredNodes: (float * float) list
    IsUnstructured: bool
    Mistakes: string list
} with

    member internal this.Cuts: Contour list = List.rev this.LatestCuts

module internal Contours =
    let geometry (contour: Contour) (mistakes: string list) : Geometry = {
        Contour = contour
        Depth = None
        LatestCuts = []
        Guides = []
        Inclusions = []
        Zones = []
        RequiredNodes = []
        IsUnstructured = false
        Mistakes = mistakes
    }

    /// The cuts that remove an area.
    let holes (geometry: Geometry) : Contour list = geometry.Cuts |> List.filter (_.IsSlit >> not)

    /// The ends of the cuts that remove none.
    let slits (geometry: Geometry) : Line list = [
        for contour in geometry.Cuts do
            match contour with
            | Contour.Slit(mouth, tip) -> mouth, tip
            | _ -> ()
    ]

    /// The point that lies `behind` the start of a line and `aside` to its left.
    let private offset (ax: float, ay: float) (bx: float, by: float) (behind: float) (aside: float) : float * float =
        let length = sqrt ((bx - ax) * (bx - ax) + (by - ay) * (by - ay))
        let dx, dy = (bx - ax) / length, (by - ay) / length
        ax - behind * dx - aside * dy, ay - behind * dy + aside * dx

    let strip (start: float * float) (finish: float * float) (width: float) (overshoot: float) : Contour =
        Contour.Polygon [
            offset start finish overshoot (width / 2.0)
            offset start finish overshoot (-width / 2.0)
            offset finish start 0.0 (width / 2.0)
            offset finish start 0.0 (-width / 2.0)
        ]

    /// The corners of a straight-sided contour.
    let corners (contour: Contour) : (float * float) list =
        match contour with
        | Contour.Polygon corners -> corners
        | Contour.Wedge((mx, my) as mouth, ((tx, ty) as tip), opening) ->
            // The flanks run on past the mouth, so that a slanted notch still clears the edge.
            let length = sqrt ((tx - mx) * (tx - mx) + (ty - my) * (ty - my))
            let overshoot = min opening length
            let half = opening / 2.0 * (1.0 + overshoot / length)
            [ offset mouth tip overshoot half; offset mouth tip overshoot -half; tip ]
        | Contour.Slit(mouth, tip) -> [ mouth; tip ]
        | Contour.Segment _
        | Contour.Circle _ -> []

    let edges (corners: (float * float) list) : Line list = List.pairwise (corners @ List.truncate 1 corners)

    let area (contour: Contour) : float =
        match contour with
        | Contour.Circle(_, _, radius) -> Math.PI * radius * radius
        | _ -> abs (edges (corners contour) |> List.sumBy (fun ((ax, ay), (bx, by)) -> ax * by - bx * ay)) / 2.0

    let bounds (contour: Contour) : Interval array =
        match contour with
        | Contour.Segment(start, finish) -> [| Interval(start, finish) |]
        | Contour.Circle(x, y, radius) -> [| Interval(x - radius, x + radius); Interval(y - radius, y + radius) |]
        | _ -> [| for part in [ fst; snd ] -> corners contour |> List.map part |> Interval.Spanning |]

    /// The box round a plane contour.
    let box (contour: Contour) : Box =
        let ranges = bounds contour
        Box(Vector(ranges[0].Low, ranges[1].Low, 0.0), Vector(ranges[0].High, ranges[1].High, 0.0))

    /// The geometry with those lines for guides, whose unbounded ends are brought to its bounds.
    let guided (lines: Line list) (geometry: Geometry) : Geometry =
        let within (axis: int) (value: float) =
            match Array.tryItem axis (bounds geometry.Contour) with
            | _ when Double.IsFinite value -> value
            | Some range when not (Double.IsNaN value) -> Math.Clamp(value, range.Low, range.High)
            | _ -> 0.0

        let bounded (x: float, y: float) = within 0 x, within 1 y
        { geometry with Guides = [ for a, b in lines -> bounded a, bounded b ] }

    let encloses (corners: (float * float) list) (x: float) (y: float) : bool =
        let crosses ((ax, ay), (bx, by)) = (ay > y) <> (by > y) && x < ax + (y - ay) * (bx - ax) / (by - ay)
        edges corners |> List.fold (fun inside edge -> inside <> crosses edge) false

    let private turn (ax: float, ay: float) (bx: float, by: float) (px: float, py: float) : float =
        (bx - ax) * (py - ay) - (by - ay) * (px - ax)

    let polygonMistakes (corners: (float * float) list) : string list =
        let straddles (a, b) (c, d) = turn a b c * turn a b d < 0.0
        let sides = edges corners

        match corners |> List.collect (fun (x, y) -> Mistake.unlessFinite "A polygon's corner" [ x; y ]) with
        | [] when List.allPairs sides sides |> List.exists (fun (a, b) -> straddles a b && straddles b a) -> [
            "A polygon's sides cross; list its corners in their order round it."
          ]
        | [] when sides |> List.sumBy (fun (a, b) -> turn corners.Head a b) = 0.0 -> [
            "A polygon needs three corners or more that are not in one line."
          ]
        | mistakes -> mistakes

    let lineMistakes (name: string) (ax: float, ay: float) (bx: float, by: float) (width: float) : string list =
        Mistake.unlessPositive $"The length of a {name}" (Double.Hypot(bx - ax, by - ay))
        @ Mistake.unlessPositive $"The width of a {name}" width

/// The shapes from which geometry is made.
[<AutoOpen; AbstractClass; Sealed>]
type Geometries =
    /// A bar from x = 0.
    static member bar(length: float) : Geometry =
        Contours.geometry (Contour.Segment(0.0, length)) (Mistake.unlessPositive "The length of a bar" length)

    /// A rectangle whose lower left corner is at the origin, or at `corner`.
    static member rectangle(width: float, height: float, ?corner: float * float) : Geometry =
        let x, y = defaultArg corner (0.0, 0.0)

        Mistake.unlessPositive "The width of a rectangle" width
        @ Mistake.unlessPositive "The height of a rectangle" height
        @ Mistake.unlessFinite "The corner of a rectangle" [ x; y ]
        |> Contours.geometry (Contour.Polygon [ x, y; x + width, y; x + width, y + height; x, y + height ])

    /// A box from the origin: a rectangle with a depth along z. What is cut from it goes right through.
    static member cuboid(width: float, height: float, depth: float) : Geometry =
        let face = Geometries.rectangle (width, height)

        {
            face with
                Depth = Some depth
                Mistakes = face.Mistakes @ Mistake.unlessPositive "The depth of a cuboid" depth
        }

    /// A polygon with these corners, in either direction round it.
    static member polygon(corners: (float * float) list) : Geometry =
        let distinct = Contours.edges corners |> List.filter (fun (a, b) -> a <> b) |> List.map fst
        Contours.geometry (Contour.Polygon distinct) (Contours.polygonMistakes distinct)

    /// A disc or, when it is cut from something, a round hole.
    static member circle(centre: float * float, radius: float) : Geometry =
        let x, y = centre

        Mistake.unlessFinite "The centre of a circle" [ x; y ]
        @ Mistake.unlessPositive "The radius of a circle" radius
        |> Contours.geometry (Contour.Circle(x, y, radius))

    /// A sawn notch with a square end, from its mouth on the boundary to its tip.
    static member notch(mouth: float * float, tip: float * float, width: float) : Geometry =
        // It starts outside the body, so that a slanted notch still clears the edge.
        Contours.geometry (Contours.strip mouth tip width width) (Contours.lineMistakes "notch" mouth tip width)

    /// A sharp notch, `width` wide at its mouth on the boundary.
    static member vNotch(mouth: float * float, tip: float * float, width: float) : Geometry =
        Contours.geometry (Contour.Wedge(mouth, tip, width)) (Contours.lineMistakes "notch" mouth tip width)

    /// A crack of no width, to be cut into a body. An end inside the body is a tip; one on the boundary or beyond opens.
    static member slit(mouth: float * float, tip: float * float) : Geometry =
        let (ax, ay), (bx, by) = mouth, tip

        match List.collect (Mistake.unlessFinite "An end of a slit") [ [ ax; ay ]; [ bx; by ] ] with
        | [] -> Mistake.unlessPositive "The length of a slit" (Double.Hypot(bx - ax, by - ay))
        | mistakes -> mistakes
        |> Contours.geometry (Contour.Slit(mouth, tip))

    /// A slot with square ends, between two points of its centre line.
    static member slot(start: float * float, finish: float * float, width: float) : Geometry =
        Contours.geometry (Contours.strip start finish width 0.0) (Contours.lineMistakes "slot" start finish width)

/// Changes to a geometry before it is meshed.
[<AutoOpen>]
module GeometryOperations =
    /// Removes a shape: a notch, a slot or a hole. A slit removes nothing, and parts the body along its line.
    let cut (shape: Geometry) (geometry: Geometry) : Geometry =
        let misses () =
            (Contours.bounds shape.Contour, Contours.bounds geometry.Contour)
            ||> Array.exists2 (fun a b -> a.Overlap(b).Length <= 0.0)

        let misuse =
            match shape.Contour, geometry.Contour with
            | Contour.Segment _, _
            | _, Contour.Segment _ -> [ "A bar takes no part in `cut`; give a stretch of it a smaller `area`." ]
            | _ when shape.Depth.IsSome || not (shape.Cuts.IsEmpty && shape.Inclusions.IsEmpty) -> [
                "Only a plane shape without cuts of its own can be cut out; it goes through the whole depth."
              ]
            | Contour.Slit _, _
            | _, Contour.Slit _ -> []
            | _ when shape.Mistakes.IsEmpty && geometry.Mistakes.IsEmpty && misses () -> [
                $"Cut {geometry.Cuts.Length + 1} lies outside the geometry and would remove nothing."
              ]
            | _ -> []

        {
            geometry with
                LatestCuts = shape.Contour :: geometry.LatestCuts
                Mistakes = geometry.Mistakes @ shape.Mistakes @ misuse
        }

    /// Asks for elements of this size in a zone, such as `within (x = (80.0, 95.0))`, and grades the mesh around it.
    let refine (size: float) (zone: Selection) (geometry: Geometry) : Geometry = {
        geometry with
            Zones = geometry.Zones @ [ size, zone ]
            Mistakes = geometry.Mistakes @ Mistake.unlessPositive "The element size of `refine`" size
    }

    /// Asks for a mesh by gmsh even where a grid would do, as for seeing whether a crack follows the mesh.
    let unstructured (geometry: Geometry) : Geometry = {
        geometry with
            IsUnstructured = true
            Mistakes = [
                yield! geometry.Mistakes
                if geometry.Contour.IsSegment then
                    "A bar cannot be `unstructured`; move its nodes with `warped`."
            ]
    }

    /// Puts nodes at these points, for supports, loads and monitors.
    let withNodesAt (points: (float * float) list) (geometry: Geometry) : Geometry = {
        geometry with
            RequiredNodes = geometry.RequiredNodes @ points
            Mistakes =
                geometry.Mistakes
                @ List.collect (fun (x, y) -> Mistake.unlessFinite "A point of `withNodesAt`" [ x; y ]) points
    }
