namespace Ual

open Ual.Engine
open Ual.Engine.Elements
open Ual.Engine.Formats
open Ual.Engine.Meshes

/// The elements that a plane or solid geometry can be meshed with.
type ElementShape =
    /// Three-node triangles.
    | Tri3
    /// Six-node triangles.
    | Tri6
    /// Four-node quadrilaterals, the default in the plane.
    | Quad4
    /// Eight-node quadrilaterals.
    | Quad8
    /// Four-node tetrahedra.
    | Tet4
    /// Eight-node hexahedra, the default for a cuboid.
    | Hex8
    /// Ten-node tetrahedra.
    | Tet10
    /// Twenty-node hexahedra.
    | Hex20
    /// Six-node wedges, which are triangles through the depth.
    | Wedge6

/// A meshed specimen. The mesh is made or read when a problem is resolved, so its mistakes are reported with the others.
[<Sealed>]
type Body internal (build: Context -> Line list -> Mesh, circles: unit -> Circle list) =
    /// The circles that were drawn, on which an adaptive run puts its new nodes.
    member internal _.Circles: Circle list = circles ()

    member internal _.MeshIn(context: Context) : Mesh = build context []

    /// The mesh with its edges along these lines, if it is made from a geometry.
    member internal _.MeshAlong (context: Context) (guides: Line list) : Mesh = build context guides

    /// Makes or reads the mesh now.
    member _.ToMesh() : Mesh = build (Ambient.context ()) []

module internal Meshing =
    let private plane
        (context: Context)
        (shape: Shape)
        (size: float)
        (zones: FineZone list)
        (geometry: Geometry)
        : Mesh =
        match GridMesher.tryMesh size zones geometry, shape with
        | None, _ -> Gmsh.mesh context shape size zones geometry
        | Some grid, _ when grid.ElementCount = 0 -> Mistake.refuse "The cuts leave nothing of the geometry."
        | Some grid, Shape.Tri3 -> StructuredMesh.Triangulate grid
        | Some grid, Shape.Tri6 -> StructuredMesh.AddMidSideNodes(StructuredMesh.Triangulate grid)
        | Some grid, Shape.Quad8 -> StructuredMesh.AddMidSideNodes grid
        | Some grid, _ -> grid

    /// The shape with which the face in the xy plane is meshed.
    let private faceShape (shape: ElementShape option) (geometry: Geometry) : Shape =
        match shape, (FineZones.bounds geometry).Length with
        | None, 1 -> Shape.Bar2
        | None, _
        | Some Quad4, 2
        | Some(Hex8 | Hex20), 3 -> Shape.Quad4
        | Some Tri3, 2
        | Some(Tet4 | Tet10 | Wedge6), 3 -> Shape.Tri3
        | Some Tri6, 2 -> Shape.Tri6
        | Some Quad8, 2 -> Shape.Quad8
        | Some other, dimension ->
            let ways = [|
                "`meshed`"
                "Tri3, Tri6, Quad4 or Quad8, then `extruded` for a solid"
                "Tet4, Tet10, Hex8, Hex20 or Wedge6"
            |]

            Mistake.refuse $"A {dimension}D geometry cannot be meshed with {other}; use {ways[dimension - 1]}."

    let generate
        (shape: ElementShape option)
        (size: float)
        (geometry: Geometry)
        (context: Context)
        (guides: Line list)
        : Mesh =
        if geometry.Contour.IsSlit then
            Mistake.refuse "A slit has no area to mesh; cut it into a body, as in `plate |> cut (slit (mouth, tip))`."

        InputException.ThrowIfAny(geometry.Mistakes @ Mistake.unlessPositive "The element size" size)
        let zones = FineZones.ofGeometry geometry
        InputException.ThrowIfAny(Slits.nearMisses (List.min (size :: List.map fst geometry.Zones)) geometry)
        let perCorner = if List.contains shape [ Some Tri6; Some Quad8; Some Tet10; Some Hex20 ] then 3.0 else 1.0

        MeshSize.refuseBeyondMemory
            context
            (FineZones.bounds geometry).Length
            (perCorner * MeshSize.leastNodes size zones geometry)

        let whole = plane context (faceShape shape geometry) size zones (Contours.guided guides geometry)
        let marked = if geometry.Inclusions.IsEmpty then whole else Regions.named geometry.Inclusions whole
        let face = Slitting.Open(marked, Slits.ofGeometry geometry)

        match geometry.Depth with
        | Some depth ->
            Extrusion.Extrude(face, GridMesher.lines size zones 2 [ 0.0; depth ], (shape = Some Wedge6))
            |> if shape = Some Tet10 || shape = Some Hex20 then StructuredMesh.AddMidSideNodes else id
        | None -> face

    let circles (geometry: Geometry) () : Circle list = [
        for contour in geometry.Contour :: geometry.Cuts do
            match contour with
            | Contour.Circle(x, y, radius) -> Circle(x, y, radius)
            | _ -> ()
    ]

    /// The image of a circle, if that is one too.
    let moveCircle (map: Point -> Point) (circle: Circle) : Circle option =
        let at (radius: float) (angle: float) =
            map { X = circle.X + radius * cos angle; Y = circle.Y + radius * sin angle; Z = 0.0 }

        let centre = at 0.0 0.0
        let rim = [ for angle in 0.0 .. 6.0 -> at circle.Radius angle ]
        let radii = [ for point in rim -> System.Double.Hypot(point.X - centre.X, point.Y - centre.Y) ]

        if List.min radii > (1.0 - 1e-9) * List.max radii then
            Some(Circle(centre.X, centre.Y, radii.Head))
        else
            None

    /// Refuses a mesh whose parts lie on top of each other.
    let apart (mesh: Mesh) : Mesh =
        match Option.ofNullable (Pieces.OverlapAt mesh) with
        | Some at ->
            Mistake.refuse (
                $"Parts of the body overlap at {Mistake.position (Array.init mesh.Dimension (fun axis -> at[axis]))}, "
                + "where both would carry load. Move one, or cut it out of the other."
            )
        | None -> mesh

    let read (context: Context) (path: string) : Mesh =
        let file = MeshFile.Read(context.Locate path)
        file.Includes |> Seq.iter (context.Locate >> ignore)
        file.Warnings |> Seq.iter context.Warn
        apart file.Mesh

    let move (map: Point -> Point) (mesh: Mesh) : Mesh =
        let moved (position: float array) =
            let along (axis: int) = if axis < position.Length then position[axis] else 0.0
            let point = map { X = along 0; Y = along 1; Z = along 2 }
            Array.truncate position.Length [| point.X; point.Y; point.Z |]

        mesh.Moved(Array.chunkBySize mesh.Dimension >> Array.collect moved)

/// From geometry or a file to a meshed body.
[<AutoOpen>]
module Bodies =
    /// Meshes with elements of at most this size: on a grid if all sides run along the axes, and otherwise by gmsh.
    let meshed (size: float) (geometry: Geometry) : Body =
        Body(Meshing.generate None size geometry, Meshing.circles geometry)

    /// As `meshed`, with another shape of element.
    let meshedWith (shape: ElementShape) (size: float) (geometry: Geometry) : Body =
        Body(Meshing.generate (Some shape) size geometry, Meshing.circles geometry)

    /// Meshes with this many elements along x, as for a bar.
    let divided (elements: int) (geometry: Geometry) : Body =
        let build (context: Context) (guides: Line list) : Mesh =
            InputException.ThrowIfAny(geometry.Mistakes @ Mistake.unlessPositive "The number of elements" elements)
            let length = (Contours.bounds geometry.Contour).[0].Length
            Meshing.generate None (length / float elements) geometry context guides

        Body(build, Meshing.circles geometry)

    /// A mesh file of Gmsh (.msh) or Abaqus (.inp), whose sets are selected by `named`.
    let importMesh (path: string) : Body = Body((fun context _ -> Meshing.read context path), fun () -> [])

    /// Moves every node, to slant, taper or distort a mesh. Selections see the new positions.
    let warped (map: Point -> Point) (body: Body) : Body =
        Body(
            (fun context _ -> Meshing.move map (body.MeshIn context)),
            fun () -> List.choose (Meshing.moveCircle map) body.Circles
        )

    /// Multiplies all coordinates, to change a mesh's units.
    let scaled (factor: float) (body: Body) : Body =
        warped (fun p -> { X = factor * p.X; Y = factor * p.Y; Z = factor * p.Z }) body

    /// Parts that are meshed each for itself, and share no nodes. Where they touch, give them a `joint`, such as `bonded`.
    let assembled (parts: Body list) : Body =
        let build (context: Context) (guides: Line list) : Mesh =
            match [ for part in parts -> part.MeshAlong context guides ] with
            | meshes when (List.distinctBy (fun (mesh: Mesh) -> mesh.Dimension) meshes).Length = 1 ->
                Meshing.apart (Mesh.Together(Array.ofList meshes))
            | _ -> Mistake.refuse "`assembled` needs one part or more, all with the same number of dimensions."

        Body(build, fun () -> List.collect (fun (part: Body) -> part.Circles) parts)

/// Changes to a body that take named arguments.
[<AutoOpen; AbstractClass; Sealed>]
type Extrusions =
    /// Sweeps a plane mesh from z = 0 to `depth`: Quad4 become Hex8, and Tri3 become Tet4.
    static member extruded(depth: float, layers: int) : Body -> Body =
        fun body ->
            let build (context: Context) (guides: Line list) : Mesh =
                Mistake.unlessPositive "The depth of an extrusion" depth
                @ Mistake.unlessPositive "The number of layers" layers
                |> InputException.ThrowIfAny

                let face = body.MeshAlong context guides
                MeshSize.refuseBeyondMemory context 3 (float face.NodeCount * float layers)
                Extrusion.Extrude(face, GridLines.Graded([ 0.0; depth ], depth / float layers, [||]))

            Body(build, fun () -> body.Circles)
