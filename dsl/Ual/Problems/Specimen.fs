namespace Ual

open System.Collections.Generic
open Ual.Engine
open Ual.Engine.Assembly
open Ual.Engine.Materials

/// Collects what conditions add to an engine problem, as the plain arrays that the engine takes.
[<Sealed>]
type internal Specimen(start: Ual.Engine.Assembly.Problem) =
    let mesh = start.Mesh
    let selector = Selector mesh
    let materials = start.ElementMaterials |> Array.map (fun index -> start.Materials[index])
    let sections = Array.copy start.Sections
    let supports, ties = ResizeArray start.Supports, ResizeArray start.Ties
    let loads, monitors = ResizeArray start.Loads, ResizeArray start.Monitors

    let dofs (axes: int list) (nodes: Selection) : Dof array = [|
        for node in selector.Nodes nodes do
            for axis in axes -> Dof(node, selector.Axis axis)
    |]

    let vector (axis: int) (value: float) : float array =
        Array.zeroCreate mesh.Dimension |> Array.updateAt (selector.Axis axis) value

    let profile (name: string) (axis: int) (value: Point -> float) (nodes: Selection) : Load =
        let places = dofs [ axis ] nodes
        let values = places |> Array.map (fun dof -> value (selector.Position dof.Node))
        Load(name, Quantity.Displacement, places, values, values |> Array.map abs |> Array.max)

    let load (name: string) (loading: Loading) (place: Selection) : Load =
        match loading with
        | Loading.Displacement(axis, value) -> Loads.Displacement(name, selector.Nodes place, selector.Axis axis, value)
        | Loading.Profile(axis, value) -> profile name axis value place
        | Loading.Force(axis, total) -> Loads.Force(name, selector.Nodes place, selector.Axis axis, total)
        | Loading.Traction(axis, value) -> Loads.Traction(name, mesh, sections, selector.Nodes place, vector axis value)
        | Loading.Pressure value -> Loads.Pressure(name, mesh, sections, selector.Nodes place, value)
        | Loading.BodyForce(axis, value) ->
            Loads.BodyForce(name, mesh, sections, selector.Elements place, vector axis value)

    // A sweep may pass through zero, where a displacement is a support and a force is nothing.
    let addLoad (isHeld: bool) (load: Load) : unit =
        if load.Values |> Array.exists (fun value -> value <> 0.0) then
            loads.Add(Load(load.Name, load.Quantity, load.Dofs, load.Values, load.Magnitude, Fixed = isHeld))
        elif load.Quantity = Quantity.Displacement then
            supports.Add(Support(load.Name, load.Dofs))

    let gauge (name: string) (reading: Reading) : Gauge =
        let weighted (factor: float, quantity: Quantity, axis: int, nodes: Selection) =
            let places = dofs [ axis ] nodes
            let weight = if quantity = Quantity.Force then factor else factor / float places.Length
            places |> Seq.map (fun dof -> dof, weight)

        let sums = reading.Terms |> Seq.collect weighted |> Seq.groupBy fst |> Seq.toArray
        let weights = sums |> Array.map (snd >> Seq.sumBy snd)

        match reading.Terms |> List.map (fun (_, quantity, _, _) -> quantity) |> List.distinct with
        | [ _ ] when weights |> Array.forall ((=) 0.0) ->
            Mistake.refuse "it would always read zero; select two different places."
        | [ quantity ] -> Gauge(name, quantity, Array.map fst sums, weights)
        | _ -> Mistake.refuse "displacements and forces cannot be added."

    let setSection (dimension: int) (value: float) (region: Selection) : unit =
        if dimension <> mesh.Dimension then
            Mistake.refuse
                $"a bar has an `area`, a plate a `thickness` and a solid neither; this mesh is {mesh.Dimension}D."

        InputException.ThrowIfAny(Mistake.unlessPositive "the value" value)
        selector.Elements region |> Array.iter (fun element -> sections[element] <- value)

    member _.Apply(condition: Condition) : unit =
        let name = condition.ToString()

        match condition.Effect with
        | Effect.Material(material, region) ->
            selector.Elements region |> Array.iter (fun element -> materials[element] <- material)
        | Effect.MaterialField(material, region) ->
            selector.Elements region
            |> Array.iter (fun element -> materials[element] <- material (selector.Centre element))
        | Effect.Section(dimension, value, region) -> setSection dimension value region
        | Effect.Support(Some axis, nodes) -> supports.Add(Support(name, dofs [ axis ] nodes))
        | Effect.Support(None, nodes) -> supports.Add(Support(name, dofs [ 0 .. mesh.Dimension - 1 ] nodes))
        | Effect.Tie(axis, nodes) -> ties.Add(Tie(name, dofs [ axis ] nodes))
        | Effect.Load(loading, place, isHeld) -> addLoad isHeld (load name loading place)
        | Effect.Monitor(name, reading) -> monitors.Add(gauge name reading)

    member _.ToProblem(history: float list option, ignoreOutOfPlaneStrain: bool) : Ual.Engine.Assembly.Problem =
        let distinct = OrderedDictionary<Material, unit>()

        let indexOf (material: Material) : int =
            distinct.TryAdd(material, ()) |> ignore
            distinct.IndexOf material

        let indices = Array.map indexOf materials

        Ual.Engine.Assembly.Problem(
            Mesh = mesh,
            Kinematics = start.Kinematics,
            Materials = Seq.toArray distinct.Keys,
            ElementMaterials = indices,
            Sections = sections,
            Supports = supports.ToArray(),
            Loads = loads.ToArray(),
            Ties = ties.ToArray(),
            Monitors = monitors.ToArray(),
            LoadHistory = (history |> Option.map Array.ofList |> Option.defaultValue (Seq.toArray start.LoadHistory)),
            IgnoreOutOfPlaneStrain = (ignoreOutOfPlaneStrain || start.IgnoreOutOfPlaneStrain)
        )
