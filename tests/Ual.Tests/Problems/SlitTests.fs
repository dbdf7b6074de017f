module Ual.Tests.Problems.SlitTests

open System
open System.Text.RegularExpressions
open Expecto
open Ual
open Ual.Engine.Meshes
open Ual.Tests
open Ual.Tests.Problems.Examples

let private planeShapes: ElementShape list = [ Tri3; Tri6; Quad4; Quad8 ]
let private young: float = 30000.0

let private withSlits (ends: ((float * float) * (float * float)) list) (geometry: Geometry) : Geometry =
    ends |> List.fold (fun body (mouth, tip) -> cut (slit (mouth, tip)) body) geometry

let private edgeCracked: Geometry = square |> cut (slit ((0.0, 5.0), (4.0, 5.0)))
let private crossed: Geometry = square |> withSlits [ (2.0, 5.0), (8.0, 5.0); (5.0, 2.0), (5.0, 8.0) ]

let private positions (mesh: Mesh) : float array array = Array.chunkBySize mesh.Dimension mesh.Coordinates

/// The length or area of a part of the boundary.
let private measure (mesh: Mesh) (part: Selection) : float =
    let domain = Engine.Model.Domain(mesh, Array.create mesh.ElementCount 1.0)
    Engine.Model.Boundary.Points("part", domain, Selector(mesh).Boundary part, 1) |> Seq.sumBy _.Area.Length

let private openingAt (axis: DisplacementAxis) (point: Selection) : Reading =
    opening axis (point &&& lowerFace) (point &&& upperFace)

let private keepingMeshesIn folder = {
    new Context() with
        member _.MeshFolder = Some folder
}

[<Tests>]
let meshes =
    testList "slits in meshes" [
        test "the shear plate is a grid of 40 by 40 with 20 doubled nodes" {
            let plate = rectangle (1.0, 1.0) |> cut (slit ((0.0, 0.5), (0.5, 0.5)))
            let mesh = (plate |> meshed 0.025).ToMesh()
            let onGrid (position: float array) = position |> Array.map (fun x -> Math.Round(40.0 * x, 9))

            let expected = [
                for row in 0..40 do
                    for column in 0..40 do
                        yield! List.replicate (if row = 20 && column < 20 then 2 else 1) [| float column; float row |]
            ]

            Expect.equal mesh.ElementCount 1600 "elements"
            Expect.sequenceEqual (positions mesh |> Array.map onGrid) expected "nodes"
        }

        let notched = square |> cut (vNotch ((0.0, 5.0), (3.0, 5.0), 0.2))
        let windowed = square |> cut (rectangle (2.0, 2.0, corner = (4.0, 4.0)))

        let alongAxes = [
            "at an edge", edgeCracked, 4.0
            "inside", square |> withSlits [ (3.0, 2.5), (3.0, 7.0) ], 4.5
            "from beyond the edge", square |> withSlits [ (6.0, 5.0), (13.0, 5.0) ], 4.0
            "right through", square |> withSlits [ (0.0, 5.0), (10.0, 5.0) ], 10.0
            "that cross", crossed, 12.0
            "that meet in a T", square |> withSlits [ (0.0, 5.0), (5.0, 5.0); (5.0, 2.0), (5.0, 8.0) ], 11.0
            "that overlap", square |> withSlits [ (0.0, 5.0), (5.0, 5.0); (3.0, 5.0), (7.0, 5.0) ], 7.0
            "through a window", windowed |> withSlits [ (1.0, 5.0), (9.0, 5.0) ], 6.0
            "on from a window's side", windowed |> withSlits [ (4.0, 4.0), (9.0, 4.0) ], 3.0
            "at the tip of a V-notch", notched |> withSlits [ (3.0, 5.0), (6.0, 5.0) ], 3.0
            "across a V-notch's line", notched |> withSlits [ (2.0, 6.0), (2.0, 9.0) ], 3.0
            "with a zone and a node", edgeCracked |> refine 0.2 (around 4.0 5.0 1.0) |> withNodesAt [ 1.23, 5.0 ], 4.0
        ]

        let slanted = [
            "slanted from an edge", square |> withSlits [ (0.0, 2.0), (4.0, 5.0) ], 5.0
            "slanted from a corner", square |> withSlits [ (0.0, 0.0), (3.0, 4.0) ], 5.0
            "slanted and crossing", square |> withSlits [ (2.0, 3.0), (6.0, 6.0); (2.0, 7.0), (5.0, 3.0) ], 10.0
            "with a kink", square |> withSlits [ (0.0, 5.0), (3.0, 5.0); (3.0, 5.0), (6.0, 9.0) ], 8.0
            "through a hole", square |> cut (circle ((5.0, 5.0), 1.0)) |> withSlits [ (1.0, 2.0), (9.0, 8.0) ], 8.0
            "that close off a triangle",
            square |> withSlits [ (1.0, 2.0), (9.0, 2.0); (2.0, 1.0), (6.8, 7.4); (8.0, 1.0), (3.2, 7.4) ],
            24.0
            "grazing a hole",
            square |> cut (circle ((5.0, 5.0), 2.02)) |> withSlits [ (1.0, 7.0), (9.0, 7.0) ],
            8.0 - 2.0 * sqrt 0.0804
            "in a disc", circle ((0.0, 0.0), 5.0) |> withSlits [ (-3.0, -4.0), (0.0, 0.0) ], 5.0
        ]

        let byGmsh = slanted @ [ for name, geometry, length in alongAxes -> name, unstructured geometry, length ]

        for mesher, cases in [ "a grid", alongAxes; "gmsh", byGmsh ] do
            for name, geometry, length in cases do
                test $"slits {name} have two faces of their length by {mesher}" {
                    if mesher = "gmsh" then
                        needsGmsh ()

                    for shape in planeShapes do
                        let mesh = (geometry |> meshedWith shape 0.9).ToMesh()
                        Expect.isEmpty (MeshChecks.Mistakes mesh) "the mesh is sound"
                        Expect.allEqual (Array.map string mesh.Shapes) (string shape) "shapes"
                        expectNear 1e-9 (2.0 * length) (measure mesh slitFaces) $"{shape}"
                }

        for shape in [ Hex8; Tet4 ] do
            test $"slits go through a cuboid of {shape}, and a sharp notch is none" {
                let block = cuboid (10.0, 10.0, 3.0) |> cut (vNotch ((10.0, 2.0), (6.0, 2.0), 0.1))
                let mesh = (block |> cut (slit ((0.0, 5.0), (4.0, 5.0))) |> meshedWith shape 1.0).ToMesh()
                expectNear 1e-12 299.4 (volume mesh) "volume"
                expectNear 1e-12 12.0 (measure mesh upperFace) "one face"
                expectNear 1e-12 24.0 (measure mesh slitFaces) "both"
            }

        for words, geometry in
            [
                "(11, 5) to (15, 5) lies outside the body", square |> withSlits [ (11.0, 5.0), (15.0, 5.0) ]
                "(10, 5) to (15, 5) lies outside the body", square |> withSlits [ (10.0, 5.0), (15.0, 5.0) ]
                "(4.5, 5) to (5.5, 5) lies outside the body", windowed |> withSlits [ (4.5, 5.0), (5.5, 5.0) ]
                "runs along the boundary", square |> withSlits [ (2.0, 0.0), (6.0, 0.0) ]
                "length of a slit must be a positive", square |> withSlits [ (2.0, 2.0), (2.0, 2.0) ]
                "must be finite, but is (NaN, 2)", square |> withSlits [ (nan, 2.0), (2.0, 2.0) ]
                "too short to open", square |> withSlits [ (5.0, 5.0), (5.5, 5.0) ]
                "misses the boundary by only 0.001", square |> withSlits [ (0.001, 5.0), (4.0, 5.0) ]
                "misses another slit", edgeCracked |> withSlits [ (2.0, 5.001), (2.0, 9.0) ]
                "no area to mesh", slit ((0.0, 0.0), (1.0, 0.0))
                "bar takes no part", bar 10.0 |> withSlits [ (2.0, 0.0), (6.0, 0.0) ]
            ] do
            test $"a slit is refused with '{words}'" { mentions (refusal (geometry |> meshed 1.0).ToMesh) words }

        testSequenced
        <| test "quadrilaterals are found where gmsh's best pairing fails, and are kept for a node without gmsh" {
            needsGmsh ()
            use scratch = new Scratch()
            let ends = [ (7.2, 2.8), (3.2, 5.4); (1.1, 9.0), (9.5, 0.3); (3.3, 8.9), (7.4, 2.7) ]
            let length = ends |> List.sumBy (fun ((ax, ay), (bx, by)) -> Double.Hypot(bx - ax, by - ay))

            let meshes () = [
                let context = keepingMeshesIn scratch.Path
                for size in [ 0.5; 0.7; 0.9; 1.1 ] -> (square |> withSlits ends |> meshed size).MeshIn context
            ]

            for mesh, kept in List.zip (meshes ()) (withoutGmsh meshes) do
                expectNear 1e-12 100.0 (volume mesh) "area"
                expectNear 1e-9 (2.0 * length) (measure mesh slitFaces) "faces"
                Expect.equal kept.Coordinates mesh.Coordinates "the kept mesh"
        }

        test "a kept mesh that is cut short anywhere is made again" {
            needsGmsh ()
            use scratch = new Scratch()
            let mesh () = (circle ((0.0, 0.0), 5.0) |> meshedWith Tri3 2.0).MeshIn(keepingMeshesIn scratch.Path)
            let first = mesh ()
            let file = IO.Directory.GetFiles scratch.Path |> Array.exactlyOne
            let whole = IO.File.ReadAllBytes file

            for length in [ 0; 20; whole.Length / 2; whole.Length - 15 ] do
                IO.File.WriteAllBytes(file, Array.take length whole)
                Expect.equal (mesh ()).Connectivity first.Connectivity $"the mesh, from {length} bytes"
                Expect.equal (IO.File.ReadAllBytes file) whole "the kept file"
        }

        test "gmsh's slits outside the body or along its boundary are refused" {
            needsGmsh ()
            let triangle = polygon [ 0.0, 0.0; 8.0, 0.0; 0.0, 6.0 ]
            let mistakes (mouth, tip) = refusal (triangle |> cut (slit (mouth, tip)) |> meshed 1.0).ToMesh
            mentions (mistakes ((5.0, 5.0), (7.0, 4.0))) "lies outside the body"
            mentions (mistakes ((8.0, 0.0), (4.0, 3.0))) "runs along the boundary"
        }
    ]

[<Tests>]
let selections =
    let mesh = lazy ((edgeCracked |> meshed 1.0).ToMesh())

    let warnings (selection: Selection) : string list =
        let said = ResizeArray<string>()
        Selector(mesh.Value, said.Add).Nodes selection |> ignore
        List.ofSeq said

    testList "selections on slits" [
        test "a face belongs to the elements on its side, and shares only the tip" {
            let select = Selector mesh.Value
            Expect.equal (select.Elements upperFace) (select.Elements(within (x = (0.0, 4.0), y = (5.0, 6.0)))) "above"
            Expect.equal (select.Elements lowerFace) (select.Elements(within (x = (0.0, 4.0), y = (4.0, 5.0)))) "below"
            Expect.equal (select.Nodes(upperFace &&& lowerFace)) (select.Nodes(at 4.0 5.0)) "the tip"
        }

        test "a part of a face may end inside an edge" {
            expectNear 1e-9 1.3 (measure mesh.Value (upperFace &&& within (x = (0.4, 1.7)))) "a strip"
            expectNear 1e-9 40.0 (measure mesh.Value (~~~slitFaces)) "the rest of the boundary"
        }

        test "the edge between the mouths of two slits is on neither" {
            let twice = (edgeCracked |> cut (slit ((0.0, 6.0), (4.0, 6.0))) |> meshed 1.0).ToMesh()
            expectNear 1e-12 16.0 (measure twice slitFaces) "faces"
        }

        test "two faces name one of the four nodes where slits cross" {
            let cross = (crossed |> meshed 1.0).ToMesh()
            let select = Selector cross
            let corner = select.Elements(within (x = (4.0, 5.0), y = (5.0, 6.0))) |> Array.exactlyOne
            Expect.hasLength (select.Nodes(at 5.0 5.0 &&& slitFaces)) 4 "all"
            Expect.equal (select.Nodes(at 5.0 5.0 &&& upperFace &&& leftFace)) [| cross.NodesOf(corner).[1] |] "one"
        }

        test "a point on both faces warns, unless a face is named" {
            for doubtful in [ at 0.0 5.0; nearest 1.1 5.1; top ||| at 2.0 5.0; upperFace ||| at 2.0 5.0 ] do
                mentions (warnings doubtful) "Add `&&& lowerFace` or `&&& upperFace`"

            for plain in [ at 0.0 5.0 &&& upperFace; slitFaces &&& at 0.0 5.0; at 4.0 5.0; at 0.0 0.0; left ] do
                Expect.isEmpty (warnings plain) $"{plain}"
        }

        test "a face that is not there is a mistake" {
            let mistakes (mesh: Mesh) (selection: Selection) = refusal (fun () -> Selector(mesh).Nodes selection)
            mentions (mistakes mesh.Value leftFace) "use `lowerFace` or `upperFace`"
            mentions (mistakes mesh.Value frontFace) "no z axis"
            mentions (mistakes mesh.Value (at 7.0 5.0 &&& upperFace)) "not on that face"
            mentions (mistakes mesh.Value (at 0.3 5.0 &&& upperFace)) "The nearest node is at (0, 5)"
            mentions (mistakes ((square |> meshed 1.0).ToMesh()) slitFaces) "has no slit"
        }
    ]

[<Tests>]
let openings =
    /// A crack of half-length 1 in a plate that is wide enough to count as infinite.
    let griffith (x: float, y: float) : Geometry =
        rectangle (120.0, 120.0, corner = (-60.0, -60.0))
        |> cut (slit ((-x, -y), (x, y)))
        |> withNodesAt [ 0.0, 0.0 ]
        |> refine 0.01 (at x y ||| at -x -y)

    let supports = [ fix Uy bottom; fix Ux (left &&& bottom) ]

    testList "openings of slits" [
        for shape, tolerance in [ Tri3, 0.03; Quad4, 0.01; Tri6, 0.002; Quad8, 0.002 ] do
            test $"a pressure opens Griffith's crack by 4pa/E in {shape}" {
                let gap = monitor "gap" (openingAt Uy (at 0.0 0.0))
                let body = griffith (1.0, 0.0) |> meshedWith shape 15.0
                let run = solved (planeStress body concrete (pressure 2.0 slitFaces :: gap :: supports))
                expectNear tolerance (8.0 / young) (last "gap" run) "opening"
            }

        for shape in [ Tri6; Quad8 ] do
            test $"a slanted crack opens and slides by 4a/E times the traction on its plane in {shape}" {
                needsGmsh ()
                let gaps = [ monitor "x" (openingAt Ux (at 0.0 0.0)); monitor "y" (openingAt Uy (at 0.0 0.0)) ]
                let body = griffith (0.8, 0.6) |> meshedWith shape 15.0
                let run = solved (planeStress body concrete (traction Fy 1.0 top :: gaps @ supports))
                expectNear 0.005 (4.0 * 0.8 / young) (last "y" run) "along the pull"
                Expect.isLessThan (abs (last "x" run)) (0.005 * last "y" run) "across it"
            }

        // By symmetry, one face's pressure gives half the opening of both.
        test "a pressure on one face opens the crack half as far" {
            let gap = monitor "gap" (openingAt Uy (at 0.0 0.0))
            let body = griffith (1.0, 0.0) |> meshedWith Quad8 15.0
            let run = solved (planeStress body concrete [ pressure 2.0 upperFace; clamp (top ||| bottom); gap ])
            expectNear 0.005 (4.0 / young) (last "gap" run) "opening"
        }

        // Tada's formula for a strip in tension, which is good to 1 %.
        let mouthOpening (depth: float) (width: float) : float =
            let cosine = cos (Math.PI * depth / (2.0 * width))
            4.0 * depth / young * (1.46 + 3.42 * (1.0 - cosine)) / (cosine * cosine)

        let strip: Geometry =
            rectangle (10.0, 60.0) |> cut (slit ((0.0, 30.0), (4.0, 30.0))) |> refine 0.02 (at 4.0 30.0)

        let cmod = monitor "cmod" (openingAt Uy (at 0.0 30.0))
        let stretched = [ traction Fy 1.0 top; traction Fy -1.0 bottom; cmod ]
        let held = [ fix Uy (at 10.0 0.0); fix Ux (at 10.0 0.0 ||| at 10.0 60.0) ]

        test "an edge crack's mouth opens as in the handbook" {
            let run = solved (planeStress (strip |> meshedWith Quad8 2.0) concrete (stretched @ held))
            expectNear 0.01 (mouthOpening 4.0 10.0) (last "cmod" run) "opening"
        }

        test "a solid held between two planes opens like a plate in plane strain" {
            let body = strip |> meshed 2.0
            let plate = solved (planeStrain body concrete (stretched @ held))
            let block = solid (body |> extruded (2.0, 1)) concrete (fix Uz everywhere :: stretched @ held)
            expectNear 1e-8 (last "cmod" plate) (last "cmod" (solved block)) "opening"
        }

        // Betti's theorem: a unit wedge force parts the strip's ends as far as a unit force on them opens the mouth.
        test "a wedge force is reciprocal to the mouth's opening" {
            let wedge = [
                force Fy 1.0 (at 0.0 30.0 &&& upperFace)
                force Fy -1.0 (at 0.0 30.0 &&& lowerFace)
                monitor "ends" (opening Uy (at 4.0 0.0) (at 4.0 60.0))
            ]

            let pull = [ force Fy 1.0 (at 4.0 60.0); force Fy -1.0 (at 4.0 0.0); cmod ]
            let run (loads: Condition list) = solved (planeStress (strip |> meshed 2.0) concrete (loads @ held))
            expectNear 1e-8 (last "cmod" (run pull)) (last "ends" (run wedge)) "reciprocity"
        }
    ]

[<Tests>]
let pictures =
    /// The lengths, in pixels, of the strokes of a body's outline.
    let strokes (body: Body) : float list =
        let mesh = body.ToMesh()
        let svg = Picture.damage mesh (Specimens.damagedBy (Array.zeroCreate mesh.ElementCount))
        let outline = Regex.Match(svg, "d=\"([^\"]*)\"[^>]*stroke=\"#333333\"").Groups[1].Value

        [
            for step in Regex.Matches(outline, @"l([-.\d]+) ([-.\d]+)") ->
                Double.Hypot(float step.Groups[1].Value, float step.Groups[2].Value)
        ]

    testList "pictures of slits" [
        test "a plate's outline runs to the tip and back" {
            // The square is drawn 400 pixels high.
            let body = square |> cut (slit ((0.0, 5.0), (3.0, 5.0))) |> meshed 1.0
            Expect.hasLength (strokes body |> List.filter ((=) 120.0)) 2 "strokes of the slit"
        }

        test "a solid shows a slit on its front" {
            let block = cuboid (10.0, 10.0, 2.0)
            let inked (geometry: Geometry) = List.sum (strokes (geometry |> meshed 1.0))
            let added (tip: float) = inked (block |> cut (slit ((0.0, 5.0), (tip, 5.0)))) - inked block
            Expect.isGreaterThan (added 4.0) 100.0 "ink"
            expectNear 0.01 (added 4.0 - added 2.0) (added 6.0 - added 4.0) "it grows with the slit"
        }
    ]
