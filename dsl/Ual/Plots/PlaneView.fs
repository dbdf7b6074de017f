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

/// A 2D mesh in colours.
module internal PlaneView =
    let private edges (mesh: Mesh) (viewport: Viewport) : PathData =
        let data, drawn = PathData(), HashSet<struct (int * int)>()

        for facet in MeshFacet.All mesh do
            let nodes = facet.Nodes

            if drawn.Add(struct (min nodes[0] nodes[1], max nodes[0] nodes[1])) then
                data.Add([| nodes[0]; yield! nodes[2..]; nodes[1] |] |> Array.map viewport.Point, false)

        data

    /// The outline of the elements that have each key. An element with a negative one is left out.
    let private outlines (mesh: Mesh) (viewport: Viewport) (keyOf: int -> int) : SortedDictionary<int, PathData> =
        let regions, traced = Dictionary<int, Outline>(), SortedDictionary()

        for element in 0 .. mesh.ElementCount - 1 do
            let key = keyOf element

            if key >= 0 then
                if not (regions.ContainsKey key) then
                    regions[key] <- Outline mesh

                for edge in ReferenceElement.Of(mesh.Shapes[element]).Facets do
                    regions[key].Add(element, edge)

        for region in regions do
            traced[region.Key] <- region.Value.Trace viewport

        traced

    let private borderOf (mesh: Mesh) (viewport: Viewport) : PathData =
        let body = Outline mesh

        for element in 0 .. mesh.ElementCount - 1 do
            for side, edge in Array.indexed (ReferenceElement.Of(mesh.Shapes[element]).Facets) do
                if not (mesh.IsInner(element, side)) then
                    body.Add(element, edge)

        body.Trace viewport

    // A stroke of the same colour closes the hairlines that smoothing leaves between regions.
    let private fill (svg: Svg) (colour: OxyColor) (data: PathData) : unit = svg.Path(data, colour, colour, 0.5, "")

    /// Each element has the colour of its lowest corner, and over that the part of it that reaches each higher one.
    let private contours (mesh: Mesh) (painting: Painting) (viewport: Viewport) (svg: Svg) : unit =
        let places = painting.Places

        let cornersOf (element: int) : int array =
            Array.init (mesh.CornersOf(element).Length) ((+) mesh.Offsets[element])

        let pointAt (place: int) : ScreenPoint = viewport.Point mesh.Connectivity[place]
        let lowest (element: int) : int = cornersOf element |> Array.map (fun node -> int places[node]) |> Array.min
        let bands = outlines mesh viewport lowest

        for element in 0 .. mesh.ElementCount - 1 do
            let corners = cornersOf element

            for band in lowest element + 1 .. corners |> Array.map (fun node -> int places[node]) |> Array.max do
                let part = [|
                    for a, b in Array.pairwise (Array.append corners corners[..0]) do
                        if places[a] >= float band then
                            pointAt a

                        if (places[a] >= float band) <> (places[b] >= float band) then
                            pointAt a + (pointAt b - pointAt a) * ((float band - places[a]) / (places[b] - places[a]))
                |]

                bands.TryAdd(band, PathData()) |> ignore
                bands[band].Add(part, true)

        for band in bands do
            fill svg painting.Colours[band.Key] band.Value

    let private view (showsMesh: bool) (mesh: Mesh) (paint: Viewport -> PathData -> Svg -> unit) : SpecimenView =
        let along axis = Array.init mesh.NodeCount (fun node -> mesh.Coordinates[2 * node + axis])
        let viewport = Viewport(along 0, along 1)

        let draw (svg: Svg) =
            let border, regions = borderOf mesh viewport, NamedRegions.ofElements mesh
            paint viewport border svg

            if showsMesh then
                svg.Path(edges mesh viewport, OxyColors.Undefined, OxyColors.Gray, 0.2, "")

            // Where a refined mesh changes its size, an outline would show edges that are no border.
            if isNull mesh.Lineage then
                for region in outlines mesh viewport (fun element -> regions[element] - 1) do
                    svg.Path(region.Value, OxyColors.Undefined, OxyColors.SlateGray, 0.4, "")

            svg.Path(border, OxyColors.Undefined, ColourBar.ink, 1.0, "")

        { Extent = viewport; Note = ""; Draw = draw; Locate = fun at -> viewport.At(at[0], at[1]) }

    let painted (showsMesh: bool) (mesh: Mesh) (painting: Painting) : SpecimenView =
        view showsMesh mesh (fun viewport _ svg ->
            if painting.AreNodal then
                contours mesh painting viewport svg
            else
                for band in outlines mesh viewport (fun element -> int painting.Places[element]) do
                    fill svg painting.Colours[band.Key] band.Value)

    let damaged (showsMesh: bool) (mesh: Mesh) (damage: float array) : SpecimenView =
        view showsMesh mesh (fun viewport border svg ->
            let regions = NamedRegions.ofElements mesh
            svg.Path(border, DamageScale.colour 0, OxyColors.Undefined, 0.0, "")

            for region in outlines mesh viewport (fun element -> regions[element] - 1) do
                fill svg (NamedRegions.colour (region.Key + 1)) region.Value

            for level in outlines mesh viewport (fun element -> DamageScale.level damage[element] - 1) do
                fill svg (DamageScale.colour (level.Key + 1)) level.Value)
