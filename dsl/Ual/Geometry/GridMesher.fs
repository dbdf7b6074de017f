/// Structured meshes, for geometry whose sides all run along the axes.
module internal Ual.GridMesher

open Ual.Engine.Meshes

let private along (axis: int) (x: float, y: float) : float = if axis = 0 then x else y

/// The grid lines across one axis.
let lines (size: float) (zones: FineZone list) (axis: int) (required: float list) : float array =
    let fine = [| for zone in zones -> FineInterval(zone.Box[axis].Low, zone.Box[axis].High, zone.Size) |]
    GridLines.Graded(required, size, fine)

/// The lines inside the body that edges must follow.
let private followed (geometry: Geometry) : Contour list =
    List.map Contour.Slit geometry.Guides @ List.map snd geometry.Inclusions

/// The positions on one axis through which grid lines must pass.
let private stations (geometry: Geometry) (axis: int) : float list =
    let range = (Contours.bounds geometry.Contour)[axis]

    let keyPoints (contour: Contour) =
        match contour with
        | Contour.Wedge(_, tip, _) -> [ tip ]
        | _ -> Contours.corners contour

    List.collect keyPoints (geometry.Contour :: geometry.Cuts @ followed geometry) @ geometry.RequiredNodes
    |> List.map (along axis)
    |> List.filter (fun station -> range.Holds(station, 0.0))
    |> List.append [ range.Low; range.High ]

let private isRectilinear (contour: Contour) : bool =
    match contour with
    | Contour.Polygon corners -> Contours.edges corners |> List.forall (fun ((ax, ay), (bx, by)) -> ax = bx || ay = by)
    | Contour.Slit((ax, ay), (bx, by)) ->
        // Ends that come from an angle carry round-off.
        min (abs (bx - ax)) (abs (by - ay)) <= 1e-12 * max (abs (bx - ax)) (abs (by - ay))
    | _ -> false

/// A V-notch that runs in from an edge along an axis, with room to open before the next station on either side.
let private tryWedge (geometry: Geometry) (contour: Contour) : Wedge option =
    match contour with
    | Contour.Wedge(mouth, tip, opening) when fst mouth = fst tip || snd mouth = snd tip ->
        let axis = if snd mouth = snd tip then 0 else 1
        let bounds = Contours.bounds geometry.Contour
        let start, finish, line = along axis mouth, along axis tip, along (1 - axis) mouth
        let distances = stations geometry (1 - axis) |> List.map (fun station -> abs (station - line))
        let reach = distances |> List.filter (fun distance -> distance > 0.0) |> List.min
        let inside (range: Interval) (value: float) = value > range.Low && value < range.High

        if
            (start = bounds[axis].Low || start = bounds[axis].High)
            && inside bounds[axis] finish
            && inside bounds[1 - axis] line
            && reach >= 2.0 * opening
        then
            Some(Wedge(axis, start, finish, line, opening, reach))
        else
            None
    | _ -> None

let private plane (size: float) (zones: FineZone list) (geometry: Geometry) : Mesh =
    let body = Contours.corners geometry.Contour
    let holes = Contours.holes geometry |> List.filter isRectilinear |> Array.ofList
    let grid = BoxGrid(Array.map Contours.box holes)

    let filled (x: float) (y: float) : bool =
        let at = Ual.Engine.Elements.Vector(x, y, 0.0)
        let isIn (hole: int) = Contours.encloses (Contours.corners holes[hole]) x y
        Contours.encloses body x y && (holes.Length = 0 || not (Seq.exists isIn (grid.Meeting(Box(at, at)))))

    let across (axis: int) = lines size zones axis (stations geometry axis)
    StructuredMesh.Plane(across 0, across 1, filled)

/// Bars or four-node quadrilaterals, if the geometry allows a structured mesh.
let tryMesh (size: float) (zones: FineZone list) (geometry: Geometry) : Mesh option =
    match geometry.Contour with
    | Contour.Segment _ -> Some(StructuredMesh.Bar(lines size zones 0 (stations geometry 0)))
    | contour when List.forall isRectilinear (contour :: followed geometry) && not geometry.IsUnstructured ->
        let others = List.filter (isRectilinear >> not) geometry.Cuts
        let wedges = List.choose (tryWedge geometry) others

        // Opening a notch bends the grid lines beside it, which must not be those of another notch.
        let clash (a: Wedge, b: Wedge) =
            not (obj.ReferenceEquals(a, b))
            && (a.Axis <> b.Axis
                || Interval.Between(a.Mouth, a.Tip).Overlap(Interval.Between(b.Mouth, b.Tip)).Length >= 0.0)

        if wedges.Length < others.Length || List.allPairs wedges wedges |> List.exists clash then
            None
        else
            Some(wedges |> List.fold (fun mesh wedge -> wedge.Open mesh) (plane size zones geometry))
    | _ -> None
