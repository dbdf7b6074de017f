module Ual.Tests.Problems.GeometryTests

open System
open Expecto
open Ual
open Ual.Engine.Meshes
open Ual.Tests
open Ual.Tests.Problems.Examples

let private lines axis (mesh: Mesh) =
    mesh.Coordinates
    |> Array.chunkBySize mesh.Dimension
    |> Array.map (Array.item axis)
    |> Array.distinct
    |> Array.sort

let private ell = polygon [ 0.0, 0.0; 0.0, 10.0; 10.0, 10.0; 10.0, 5.0; 5.0, 5.0; 5.0, 0.0 ]
let private holed = square |> cut (circle (centre = (5.0, 5.0), radius = 2.0))

[<Tests>]
let structured =
    testList "structured meshes" [
        for name, geometry, area in
            [
                "a clockwise L", ell, 75.0
                "a notch", square |> cut (notch ((5.0, 0.0), (5.0, 4.0), 0.5)), 98.0
                "a slot", square |> cut (slot ((2.0, 5.0), (8.0, 5.0), 0.2)), 98.8
                "a V-notch from the top", square |> cut (vNotch ((5.0, 10.0), (5.0, 6.0), 1.0)), 98.0
                "two V-notches",
                square |> cut (vNotch ((0.0, 5.0), (3.0, 5.0), 0.2)) |> cut (vNotch ((10.0, 5.0), (7.0, 5.0), 0.2)),
                99.4
            ] do
            for shape in [ Tri3; Tri6; Quad4; Quad8 ] do
                test $"{name} has its area in {shape}" {
                    let mesh = (geometry |> refine 0.4 (at 5.0 5.0) |> meshedWith shape 1.3).ToMesh()
                    Expect.allEqual (Array.map string mesh.Shapes) (string shape) "shapes"
                    expectNear 1e-12 area (volume mesh) "area"
                }

        test "elements have the size of their zone and grow gently from it" {
            let mesh = (bar 100.0 |> refine 0.5 (within (x = (45.0, 55.0))) |> meshed 8.0).ToMesh()
            let cells = lines 0 mesh |> Array.pairwise
            let sizes = cells |> Array.map (fun (a, b) -> b - a)
            Expect.equal (cells |> Array.filter (fun (a, b) -> a >= 45.0 && b <= 55.0) |> Array.length) 20 "fine cells"
            Expect.all sizes (fun size -> size <= 8.0) "largest size"
            Expect.isGreaterThan (Array.max sizes) 6.0 "it coarsens"
            Expect.all (Array.pairwise sizes) (fun (a, b) -> max a b / min a b < 1.4) "growth"
            Expect.all (Array.zip sizes (Array.rev sizes)) (fun (a, b) -> abs (a - b) < 1e-9) "symmetry"
        }

        test "a cuboid is graded through its depth" {
            let mesh = (cuboid (2.0, 2.0, 20.0) |> refine 0.25 front |> meshed 2.0).ToMesh()
            let levels = lines 2 mesh
            expectNear 1e-12 80.0 (volume mesh) "volume"
            Expect.isLessThan (20.0 - levels[levels.Length - 2]) 0.3 "the layer at the front"
            Expect.isGreaterThan levels[1] 1.5 "the layer at the back"
        }

        test "tetrahedra meet face to face" {
            let mesh = (ell |> meshedWith Tri3 2.5 |> extruded (depth = 5.0, layers = 2)).ToMesh()

            let faces =
                mesh.Connectivity
                |> Array.chunkBySize 4
                |> Array.collect (fun nodes -> Array.init 4 (fun i -> Array.sort (Array.removeAt i nodes)))
                |> Array.countBy id

            expectNear 1e-12 375.0 (volume mesh) "volume"
            Expect.equal (faces |> Array.filter (snd >> (=) 1) |> Array.length) (2 * (2 * 12 + 2 * 16)) "outer faces"
        }

        for words, body in
            [
                "width of a rectangle", rectangle (-1.0, 1.0) |> meshed 1.0
                "element size", square |> meshed nan
                "Use larger elements", square |> meshed 1e-9
                "GB to solve", square |> meshed 1e-4
                "sides cross", polygon [ 0.0, 0.0; 2.0, 2.0; 2.0, 0.0; 0.0, 1.0 ] |> meshed 1.0
                "three corners", polygon [] |> meshed 1.0
                "would remove nothing", square |> cut (circle ((50.0, 5.0), 1.0)) |> meshed 1.0
                "leave nothing", square |> cut square |> meshed 1.0
                "outside the geometry", square |> refine 0.1 (within (x = (20.0, 30.0))) |> meshed 1.0
                "cannot take (named", square |> refine 0.1 (named "a") |> meshed 1.0
                "cannot be meshed with Hex8", square |> meshedWith Hex8 1.0
                "can be extruded", square |> meshedWith Quad8 5.0 |> extruded (1.0, 1)
                "bar cannot be `unstructured`", bar 10.0 |> unstructured |> meshed 1.0
                "no such file", importMesh "absent.msh"
            ] do
            test $"a body is refused with '{words}'" { mentions (refusal body.ToMesh) words }
    ]

[<Tests>]
let byGmsh =
    testList "gmsh" [
        for shape, tolerance in [ Tri3, 5e-3; Quad4, 5e-3; Tri6, 1e-4; Quad8, 1e-4 ] do
            test $"a plate with a hole has its area in {shape}" {
                needsGmsh ()
                let mesh = (holed |> meshedWith shape 1.0).ToMesh()
                Expect.allEqual (Array.map string mesh.Shapes) (string shape) "shapes"
                expectNear tolerance (100.0 - 4.0 * Math.PI) (volume mesh) "area"
            }

        test "slanted notches, zones and required nodes are kept" {
            needsGmsh ()

            let body =
                square
                |> cut (notch (mouth = (2.0, 0.0), tip = (5.0, 4.0), width = 0.2))
                |> withNodesAt [ 7.77, 10.0; 8.12, 3.3 ]
                |> refine 0.2 (around 5.0 5.0 1.0)
                |> meshed 1.5

            let mesh = body.ToMesh()
            let select = Selector mesh
            let areas = MeshGeometry.Volumes mesh
            expectNear 1e-9 99.0 (volume mesh) "area"
            Expect.hasLength (select.Nodes(at 7.77 10.0 ||| at 8.12 3.3)) 2 "required nodes"
            Expect.isLessThan (select.Elements(around 5.0 5.0 0.8) |> Array.averageBy (Array.get areas)) 0.05 "fine"
            Expect.isGreaterThan (Array.max areas) 0.5 "coarse"
        }

        for shape in [ Tri3; Tri6; Quad4; Quad8 ] do
            test $"an unstructured L has its area in {shape}, and no grid lines" {
                needsGmsh ()
                let mesh = (ell |> unstructured |> meshedWith shape 0.7).ToMesh()
                let distinctX = lines 0 mesh |> Array.distinctBy (fun x -> Math.Round(x, 6))
                Expect.allEqual (Array.map string mesh.Shapes) (string shape) "shapes"
                expectNear 1e-12 75.0 (volume mesh) "area"
                Expect.isGreaterThan distinctX.Length (mesh.NodeCount / 3) "few nodes are in line"
            }

        test "a hole goes through a cuboid" {
            needsGmsh ()
            let block = cuboid (10.0, 10.0, 3.0) |> cut (circle ((5.0, 5.0), 2.0))

            for shape in [ Hex8; Tet4 ] do
                expectNear 5e-3 (300.0 - 12.0 * Math.PI) (volume ((block |> meshedWith shape 1.0).ToMesh())) "volume"
        }

        test "one geometry is meshed once" {
            needsGmsh ()
            let mesh () = (holed |> meshedWith Tri3 1.0).ToMesh()
            Expect.isTrue (obj.ReferenceEquals(mesh (), mesh ())) "the same mesh"
        }

        test "a cut that leaves nothing is refused" {
            needsGmsh ()
            mentions (refusal (square |> cut (circle ((5.0, 5.0), 20.0)) |> meshed 1.0).ToMesh) "gmsh could not mesh"
        }
    ]

[<Tests>]
let imported =
    test "an imported mesh is recorded, and its sets survive extrusion" {
        let path = IO.Path.Combine(repository, "scripts", "studies", "holed-strip.msh")
        let context = Context()
        let select = Selector((importMesh path |> scaled 0.5 |> extruded (depth = 2.0, layers = 2)).MeshIn context)
        Expect.equal (select.Nodes(named "GRIP")) (select.Nodes(atY 40.0)) "nodes"
        Expect.equal (select.Elements(named "strip")) (select.Elements everywhere) "elements"
        Expect.equal context.Located [ path, path ] "the record of files"
        mentions (refusal (fun () -> select.Nodes(named "top"))) "base, grip, strip"
    }

[<Tests>]
let included =
    test "the files that a mesh includes are recorded too" {
        use scratch = new Scratch()
        IO.File.WriteAllText(scratch.File "nodes.inp", "*NODE\n1, 0, 0\n2, 2, 0\n3, 0, 3\n")
        IO.File.WriteAllText(scratch.File "main.inp", "*INCLUDE, INPUT=nodes.inp\n*ELEMENT, TYPE=CPS3\n1, 1, 2, 3\n")
        let context = Context()
        expectNear 1e-12 3.0 (volume (Ambient.within context (importMesh (scratch.File "main.inp")).ToMesh)) "area"
        Expect.contains (List.map snd context.Located) (scratch.File "nodes.inp") "the record of files"
    }

[<Tests>]
let absentGmsh =
    testSequenced
    <| test "without gmsh, a grid is still meshed and anything else says how to install it" {
        withoutGmsh (fun () ->
            expectNear 1e-12 75.0 (volume ((ell |> meshed 1.0).ToMesh())) "area"
            mentions (refusal (circle ((0.0, 0.0), 7.0) |> meshed 3.0).ToMesh) "apt install gmsh")
    }
