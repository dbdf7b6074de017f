namespace Ual

open System.Collections.Generic
open Ual.Engine
open Ual.Engine.Elements
open Ual.Engine.Materials
open Ual.Engine.Model

/// Collects what conditions add to an engine problem, as the plain arrays that the engine takes.
[<Sealed>]
type internal Specimen
    (
        start: Ual.Engine.Model.Problem,
        jointFaces: IDictionary<Condition, Result<Meshes.MeshFacet array, string list>>,
        circles: Meshes.Circle array option
    ) =
    let mesh = start.Mesh
    let selector = Selector mesh
    let materials = Array.init mesh.ElementCount start.MaterialOf

    /// The elements whose numbers are kept in arrays. Others have a material for each value.
    let isRandom = start.ElementMaterials |> Array.map start.Varies

    let sections = Array.copy start.Sections
    let brokenNodes = SortedSet start.BrokenNodes
    let supports, ties = ResizeArray start.Supports, ResizeArray start.Ties
    let springs, monitors = ResizeArray start.Springs, ResizeArray start.Monitors
    let rebars, joints = ResizeArray start.Rebars, ResizeArray start.Joints
    let domain = Domain(mesh, sections, (start.Kinematics = Kinematics.Axisymmetric))

    let loads =
        ResizeArray [
            for stage, given in Seq.indexed start.Stages do
                for load in given.Loads -> stage, load, (if load.IsHeld then Scaling.Held else Scaling.Scaled)
        ]

    let dofs (axes: int list) (nodes: Selection) : Dof array = [|
        for node in selector.Nodes nodes do
            for axis in axes -> Dof(node, selector.Axis axis)
    |]

    let builder = LoadBuilder(selector, domain, joints, circles)

    /// For an adaptive run, what may give each element its material at a position, the last first.
    let layers: (Vector -> Material option) list array = Array.create mesh.ElementCount []

    let facetsOf (place: Selection) (places: Dof array) : Meshes.FacetId array =
        selector.FacetsOf(place, places |> Seq.map _.Node)

    /// In a later stage a support holds its nodes where they are, as a displacement of zero does.
    let addSupport (stage: int) (name: string) (places: Dof array) (facets: Meshes.FacetId array) : unit =
        if stage = 0 then
            supports.Add(Support(name, places, Facets = facets))
        else
            let still = Load(name, Quantity.Displacement, places, Array.zeroCreate places.Length, 0.0, Facets = facets)
            loads.Add(stage, still, Scaling.Held)

    // A sweep may pass through zero, where a displacement is a support and a force is nothing.
    let addLoad (stage: int) (scaling: Scaling) (load: Load) : unit =
        if load.Values |> Array.exists (fun value -> value <> 0.0) then
            loads.Add(stage, load, scaling)
        elif load.Quantity = Quantity.Displacement then
            addSupport stage load.Name load.Dofs load.Facets

    /// With nothing else to scale, self-weight is scaled; and so are the held loads of a stage that others follow.
    let loadsOf (own: (Load * Scaling) array) (isLast: bool) : Load array =
        let has (wanted: Scaling) = own |> Array.exists (fun (_, scaling) -> scaling = wanted)

        let scaled =
            if has Scaling.Scaled then Scaling.Scaled
            elif has Scaling.HeldBesideOthers || isLast then Scaling.HeldBesideOthers
            else Scaling.Held

        [|
            for load, scaling in own ->
                load.Held(scaling <> scaled || (scaled <> Scaling.Scaled && load.Magnitude = 0.0))
        |]

    let gauge (name: string) (reading: Reading) : Gauge =
        let weighted (factor: float, probe: Probe) =
            match probe with
            | Probe.Nodes(quantity, axis, nodes) ->
                let places = dofs [ axis ] nodes
                let weight = if quantity = Quantity.Force then factor else factor / float places.Length
                quantity, [| for dof in places -> dof, weight |], [||]
            | Probe.Bar(position, isStress) ->
                Quantity.Force, [||], [| Reinforcing.gauge mesh rebars factor position isStress |]

        let quantities, nodal, bars = reading.Terms |> List.map weighted |> List.unzip3
        let sums = Array.concat nodal |> Array.groupBy fst
        let weights, inBars = sums |> Array.map (snd >> Seq.sumBy snd), Array.concat bars

        match List.distinct quantities with
        | [ _ ] when inBars.Length = 0 && weights |> Array.forall ((=) 0.0) ->
            Mistake.refuse "it would always read zero; select two different places."
        | [ quantity ] when inBars.Length = 0 -> Gauge(name, quantity, Array.map fst sums, weights)
        | [ quantity ] -> Gauge(name, quantity, Array.map fst sums, weights, Bars = inBars)
        | _ -> Mistake.refuse "displacements and forces cannot be added."

    /// A nodal field lives on the corners of the elements.
    let corners (nodes: Selection) : HashSet<int> =
        let all =
            seq {
                for element in 0 .. mesh.ElementCount - 1 do
                    yield! mesh.CornersOf(element).ToArray()
            }

        let chosen = HashSet(selector.Nodes nodes)
        chosen.IntersectWith all
        if chosen.Count = 0 then Mistake.refuse "it holds no corner of an element." else chosen

    let setMaterials (materialAt: Point -> Material) (region: Selection) : unit =
        let elements = selector.Elements region

        for element in elements do
            let readings = NormalField.Readings
            materials[element] <- materialAt (selector.Centre element)
            isRandom[element] <- NormalField.Readings > readings

        if circles.IsSome then
            let reached, holds = selector.Region region |> Option.defaultValue (elements, fun _ -> true)
            let layer (at: Vector) = if holds at then Some(materialAt (selector.Tidied at)) else None
            reached |> Array.iter (fun element -> layers[element] <- layer :: layers[element])

    let withSampledMaterials (problem: Ual.Engine.Model.Problem) : Ual.Engine.Model.Problem =
        let materialAt (element: int) (at: Vector) : Material =
            layers[element]
            |> List.tryPick (fun layer -> layer at)
            |> Option.defaultWith (fun () -> start.MaterialOf element)

        match
            [|
                for element in 0 .. mesh.ElementCount - 1 do
                    if not layers[element].IsEmpty then
                        element
            |]
        with
        | [||] -> problem
        | elements -> problem.With(Source.OfMaterials(problem, elements, materialAt))

    let setSection (dimension: int) (value: float) (region: Selection) : unit =
        if domain.IsAxisymmetric then
            Mistake.refuse "an axisymmetric body has no thickness; its forces are totals over the whole ring."

        if dimension <> mesh.Dimension then
            Mistake.refuse
                $"a bar has an `area`, a plate a `thickness` and a solid neither; this mesh is {mesh.Dimension}D."

        InputException.ThrowIfAny(Mistake.unlessPositive "the value" value)
        selector.Elements region |> Array.iter (fun element -> sections[element] <- value)

    member _.Apply(stage: int, condition: Condition) : unit =
        let name = condition.ToString()

        match condition.Effect with
        | Effect.Support(axis, nodes) ->
            let places =
                dofs (axis |> Option.map List.singleton |> Option.defaultValue [ 0 .. mesh.Dimension - 1 ]) nodes

            addSupport stage name places (facetsOf nodes places)
        | Effect.Load(loading, place, scaling) -> addLoad stage scaling (builder.Load(name, loading, place))
        | Effect.Monitor(name, reading) -> monitors.Add(gauge name reading)
        | _ when stage > 0 ->
            Mistake.refuse "a later stage can add loads, supports and monitors only; give this to the problem itself."
        | Effect.Material(material, region) -> setMaterials (fun _ -> material) region
        | Effect.MaterialField(material, region) -> setMaterials material region
        | Effect.Broken nodes -> brokenNodes.UnionWith(corners nodes)
        | Effect.Section(dimension, value, region) -> setSection dimension value region
        | Effect.Tie(axis, nodes) ->
            let places = dofs [ axis ] nodes
            ties.Add(Tie(name, places, Facets = facetsOf nodes places))
        | Effect.Rebar(steel, area, path) -> rebars.Add(Rebar(name, steel, area, Reinforcing.endsOf mesh path.Place))
        | Effect.Hoop _ when not domain.IsAxisymmetric ->
            Mistake.refuse "a hoop needs an `axisymmetric` problem; use `rebar`."
        | Effect.Hoop(steel, area, radius, y) -> rebars.Add(Rebar(name, steel, area, [| radius; y; radius; y |]))
        | Effect.Joint(law, _) ->
            match jointFaces.TryGetValue condition with
            | true, Ok faces -> joints.Add(Joint(name, law, faces |> Array.map _.Element, faces |> Array.map _.Side))
            | true, Error mistakes -> raise (InputException mistakes)
            | false, _ -> Mistake.refuse "the mesh of a case that is already resolved cannot be parted."
        | Effect.Springs(axis, modulus, place) -> springs.Add(builder.Springs(name, axis, modulus, place))

    /// Adds what no condition asks for: the contact of slits, if it is wanted, and the fit of faces that overlap.
    member _.AddContact(ofSlits: bool) : unit =
        match Mistake.attempt (fun () -> Gaps.PressFit(start.WithLinks([||], joints.ToArray()))) with
        | Ok(NonNull fit) -> loads.Insert(0, (0, fit, Scaling.HeldBesideOthers))
        | _ -> ()

        if ofSlits then
            joints.AddRange(Option.toList (Option.ofObj (Joint.OfSlits(mesh, selector.Tolerance, joints))))

    /// The problem with a stage for each of these load histories and stops.
    member _.ToProblem
        (plans: (float list * StopConditions) list, ignoreOutOfPlaneStrain: bool)
        : Ual.Engine.Model.Problem =
        let last, byStage = plans.Length - 1, System.Linq.Enumerable.ToLookup(loads, fun (stage, _, _) -> stage)

        let stages = [|
            for stage, (history, stop) in List.indexed plans ->
                let own = [| for _, load, scaling in byStage[stage] -> load, scaling |]
                LoadStage(loadsOf own (stage = last), LoadHistory = Array.ofList history, Stop = stop)
        |]

        start
            .WithMaterials(
                materials,
                isRandom,
                sections,
                Seq.toArray brokenNodes,
                ignoreOutOfPlaneStrain || start.IgnoreOutOfPlaneStrain
            )
            .WithLinks(rebars.ToArray(), joints.ToArray())
            .WithConditions(supports.ToArray(), ties.ToArray(), springs.ToArray(), monitors.ToArray(), stages)
        |> withSampledMaterials
