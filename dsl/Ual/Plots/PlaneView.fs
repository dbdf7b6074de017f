namespace Ual

open System.Collections.Generic
open OxyPlot
open Ual.Engine.Elements
open Ual.Engine.Meshes

/// The boundary of a growing set of 2D elements. Drawing only that keeps a picture small however fine the mesh.
type private Outline(mesh: Mesh) =
    /// For each node, the ends of the boundary edges that leave it.
    let leaving = Dictionary<int, ResizeArray<int>>()

    /// Neighbours run along their shared edge in opposite directions, and so cancel it.
    let addEdge (start: int) (finish: int) =
        match leaving.TryGetValue finish with
        | true, ends when ends.Remove start -> ()
        | _ ->
            match leaving.TryGetValue start with
            | true, ends -> ends.Add finish
            | _ -> leaving[start] <- ResizeArray [| finish |]

    /// Adds an edge of an element, which lists its ends and then any nodes between them.
    member _.Add(element: int, edge: int array) : unit =
        let first, along = mesh.Offsets[element], [| edge[0]; yield! edge[2..]; edge[1] |]

        for place in 1 .. along.Length - 1 do
            addEdge mesh.Connectivity[first + along[place - 1]] mesh.Connectivity[first + along[place]]

    /// Chains the edges into loops, which uses them up.
    member _.Trace(viewport: Viewport) : PathData =
        let data = PathData()

        for entry in leaving do
            while entry.Value.Count > 0 do
                let loop = ResizeArray<ScreenPoint>()
                let mutable node = entry.Key

                while loop.Count = 0 || node <> entry.Key do
                    loop.Add(viewport.Point node)
                    let ends = leaving[node]
                    node <- ends[0]
                    ends.RemoveAt 0

                data.Add(loop, true)

        data

/// Damage on a 2D mesh, element by element.
module internal PlaneView =
    let private edges (mesh: Mesh) (viewport: Viewport) : PathData =
        let data, drawn = PathData(), HashSet<struct (int * int)>()

        for facet in MeshFacet.All mesh do
            let nodes = facet.Nodes

            if drawn.Add(struct (min nodes[0] nodes[1], max nodes[0] nodes[1])) then
                data.Add([| nodes[0]; yield! nodes[2..]; nodes[1] |] |> Array.map viewport.Point, false)

        data

    let private draw (showsMesh: bool) (mesh: Mesh) (damage: float array) (viewport: Viewport) (svg: Svg) =
        let body = Outline mesh
        let regions = Array.init (DamageScale.Levels + 1) (fun _ -> Outline mesh)

        for element in 0 .. mesh.ElementCount - 1 do
            let level = DamageScale.level damage[element]

            for side, edge in Array.indexed (ReferenceElement.Of(mesh.Shapes[element]).Facets) do
                if not (mesh.IsInner(element, side)) then
                    body.Add(element, edge)

                if level > 0 then
                    regions[level].Add(element, edge)

        let border = body.Trace viewport
        svg.Path(border, DamageScale.colour 0, OxyColors.Undefined, 0.0, "")

        for level in 1 .. DamageScale.Levels do
            // A stroke of the same colour closes the hairlines that smoothing leaves between regions.
            let colour = DamageScale.colour level
            svg.Path(regions[level].Trace viewport, colour, colour, 0.5, "")

        if showsMesh then
            svg.Path(edges mesh viewport, OxyColors.Undefined, OxyColors.Gray, 0.2, "")

        svg.Path(border, OxyColors.Undefined, DamageScale.ink, 1.0, "")

    let create (showsMesh: bool) (mesh: Mesh) (damage: float array) : DamageView =
        let along axis = Array.init mesh.NodeCount (fun node -> mesh.Coordinates[2 * node + axis])
        let viewport = Viewport(along 0, along 1)

        {
            Extent = viewport
            Note = ""
            Draw = draw showsMesh mesh damage viewport
            Locate = fun at -> viewport.At(at[0], at[1])
        }
