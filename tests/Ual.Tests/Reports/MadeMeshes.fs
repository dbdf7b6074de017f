/// Meshes and paths built in code, so that pictures and tables are tested without a solver.
module Ual.Tests.MadeMeshes

open Ual.Engine.Continuation
open Ual.Engine.Elements
open Ual.Engine.Meshes

/// A mesh from the positions of each element's nodes.
let meshOf shape (elements: float list list list) =
    let nodes = elements |> List.concat |> List.distinct
    let numbers = nodes |> List.mapi (fun number node -> node, number) |> dict

    Mesh(
        Dimension = nodes.Head.Length,
        Coordinates = Array.ofList (List.concat nodes),
        Shapes = Array.create elements.Length shape,
        Offsets = Array.ofList (elements |> List.scan (fun offset element -> offset + element.Length) 0),
        Connectivity = [| for node in List.concat elements -> numbers[node] |]
    )

/// Unit squares, row by row, where `keep` says so, filled with elements of a 2D shape.
let plate shape columns rows keep =
    let withMidSides corners =
        corners @ List.map2 (List.map2 (fun a b -> (a + b) / 2.0)) corners (List.tail corners @ [ corners.Head ])

    meshOf shape [
        for y in 0.0 .. float rows - 1.0 do
            for x in 0.0 .. float columns - 1.0 do
                let a, b, c, d = [ x; y ], [ x + 1.0; y ], [ x + 1.0; y + 1.0 ], [ x; y + 1.0 ]

                if keep x y then
                    match shape with
                    | Shape.Quad4 -> [ a; b; c; d ]
                    | Shape.Quad8 -> withMidSides [ a; b; c; d ]
                    | Shape.Tri3 -> yield! [ [ a; b; c ]; [ a; c; d ] ]
                    | _ -> yield! [ withMidSides [ a; b; c ]; withMidSides [ a; c; d ] ]
    ]

/// Unit cubes where `keep` says so, filled with elements of a 3D shape.
let block shape (length, height, depth) keep =
    let square = [ 0.0, 0.0; 1.0, 0.0; 1.0, 1.0; 0.0, 1.0 ]

    meshOf shape [
        for x, (y, z) in
            List.allPairs [ 0.0 .. length - 1.0 ] (List.allPairs [ 0.0 .. height - 1.0 ] [ 0.0 .. depth - 1.0 ]) do
            let cube = [ for dz, (dx, dy) in List.allPairs [ 0.0; 1.0 ] square -> [ x + dx; y + dy; z + dz ] ]

            if keep x y z then
                match shape with
                | Shape.Hex8 -> cube
                | _ ->
                    yield! [
                        for a, b in List.pairwise [ 1; 2; 3; 7; 4; 5; 1 ] -> [ cube[0]; cube[a]; cube[b]; cube[6] ]
                    ]
    ]

/// A value for each element, from the position of its centre.
let atCentres (mesh: Mesh) (value: float array -> float) =
    Array.init mesh.ElementCount (fun element ->
        let nodes = mesh.NodesOf(element).ToArray()
        let mean axis = nodes |> Array.averageBy (fun node -> mesh.Coordinates[node * mesh.Dimension + axis])
        value (Array.init mesh.Dimension mean))

let pathPoint increment (displacement, force) =
    PathPoint(
        Increment = increment,
        LoadFactor = displacement,
        Displacement = displacement,
        Force = force,
        Iterations = 3,
        ArcLength = 0.5,
        Dissipation = 0.25 * float increment,
        MaxDamage = 0.0,
        Constraint = "arc",
        Monitors = [| 2.0 * displacement |]
    )
