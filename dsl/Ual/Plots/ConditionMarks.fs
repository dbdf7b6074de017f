namespace Ual

open System
open OxyPlot
open Ual.Engine.Meshes
open Ual.Engine.Model

/// One condition of a problem as a preview draws it.
[<NoComparison; NoEquality>]
type internal Mark = { Name: string; Draw: SpecimenView -> OxyColor -> Svg -> unit }

/// Symbols for supports, loads, springs, bars, joints and gauges.
module internal ConditionMarks =
    /// Symbols nearer than this many pixels to an earlier one of their condition are left out.
    let private spacing, longestArrow = 12.0, 32.0

    let private padded (coordinates: float array) : float array =
        Array.init 3 (fun axis -> defaultArg (Array.tryItem axis coordinates) 0.0)

    let private positionOf (mesh: Mesh) (node: int) : float array = padded (mesh.PositionOf(node).ToArray())

    /// How a direction looks, with a length of 1 if it is seen in full.
    let private seen (mesh: Mesh) (view: SpecimenView) (direction: float array) : ScreenVector =
        let start, step = positionOf mesh 0, MeshGeometry.Extent(mesh.Coordinates, mesh.Dimension)

        let along (some: float array) =
            view.Locate(Array.map2 (fun at by -> at + step * by) start some) - view.Locate start

        along direction * (1.0 / (along [| 1.0; 0.0; 0.0 |]).Length)

    let private axisSeen (mesh: Mesh) (view: SpecimenView) (axis: int) : ScreenVector =
        seen mesh view (Array.init 3 (fun other -> if other = axis then 1.0 else 0.0))

    let private thinned (placed: (ScreenPoint * 'T) seq) : (ScreenPoint * 'T) list =
        let keep (kept: (ScreenPoint * 'T) list) (at: ScreenPoint, item: 'T) =
            if kept |> List.exists (fun (other, _) -> at.DistanceTo other < spacing) then
                kept
            else
                (at, item) :: kept

        Seq.fold keep [] placed

    let private lines
        (width: float)
        (isFilled: bool)
        (colour: OxyColor)
        (svg: Svg)
        (all: ScreenPoint array seq)
        : unit =
        let data = PathData()
        all |> Seq.iter (fun points -> data.Add(points, isFilled))
        svg.Path(data, (if isFilled then colour else OxyColors.Undefined), colour, width, " stroke-linecap=\"round\"")

    /// The side of a point that is away from the middle of the picture.
    let private outwards (view: SpecimenView) (at: ScreenPoint) (direction: ScreenVector) : float =
        let dot = direction.X * (at.X - view.Extent.Width / 2.0) + direction.Y * (at.Y - view.Extent.Height / 2.0)
        if dot > 0.0 then 1.0 else -1.0

    /// A figure at each component, whose corners are given along its axis, outwards, and across it.
    let private atDofs
        (mesh: Mesh)
        (name: string)
        (isFilled: bool)
        (figure: (float * float) list)
        (dofs: Dof array)
        : Mark = {
        Name = name
        Draw =
            fun view colour svg ->
                lines 1.0 isFilled colour svg [
                    for axis, own in Array.groupBy (fun (dof: Dof) -> dof.Axis) dofs do
                        let direction = axisSeen mesh view axis

                        for at, () in thinned [ for dof in own -> view.Locate(positionOf mesh dof.Node), () ] do
                            let along = direction * (outwards view at direction / direction.Length)
                            [| for a, b in figure -> at + along * a + ScreenVector(-along.Y, along.X) * b |]
                ]
    }

    let private dots (name: string) (width: float) (positions: float array seq) : Mark = {
        Name = name
        Draw =
            fun view colour svg ->
                lines width false colour svg [
                    for at, () in thinned [ for one in positions -> view.Locate one, () ] -> [| at |]
                ]
    }

    let private polylines (name: string) (all: float array array seq) : Mark = {
        Name = name
        Draw = fun view colour svg -> lines 3.0 false colour svg (all |> Seq.map (Array.map view.Locate))
    }

    /// Arrows stand outside the body, and are as long as the load is large at their node.
    let private arrows (mesh: Mesh) (name: string) (load: Load) : Mark =
        let vectors = [
            for node, own in Array.zip load.Dofs load.Values |> Array.groupBy (fun (dof, _) -> dof.Node) do
                node,
                Array.init 3 (fun axis ->
                    own |> Array.sumBy (fun (dof, value) -> if dof.Axis = axis then value else 0.0))
        ]

        let draw (view: SpecimenView) (colour: OxyColor) (svg: Svg) : unit =
            let placed =
                thinned [ for node, vector in vectors -> view.Locate(positionOf mesh node), seen mesh view vector ]

            let largest = placed |> List.fold (fun most (_, vector) -> max most vector.Length) Double.Epsilon

            lines 1.4 false colour svg [
                for at, vector in placed |> List.filter (fun (_, vector) -> vector.Length > 0.02 * largest) do
                    let shaft, back = vector * (longestArrow / largest), vector * (-6.0 / vector.Length)
                    let tip = if outwards view at vector > 0.0 then at + shaft else at
                    let aside = ScreenVector(-back.Y, back.X) * 0.5
                    yield! [ [| tip - shaft; tip |]; [| tip + back + aside; tip; tip + back - aside |] ]
            ]

        { Name = name; Draw = draw }

    let private centreOf (mesh: Mesh) (element: int) : float array =
        Array.init 3 (fun axis ->
            mesh.CornersOf(element).ToArray() |> Array.averageBy (fun node -> (positionOf mesh node)[axis]))

    /// The marks of a problem, with a name for each load.
    let all (nameOf: int -> Load -> string) (problem: Problem) : Mark list = [
        let mesh = problem.Mesh
        let held = [ 0.0, 0.0; 9.0, 4.0; 9.0, -4.0 ]

        // A row of stirrups would fill the legend.
        for alike in problem.Rebars |> Seq.groupBy (fun bar -> bar.Material, bar.Area) |> Seq.map (snd >> Array.ofSeq) do
            let others = if alike.Length > 1 then $", and {alike.Length - 1} more of its steel and area" else ""

            alike
            |> Array.collect _.Ends
            |> Array.chunkBySize mesh.Dimension
            |> Array.map padded
            |> Array.chunkBySize 2
            |> polylines (alike[0].Name + others)

        for joint in problem.Joints |> Seq.filter (_.IsSlit >> not) do
            polylines joint.Name [
                for element, side in Array.zip joint.Elements joint.Sides do
                    let corners = MeshFacet.Of(mesh, element, side).Corners mesh
                    Array.append corners corners[..0] |> Array.map (positionOf mesh)
            ]

        if problem.BrokenNodes.Count > 0 then
            dots "broken" 5.0 (problem.BrokenNodes |> Seq.map (positionOf mesh))

        for support in problem.Supports do
            atDofs mesh support.Name true held support.Dofs

        for tie in problem.Ties do
            atDofs mesh tie.Name true [ 0.0, -6.0; 3.0, -6.0; 3.0, 6.0; 0.0, 6.0 ] tie.Dofs

        for bed in problem.Springs do
            atDofs
                mesh
                bed.Name
                false
                [ 0.0, 0.0; 3.0, 0.0; 5.0, 3.0; 8.0, -3.0; 11.0, 3.0; 13.0, 0.0; 16.0, 0.0 ]
                bed.Dofs

        for stage, given in Seq.indexed problem.Stages do
            for load in given.Loads do
                match load.Quantity with
                | Quantity.Strain -> dots (nameOf stage load) 2.5 (load.Elements |> Seq.map (centreOf mesh))
                | Quantity.Release -> atDofs mesh (nameOf stage load) true held load.Dofs
                | _ when load.Magnitude = 0.0 && Array.forall ((=) 0.0) load.Values ->
                    atDofs mesh (nameOf stage load) true held load.Dofs
                | _ -> arrows mesh (nameOf stage load) load

        for gauge in problem.Monitors do
            [ for dof in gauge.Dofs -> positionOf mesh dof.Node ] @ [ for bar in gauge.Bars -> padded bar.Position ]
            |> dots $"monitor \"{gauge.Name}\"" 8.0
    ]
