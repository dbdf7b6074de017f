namespace Ual

open System
open System.Collections.Generic
open Ual.Engine.Elements
open Ual.Engine.Meshes
open Ual.Engine.Model

/// Finds what selections mean on one mesh.
[<Sealed>]
type internal Selector(mesh: Mesh, warn: string -> unit) =
    let dimension = mesh.Dimension

    let coordinate (node: int) (axis: int) : float =
        if axis < dimension then mesh.Coordinates[node * dimension + axis] else 0.0

    let bounds =
        Array.init dimension (fun axis ->
            let values = Array.init mesh.NodeCount (fun node -> coordinate node axis)
            Interval(Array.min values, Array.max values))

    let extent = bounds |> Array.map _.Length |> Array.max
    let tolerance = 1e-6 * extent
    let decimals = pown 10.0 (max 0 (6 - int (floor (log10 extent))))

    // A mesher's 29.999999999997 must pass the user's test p.X >= 30.0, and so must a single's 29.9999981.
    let tidy (value: float) : float =
        let within (error: float) (scale: float) =
            Some(Math.Round(value * scale) / scale) |> Option.filter (fun rounded -> abs (rounded - value) <= error)

        let ofSingle = if mesh.IsRounded then 2.4e-7 * max extent (abs value) else 0.0

        within (min ofSingle tolerance) (decimals / 10.0)
        |> Option.orElseWith (fun () -> within (1e-10 * extent) decimals)
        |> Option.defaultValue value

    let point (along: int -> float) : Point = { X = tidy (along 0); Y = tidy (along 1); Z = tidy (along 2) }
    let nodesOf (element: int) : int array = mesh.NodesOf(element).ToArray()

    let centre (element: int) (axis: int) : float =
        nodesOf element |> Array.averageBy (fun node -> coordinate node axis)

    let middle (facet: MeshFacet) (_: int) (axis: int) : float =
        facet.Nodes |> Array.averageBy (fun node -> coordinate node axis)

    let distance (target: float array) (along: int -> float) : float =
        Double.Hypot(along 0 - target[0], along 1 - target[1])

    let nearestNode (target: float array) : int =
        seq { 0 .. mesh.NodeCount - 1 } |> Seq.minBy (coordinate >> distance target)

    let sets, domain = NamedSets mesh, Domain(mesh, Array.create mesh.ElementCount 1.0)
    let vicinity = Vicinity(mesh, sets, lazy domain.Incidence, tolerance)

    let checkAxis (axis: int) : int =
        if axis >= dimension then
            Mistake.refuse $"a {dimension}D mesh has no {Mistake.axisName axis} axis."

        axis

    let slits = SlitFaces(mesh, tolerance)

    let facets (side: (int * bool) option) : MeshFacet array =
        slits.On(side |> Option.map (fun (axis, upper) -> checkAxis axis, upper))

    /// Whether the nodes of a boundary edge or face are those of one on these faces of slits.
    let isFace (side: (int * bool) option) : int array -> bool =
        HashSet(facets side |> Array.map _.Nodes, HashIdentity.Structural).Contains

    /// The test of a place, given the test of its leaves.
    let rec combine (leaf: Place -> 'Item -> bool) (place: Place) : 'Item -> bool =
        match place with
        | Place.Both(a, b) ->
            let inA, inB = combine leaf a, combine leaf b
            fun item -> inA item && inB item
        | Place.Either(a, b) ->
            let inA, inB = combine leaf a, combine leaf b
            fun item -> inA item || inB item
        | Place.Outside a -> combine leaf a >> not
        | _ -> leaf place

    /// The test of a place that is given by position, on items with these coordinates.
    let byPosition (along: int -> int -> float) (place: Place) : int -> bool =
        match place with
        | Place.Box box ->
            let holds (item: int) (axis: int) = box[axis].Holds(along item axis, tolerance)
            fun item -> holds item 0 && holds item 1 && holds item 2
        | Place.Disc(x, y, radius) -> fun item -> distance [| x; y |] (along item) <= radius + tolerance
        | Place.Side(axis, upper) ->
            let range = bounds[checkAxis axis]
            fun item -> abs (along item axis - (if upper then range.High else range.Low)) <= tolerance
        | Place.Nearest target ->
            let found = Array.init 2 (coordinate (nearestNode target))
            fun item -> distance found (along item) <= tolerance
        | Place.Where test -> along >> point >> test
        | Place.Polyline corners ->
            let stretches = List.pairwise [ for corner in corners -> Vector.From corner ]

            fun item ->
                let at = Vector(along item 0, along item 1, (if corners.Head.Length > 2 then along item 2 else 0.0))
                stretches |> List.exists (fun (a, b) -> Slit.Distance(at, a, b) <= tolerance)
        | _ -> invalidArg (nameof place) "Names and combinations have no position."

    let rec nodeTest (place: Place) : int -> bool =
        match place with
        | Place.Named name -> sets[name].Nodes.Contains
        | Place.Face side -> HashSet(facets side |> Seq.collect _.Nodes).Contains
        | Place.Polyline corners when corners.Length < 2 -> Mistake.refuse "a polyline needs two points or more."
        | Place.Border(a, b) ->
            let near = vicinity.Elements place
            let nodesIn (region: Place) = near |> Seq.filter (combine elementTest region) |> Seq.collect nodesOf

            HashSet(nodesIn a |> Seq.filter (HashSet(nodesIn b).Contains)).Contains
        | _ -> byPosition coordinate place

    and elementTest (place: Place) : int -> bool =
        // A place without volume holds no centre, so it stands for the elements that touch it.
        let touching () = nodesOf >> Array.exists (nodeTest place)

        match place with
        | Place.Named name ->
            match sets[name].Elements with
            | Some elements -> elements.Contains
            | None -> nodesOf >> Array.forall (nodeTest place)
        | Place.Face side -> HashSet(facets side |> Seq.map _.Element).Contains
        | Place.Side _
        | Place.Polyline _
        | Place.Border _
        | Place.Nearest _ -> touching ()
        | Place.Box box when box |> Array.exists (fun range -> range.Length = 0.0) -> touching ()
        | _ -> byPosition centre place

    /// The test of a node as part of a boundary edge or face. One that joins two slits is on neither, though its ends are.
    let facetTest (place: Place) : int array * int -> bool =
        match place with
        | Place.Face side -> fst >> isFace side
        | Place.Named name when sets[name].IsSurface || sets[name].Elements.IsSome -> fst >> sets[name].Has
        | _ -> snd >> nodeTest place

    /// A place's test of the positions on a boundary edge or face, given its nodes; none if it holds none of them.
    /// Limits that cross the facet are taken exactly, so that neighbouring strips neither overlap nor leave a gap.
    let rec cover (place: Place) : int array -> (Vector -> bool) option =
        let range (facet: int array) (axis: int) = Interval.Spanning [ for node in facet -> coordinate node axis ]

        // A straight edge leaves a curve that its nodes were selected by, and still belongs to it.
        let wholeOr (partly: (Vector -> bool) option) =
            let holds = nodeTest place
            fun (facet: int array) -> if Array.forall holds facet then Some(fun _ -> true) else partly

        match place with
        | Place.Both(a, b) ->
            let onA, onB = cover a, cover b
            fun facet -> Option.map2 (fun inA inB position -> inA position && inB position) (onA facet) (onB facet)
        | Place.Either(a, b) ->
            let onA, onB = cover a, cover b

            fun facet ->
                match onA facet, onB facet with
                | Some inA, Some inB -> Some(fun position -> inA position || inB position)
                | one, other -> Option.orElse one other
        | Place.Outside a -> cover a >> Option.defaultValue (fun _ -> false) >> fun inside -> Some(inside >> not)
        | Place.Disc(x, y, radius) -> wholeOr (Some(fun at -> Double.Hypot(at.X - x, at.Y - y) <= radius))
        | Place.Where test -> wholeOr (Some(fun at -> test (point (fun axis -> at[axis]))))
        | Place.Box box ->
            fun facet ->
                let ranges = Array.init 3 (range facet)

                let holds (position: Vector) (axis: int) =
                    box[axis].Holds(position[axis], (if ranges[axis].Length <= tolerance then tolerance else 0.0))

                if Array.exists2 (fun (a: Interval) b -> a.Overlap(b).Length < -tolerance) box ranges then
                    None
                else
                    Some(fun position -> holds position 0 && holds position 1 && holds position 2)
        | Place.Face side -> isFace side >> fun isOn -> if isOn then Some(fun _ -> true) else None
        | Place.Named name -> sets[name].Has >> fun isOn -> if isOn then Some(fun _ -> true) else None
        | _ -> wholeOr None

    /// The planes that bound a place's boxes.
    let rec limits (place: Place) : AxisPlane list =
        match place with
        | Place.Both(a, b)
        | Place.Either(a, b) -> limits a @ limits b
        | Place.Outside a -> limits a
        | Place.Box box -> [
            for axis, range in Array.indexed box do
                if range.Length > 0.0 then
                    yield! [ AxisPlane(axis, range.Low); AxisPlane(axis, range.High) ]
          ]
        | _ -> []

    let rec hint (place: Place) : string =
        match place with
        | Place.Both(Place.Face _, other)
        | Place.Both(other, Place.Face _) ->
            if Seq.exists (combine nodeTest other) (seq { 0 .. mesh.NodeCount - 1 }) then
                "That place is not on that face of a slit."
            else
                hint other
        | Place.Box box when box[0].Length = 0.0 && box[1].Length = 0.0 ->
            let found = nearestNode [| box[0].Low; box[1].Low |]

            $"The nearest node is at {Mistake.position (Array.init dimension (coordinate found))}; "
            + "use `nearest`, or put a node there with `withNodesAt`."
        | _ ->
            let corner (pick: Interval -> float) = Mistake.position (Array.map pick bounds)
            $"The mesh reaches from {corner _.Low} to {corner _.High}."

    let nodesIn (place: Place) : int array = vicinity.Nodes place |> Array.filter (combine nodeTest place)
    let elementsIn (place: Place) : int array = vicinity.Elements place |> Array.filter (combine elementTest place)

    let boundary (place: Place) : BoundaryPart =
        let holds, covers = combine facetTest place, cover place
        let whole (facet: int array) : bool = facet |> Array.forall (fun node -> holds (facet, node))

        let test (facet: int array) : Func<Vector, bool> | null =
            match covers facet with
            | Some holds -> Func<Vector, bool> holds
            | None -> null

        BoundaryPart(whole, test, Array.ofList (limits place))

    let hasBoundary (place: Place) : bool =
        if place.IsBox then
            domain.Outer |> Array.exists (_.Nodes >> cover place >> Option.isSome)
        else
            Mistake.attempt (fun () -> Boundary.Points("", domain, boundary place, 1)) |> Result.isOk

    /// Refuses a branch of `|||` that holds nothing of any kind. The ends of an edge, for one, hold it only together.
    let rec checkBranches (selection: Selection) : unit =
        for branch in selection.Branches do
            let isEmpty (find: Place -> int array) = Array.isEmpty (find branch.Place)
            List.iter checkBranches branch.Operands

            if selection.Place.IsEither && isEmpty nodesIn && isEmpty elementsIn && not (hasBoundary branch.Place) then
                Mistake.refuse $"{branch} selects nothing. {hint branch.Place}"

    /// What the branches of a selection hold, of which each must hold something.
    let ofBranches (item: string) (find: Place -> 'Item array) (selection: Selection) : 'Item array list = [
        for branch in selection.Branches do
            List.iter checkBranches branch.Operands

            match find branch.Place with
            | [||] -> Mistake.refuse $"{branch} selects no {item}. {hint branch.Place}"
            | found -> found
    ]

    let select (item: string) (find: Place -> int array) (selection: Selection) : int array =
        match ofBranches item find selection with
        | [ only ] -> only
        | several -> Array.concat several |> Array.distinct |> Array.sort

    /// The test of a whole edge or face, inside the mesh or on its boundary. On a border, it is that of its two elements.
    let holdsFacet (place: Place) : MeshFacet * int -> bool =
        match place with
        | Place.Border(a, b) ->
            let inA, inB = combine elementTest a, combine elementTest b
            fun (facet, other) -> (inA facet.Element && inB other) || (inB facet.Element && inA other)
        | Place.Face side -> fst >> _.Nodes >> isFace side
        | Place.Named name -> fst >> _.Nodes >> sets[name].Has
        | Place.Polyline _ ->
            // An edge that cuts a corner has its ends on the line, but not its middle.
            let holds, isOn = nodeTest place, fun (facet: MeshFacet) -> byPosition (middle facet) place 0
            fun (facet, _) -> Array.forall holds facet.Nodes && isOn facet
        | _ -> fst >> _.Nodes >> Array.forall (nodeTest place)

    /// Whether a place has no volume.
    let rec isSurface (place: Place) : bool =
        match place with
        | Place.Named name -> sets[name].IsSurface
        | Place.Box box -> box |> Array.exists (fun range -> range.Length = 0.0)
        | Place.Both(a, b) -> isSurface a || isSurface b
        | Place.Either(a, b) -> isSurface a && isSurface b
        | _ -> not (place.IsDisc || place.IsWhere || place.IsOutside)

    new(mesh: Mesh) = Selector(mesh, Ambient.context().Warn)

    /// The selected nodes, of which there must be some.
    member _.Nodes(selection: Selection) : int array =
        let nodes = select "node" nodesIn selection

        for point in SlitFaces.PointsWithoutFace selection.Place do
            slits.Doubt(selection, Array.filter (nodeTest point) nodes) |> Option.iter warn

        nodes

    /// The nodes that a selection names one by one.
    member _.Points(selection: Selection) : int array =
        let isPoint (nodes: int array) =
            nodes
            |> Array.forall (fun node ->
                coordinate node 2 = coordinate nodes[0] 2
                && distance [| coordinate nodes[0] 0; coordinate nodes[0] 1 |] (coordinate node) <= tolerance)

        selection.Branches |> List.map (_.Place >> nodesIn) |> List.filter isPoint |> Array.concat |> Array.distinct

    /// For a region that is given by position, the elements that it may reach into, and its test of a position.
    member _.Region(selection: Selection) : (int array * (Vector -> bool)) option =
        let rec isGiven (place: Place) =
            match place with
            | Place.Both(a, b)
            | Place.Either(a, b) -> isGiven a && isGiven b
            | Place.Outside a -> isGiven a
            | _ -> (place.IsBox || place.IsDisc || place.IsWhere) && not (isSurface place)

        let holds (place: Place) (at: Vector) : bool =
            match place with
            | Place.Box box -> Array.forall (fun axis -> box[axis].Holds(at[axis], 0.0)) [| 0 .. dimension - 1 |]
            | _ -> byPosition (fun _ axis -> at[axis]) place 0

        if isGiven selection.Place then
            Some(vicinity.Elements selection.Place, combine holds selection.Place)
        else
            None

    /// The selected elements, of which there must be some.
    member _.Elements(selection: Selection) : int array = select "element" elementsIn selection

    /// The selected part of the boundary, which may end inside an edge or face.
    member _.Boundary(selection: Selection) : BoundaryPart =
        checkBranches selection
        boundary selection.Place

    /// The test of a facet, given the element on its other side.
    member _.Holds(selection: Selection) : MeshFacet * int -> bool =
        checkBranches selection
        combine holdsFacet selection.Place

    /// The edges or faces that some selected nodes stand for, if those alone would mislead a refinement.
    member _.FacetsOf(selection: Selection, nodes: int seq) : FacetId array =
        let held (branch: Selection) =
            let holds = combine holdsFacet branch.Place
            let beyond (facet: MeshFacet) = facet.Neighbour(mesh, domain.Incidence).GetValueOrDefault facet.Element

            domain.Incidence.ElementsAround(nodesIn branch.Place)
            |> Seq.collect (fun element -> MeshFacet.AllOf(mesh, element))
            |> Seq.filter (fun facet -> holds (facet, beyond facet))
            |> Seq.map _.Id

        if mesh.Dimension > 1 && isSurface selection.Place then
            Spanned.Needed(mesh, domain.Incidence, nodes, selection.Branches |> Seq.collect held |> Array.ofSeq)
        else
            [||]

    /// The mesh with a section of one, which knows its incidence and boundary.
    member _.Domain: Domain = domain

    member _.Vicinity: Vicinity = vicinity
    member _.Tolerance: float = tolerance
    member _.Tidied(at: Vector) : Point = point (fun axis -> at[axis])
    member _.Position(node: int) : Point = point (coordinate node)
    member _.Centre(element: int) : Point = point (centre element)

    /// The axis itself, if the mesh has it.
    member _.Axis(axis: int) : int = checkAxis axis
