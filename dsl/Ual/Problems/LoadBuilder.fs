namespace Ual

open Ual.Engine.Elements
open Ual.Engine.Meshes
open Ual.Engine.Model

/// Turns loads and springs into nodal values. For an adaptive run, which has its circles, it also samples their functions.
[<Sealed>]
type internal LoadBuilder(selector: Selector, domain: Domain, joints: Joint seq, circles: Circle array option) =
    let mesh = domain.Mesh
    let tree = lazy CellTree(mesh, defaultArg circles [||])
    let scalar (value: Point -> float) (at: Vector) : float = value { X = at.X; Y = at.Y; Z = at.Z }

    let vector (axis: int) (value: Point -> float) (at: Vector) : Vector =
        Vector.op_Multiply (scalar value at, Vector.Along(selector.Axis axis))

    let sampled (sample: Circle array -> Source | null) : Source | null =
        match circles with
        | Some circles -> sample circles
        | None -> null

    let onBoundary (kind: SourceKind) (axis: int) (part: BoundaryPart) (value: Point -> float) : Source | null =
        sampled (fun circles -> Source.OnBoundary(kind, axis, domain, circles, part, scalar value))

    let inside (kind: SourceKind) (axis: int) (elements: int array) (value: Point -> float) : Source | null =
        sampled (fun _ -> Source.OnElements(kind, axis, mesh, elements, scalar value))

    /// What joints cover lies inside the body, and is loaded only where it is asked for as the face of a slit.
    let boundary (place: Selection) : BoundaryPart =
        let part = selector.Boundary place
        if SlitFaces.HasFace place.Place then part else Seam.Bare(part, joints, domain)

    let onFacets (place: Selection) (nodal: Load) : Load =
        nodal.On(selector.FacetsOf(place, nodal.Dofs |> Seq.map _.Node))

    let profile (name: string) (axis: int) (value: Point -> float) (place: Selection) : Load =
        let dofs = [| for node in selector.Nodes place -> Dof(node, selector.Axis axis) |]
        let values = dofs |> Array.map (fun dof -> value (selector.Position dof.Node))

        let load =
            Load(name, Quantity.Displacement, dofs, values, values |> Array.map abs |> Array.max) |> onFacets place

        load.From(sampled (fun _ -> Source.OfProfile(load, tree.Value, scalar value)))

    let force (name: string) (axis: int) (total: float) (place: Selection) : Load =
        let nodes = selector.Nodes place
        let equal = Load.Force(name, nodes, selector.Axis axis, total) |> onFacets place
        let points = selector.Points place

        if points.Length = nodes.Length || total = 0.0 then
            equal
        elif points.Length = 0 && EvenForce.IsOnBoundary(domain, nodes, boundary place) then
            let part, one = boundary place, fun (_: Point) -> 1.0

            Distributed
                .Traction(name, domain, part, vector axis one)
                .WithTotal(total)
                .From(onBoundary SourceKind.Force axis part one)
        else
            EvenForce.Spread(equal, tree.Value, domain, points)

    member _.Load(name: string, loading: Loading, place: Selection) : Load =
        match loading with
        | Loading.Displacement(axis, value) ->
            Load.Displacement(name, selector.Nodes place, selector.Axis axis, value) |> onFacets place
        | Loading.Release axis -> Load.Release(name, selector.Nodes place, selector.Axis axis) |> onFacets place
        | Loading.Profile(axis, value) -> profile name axis value place
        | Loading.Force(axis, total) -> force name axis total place
        | Loading.Traction(axis, value) ->
            let part = boundary place

            Distributed
                .Traction(name, domain, part, vector axis value)
                .From(onBoundary SourceKind.Traction axis part value)
        | Loading.Pressure value ->
            let part = boundary place
            Distributed.Pressure(name, domain, part, scalar value).From(onBoundary SourceKind.Pressure 0 part value)
        | Loading.BodyForce(axis, value) ->
            let elements = selector.Elements place

            Distributed
                .BodyForce(name, domain, elements, (fun _ at -> vector axis value at))
                .From(inside SourceKind.BodyForce axis elements value)
        | Loading.Strain(value, taker) ->
            let elements = selector.Elements place

            Distributed
                .Strain(name, mesh, elements, (fun _ at -> value (selector.Tidied at)))
                .For(taker)
                .From(inside SourceKind.Strain 0 elements value)

    member _.Springs(name: string, axis: int option, modulus: Point -> float, place: Selection) : Springs =
        let part, along = boundary place, axis |> Option.map selector.Axis
        let kind = if axis.IsSome then SourceKind.Springs else SourceKind.NormalSprings

        Distributed
            .Bedding(
                name,
                domain,
                Boundary.Points(name, domain, part, 1),
                Option.toNullable along,
                (_.Position >> scalar modulus)
            )
            .From(onBoundary kind (defaultArg along 0) part modulus)
