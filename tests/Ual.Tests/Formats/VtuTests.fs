/// A block in uniaxial stress, whose fields are known in closed form, as meshio reads it from our files.
module Ual.Tests.VtuTests

open System.IO
open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model
open Ual.Engine.Runs

let private young, poisson, threshold, strain = 2000.0, 0.25, 1e-4, 1.5e-4

// It hardens, so that the uniform solution is the only one.
let private law = MazarsLaw(threshold, 0.5, 1000.0)
let private damage = 1.0 - 0.5 * threshold / strain - 0.5 * exp (-1000.0 * (strain - threshold))

let private quads = StructuredMesh.Plane([| 0.0; 0.7; 2.0 |], [| 0.0; 0.4; 1.0 |], fun _ _ -> true)

let private meshes = [
    "line", StructuredMesh.Bar [| 0.0; 0.7; 2.0 |]
    "triangle", StructuredMesh.Triangulate quads
    "triangle6", StructuredMesh.AddMidSideNodes(StructuredMesh.Triangulate quads)
    "quad", quads
    "quad8", StructuredMesh.AddMidSideNodes quads
    "tetra", Extrusion.Extrude(StructuredMesh.Triangulate quads, [| 0.0; 1.0 |])
    "hexahedron", Extrusion.Extrude(quads, [| 0.0; 1.0 |])
]

let private stretched (mesh: Mesh) =
    let on axis place = [|
        for node in 0 .. mesh.NodeCount - 1 do
            if mesh.PositionOf(node).[axis] = place then
                node
    |]

    Problem(
        Mesh = mesh,
        Kinematics = [| Kinematics.Bar; Kinematics.PlaneStress; Kinematics.Solid |].[mesh.Dimension - 1],
        Materials = [| Material(young, poisson, Softening = law, Gradient = Gradient 0.5) |],
        ElementMaterials = Array.zeroCreate mesh.ElementCount,
        Sections = Array.create mesh.ElementCount 1.0,
        Supports = [|
            for axis in 0 .. mesh.Dimension - 1 -> Support("symmetry", [| for node in on axis 0.0 -> Dof(node, axis) |])
        |],
        Stages = [| LoadStage [| Load.Displacement("pull", on 0 2.0, 0, 2.0 * strain) |] |]
    )

// VTK's node order shows in two ways: the edges from a cell's first corner span a positive volume, and each
// mid-side node lies half-way between the corners that VTK gives it.
let private program =
    """
def describe(path):
    grid = meshio.read(path)
    (block,) = grid.cells
    x = grid.points[block.data]
    ends = {"line": [1], "triangle": [1, 2], "quad": [1, 3], "tetra": [1, 2, 3], "hexahedron": [1, 3, 4]}[block.type.rstrip("68")]
    corners = {"triangle6": 3, "quad8": 4}.get(block.type, 0)
    middles = (x[:, :corners] + np.roll(x[:, :corners], -1, 1)) / 2
    arrays = {**grid.point_data, **{name: data[0] for name, data in grid.cell_data.items()}, "points": grid.points, "cells": block.data,
              "spans": np.linalg.det((x[:, ends] - x[:, :1])[..., :len(ends)]), "off_middle": x[:, corners:2 * corners] - middles}
    return {"type": block.type, **{name: values.ravel().tolist() for name, values in arrays.items()}}
print(json.dumps([describe(path) for path in sys.argv[1:]]))
"""

let private grids =
    lazy
        (use scratch = new Scratch()

         Meshio.evaluate program [
             for name, mesh in meshes do
                 let summary =
                     CaseFolder.Solve(
                         CaseDefinition(stretched mesh, Solver = NewtonSolver(MaxStep = 0.5, Tolerance = 1e-12)),
                         scratch.File name
                     )

                 Path.Combine(scratch.File name, FieldFiles.NameOf summary.Increments)
         ])

let private expectField grid name (expected: float array) =
    let actual, scale = Meshio.numbers grid name, expected |> Array.fold (fun most value -> max most (abs value)) 1e-6
    Expect.equal actual.Length expected.Length $"the length of {name}"
    Expect.all (Array.zip actual expected) (fun (found, wanted) -> abs (found - wanted) <= 1e-7 * scale) name

[<Tests>]
let tests =
    testList "VTU in meshio" [
        for index, (name, mesh) in List.indexed meshes do
            test name {
                let grid = grids.Value[index]

                let points =
                    Array.init (3 * mesh.NodeCount) (fun i ->
                        if i % 3 < mesh.Dimension then mesh.PositionOf(i / 3).[i % 3] else 0.0)

                let perCell values = Array.concat (Array.create mesh.ElementCount values)
                Expect.equal (grid.GetProperty("type").GetString()) name "cell type"
                Expect.equal (Meshio.numbers grid "points") points "points"
                Expect.equal (Meshio.numbers grid "cells") (Array.map float mesh.Connectivity) "cells"
                Expect.all (Meshio.numbers grid "spans") (fun span -> span > 0.0) "orientation"
                Expect.all (Meshio.numbers grid "off_middle") (fun offset -> abs offset < 1e-12) "mid-side nodes"

                expectField
                    grid
                    "displacement"
                    (points |> Array.mapi (fun i x -> x * strain * (if i % 3 = 0 then 1.0 else -poisson)))

                expectField grid "nonlocal_strain" (Array.create mesh.NodeCount strain)
                expectField grid "equivalent_strain" (perCell [| strain |])
                expectField grid "damage" (perCell [| damage |])
                expectField grid "stress" (perCell [| (1.0 - damage) * young * strain; 0.0; 0.0; 0.0; 0.0; 0.0 |])
            }
    ]
