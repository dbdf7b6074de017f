module Ual.Tests.MeshChecksTests

open Expecto
open Ual.Engine.Elements
open Ual.Engine.Meshes
open Ual.Tests.BasicSamples

let private single dimension shape (coordinates: float list) (nodes: int list) =
    Mesh(
        Dimension = dimension,
        Coordinates = Array.ofList coordinates,
        Shapes = [| shape |],
        Offsets = [| 0; nodes.Length |],
        Connectivity = Array.ofList nodes,
        ElementIds = [| 42 |]
    )

let private square = [ 0.0; 0.0; 1.0; 0.0; 1.0; 1.0; 0.0; 1.0 ]
let private quad = single 2 Shape.Quad4

[<Tests>]
let tests =
    testList "mesh checks" [
        for name, mesh, parts in
            [
                "an inverted element", quad square [ 0; 3; 2; 1 ], [ "Element 42"; "inverted" ]
                "a crossed element", quad square [ 0; 1; 3; 2 ], [ "Element 42"; "crossed" ]
                "a crossing too small for the integration points to see",
                quad [ 0.0; 0.0; 1.0; 0.0; 0.49; 1.0; 0.51; 1.0 ] [ 0..3 ],
                [ "crossed" ]
                "a flat element",
                single 2 Shape.Tri3 [ 0.0; 0.0; 1.0; 1.0; 2.0; 2.0 ] [ 0..2 ],
                [ "Element 42"; "degenerate" ]
                "a repeated node", quad square [ 0; 1; 2; 2 ], [ "Element 42"; "twice" ]
                "a bad index", quad square [ 0; 1; 2; 9 ], [ "Element 42"; "index 9" ]
                "NaN", quad (nan :: square.Tail) [ 0..3 ], [ "NaN" ]
                "an unused node", quad (square @ [ 5.0; 6.5 ]) [ 0..3 ], [ "(5, 6.5)"; "no element" ]
                "too few nodes", quad square [ 0..2 ], [ "Element 42"; "3 nodes" ]
                "a shape of another dimension", single 2 Shape.Tet4 square [ 0..3 ], [ "Tet4"; "2D" ]
            ] do
            test $"name {name}" {
                for part in parts do
                    Expect.stringContains (String.concat "\n" (MeshChecks.Mistakes mesh)) part "the mistakes"
            }

        test "accept a re-entrant corner, a tiny element and one far from the origin" {
            let dart = [ 0.0; 0.0; 1.0; 0.0; 0.48; 0.48; 0.0; 1.0 ]

            for coordinates in [ dart; List.map ((*) 1e-9) square; List.map ((+) 1e8) square ] do
                Expect.isEmpty (MeshChecks.Mistakes(quad coordinates [ 0..3 ])) "no mistakes"
        }

        test "measure a trapezium" {
            let mesh = quad [ 0.0; 0.0; 4.0; 0.0; 2.0; 3.0; 0.0; 3.0 ] [ 0..3 ]
            let centroid = MeshGeometry.Centroids mesh
            expectNear 9.0 (volume mesh) "area"
            expectNear (14.0 / 9.0) centroid[0] "x"
            expectNear (4.0 / 3.0) centroid[1] "y"
        }

        test "measure a parabolic side exactly" {
            let mesh = single 2 Shape.Quad8 (square @ [ 0.5; -0.3; 1.0; 0.5; 0.5; 1.0; 0.0; 0.5 ]) [ 0..7 ]
            expectNear (1.0 + 2.0 / 3.0 * 0.3) (volume mesh) "area"
        }
    ]
