namespace Ual

open System.Collections.Generic
open System.Globalization
open System.Numerics
open OxyPlot
open Ual.Engine.Elements
open Ual.Engine.Meshes

/// A 3D mesh in a parallel projection with y upwards: its surface in colours, or the crack seen through it.
module internal SolidView =
    /// `Normal` and `Depth` are in the viewer's axes, where z points out of the picture.
    [<NoComparison; NoEquality>]
    type private Face = { Nodes: int array; Element: int; Normal: Vector3; Depth: float32 }

    /// The share of the largest damage from which an element counts as part of the crack.
    let private crackShare = 0.8

    /// Faces that meet at more than about 30° have a visible edge.
    let private smoothCosine = 0.87f

    let private turn = Matrix4x4.CreateRotationY -0.65f * Matrix4x4.CreateRotationX 0.42f
    let private light = Vector3.Normalize(Vector3(-0.3f, 0.6f, 0.75f))

    /// The faces that are chosen, by element and side, for only one element, from the back to the front.
    let private surface (mesh: Mesh) (positions: Vector3 array) (chosen: int -> int -> bool) =
        let unshared = Dictionary<struct (int * int * int), int * int array>()

        for element in 0 .. mesh.ElementCount - 1 do
            for side, corners in Array.indexed (ReferenceElement.Of(mesh.Shapes[element]).Linear.Facets) do
                if chosen element side then
                    let nodes = corners |> Array.map (fun corner -> mesh.Connectivity[mesh.Offsets[element] + corner])
                    let sorted = Array.sort nodes
                    let key = struct (sorted[0], sorted[1], sorted[2])

                    if not (unshared.Remove key) then
                        unshared[key] <- (element, nodes)

        [|
            for element, nodes in unshared.Values do
                let at place = positions[nodes[place % nodes.Length]]

                {
                    Nodes = nodes
                    Element = element
                    Normal = Vector3.Normalize(Vector3.Cross(at 2 - at 0, at 3 - at 1))
                    Depth = nodes |> Array.averageBy (fun node -> positions[node].Z)
                }
        |]
        |> Array.sortBy _.Depth

    /// The creases and the silhouette of a surface: those at the back, and those at the front.
    let private edges (viewport: Viewport) (faces: Face array) =
        let back, front = PathData(), PathData()
        let met = Dictionary<struct (int * int), Vector3>()

        for face in faces do
            for place in 0 .. face.Nodes.Length - 1 do
                let start, finish = face.Nodes[place], face.Nodes[(place + 1) % face.Nodes.Length]

                match met.TryGetValue(struct (finish, start)) with
                | false, _ -> met[struct (start, finish)] <- face.Normal
                | true, other ->
                    if Vector3.Dot(other, face.Normal) < smoothCosine || other.Z * face.Normal.Z < 0f then
                        let side = if max other.Z face.Normal.Z > 0f then front else back
                        side.Add([| viewport.Point start; viewport.Point finish |], false)

        back, front

    let private drawFaces (viewport: Viewport) (colourOf: Face -> OxyColor) (faces: Face array) (svg: Svg) =
        for face in faces |> Array.filter (fun face -> face.Normal.Z > 0f) do
            let own = colourOf face

            let lit =
                OxyColor.Interpolate(
                    own,
                    OxyColors.White,
                    0.3 * max 0.0 (float (Vector3.Dot(face.Normal, light))) ** 3.0
                )

            let data = PathData()
            data.Add(Array.map viewport.Point face.Nodes, true)
            svg.Path(data, lit, lit, 0.5, "")

    /// The elements' edges on the faces that look at the viewer.
    let private grid (viewport: Viewport) (faces: Face array) : PathData =
        let data = PathData()

        for face in faces |> Array.filter (fun face -> face.Normal.Z > 0f) do
            data.Add(Array.map viewport.Point face.Nodes, true)

        data

    /// Where named regions meet on the faces that look at the viewer.
    let private borders (viewport: Viewport) (regions: int array) (faces: Face array) : PathData =
        let data, met = PathData(), Dictionary<struct (int * int), int>()

        for face in faces |> Array.filter (fun face -> face.Normal.Z > 0f) do
            for start, finish in Array.pairwise (Array.append face.Nodes face.Nodes[..0]) do
                met[struct (start, finish)] <- regions[face.Element]

                if met.GetValueOrDefault(struct (finish, start), regions[face.Element]) <> regions[face.Element] then
                    data.Add([| viewport.Point start; viewport.Point finish |], false)

        data

    /// Shows the surface of the chosen elements, and the edges of the whole.
    let private view
        (showsMesh: bool)
        (mesh: Mesh)
        (isShown: (int -> bool) option)
        (colourOf: Face -> OxyColor)
        : SpecimenView =
        // Relative to the first node, so that single precision serves far from the origin too.
        let seen (at: float array) =
            let offset axis = float32 (at[axis] - mesh.Coordinates[axis])
            Vector3.Transform(Vector3(offset 0, offset 1, offset 2), turn)

        let positions = mesh.Coordinates |> Array.chunkBySize 3 |> Array.map seen
        let viewport = Viewport(positions |> Array.map (_.X >> float), positions |> Array.map (_.Y >> float))

        let draw (svg: Svg) =
            let hull = surface mesh positions (fun element side -> not (mesh.IsInner(element, side)))
            let back, front = edges viewport hull
            let shown = isShown |> Option.map (fun holds -> surface mesh positions (fun element _ -> holds element))
            svg.Path(back, OxyColors.Undefined, OxyColors.DarkGray, 0.7, "")
            drawFaces viewport colourOf (defaultArg shown hull) svg

            if showsMesh then
                svg.Path(grid viewport hull, OxyColors.Undefined, OxyColors.Gray, 0.2, "")

            if mesh.ElementSets.Count > 0 then
                svg.Path(
                    borders viewport (NamedRegions.ofElements mesh) hull,
                    OxyColors.Undefined,
                    OxyColors.SlateGray,
                    0.6,
                    ""
                )

            svg.Path(front, OxyColors.Undefined, ColourBar.ink, 1.0, " stroke-linecap=\"round\"")

        {
            Extent = viewport
            Note = ""
            Draw = draw
            Locate = seen >> fun at -> viewport.At(float at.X, float at.Y)
        }

    let painted (showsMesh: bool) (mesh: Mesh) (painting: Painting) : SpecimenView =
        let placeOf (face: Face) : float =
            if painting.AreNodal then
                let first = mesh.Offsets[face.Element]

                face.Nodes
                |> Array.averageBy (fun node -> painting.Places[System.Array.IndexOf(mesh.Connectivity, node, first)])
            else
                painting.Places[face.Element]

        view showsMesh mesh None (fun face -> painting.Colours[int (placeOf face)])

    let damaged (showsMesh: bool) (mesh: Mesh) (damage: float array) : SpecimenView =
        let threshold = crackShare * Array.max damage
        let isCracked (element: int) = DamageScale.level damage[element] > 0 && damage[element] >= threshold
        let note = "Elements with damage above " + threshold.ToString("G2", CultureInfo.InvariantCulture)

        {
            view showsMesh mesh (Some isCracked) (fun face ->
                DamageScale.colour (DamageScale.level damage[face.Element])) with
                Note = if threshold > 0.0 then note else "No damage"
        }
