/// A problem on a refined mesh, against exact solutions and against the same problem on a mesh that was made fine.
module Ual.Tests.Refinement.InheritanceTests

open System
open Expecto
open Ual
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Engine.Meshes
open Ual.Engine.Model
open Ual.Engine.Sparse
open Ual.Tests

let private sound = elastic (30000.0, 0.2)

/// The last row and fields of a case whose mesh has had some rounds of splits.
let private solveSplit rounds (chosen: int -> bool) (definition: CaseDefinition) =
    let refiner =
        Refiner(definition.Problem, definition.Adaptivity |> Option.ofObj |> Option.defaultValue (Adaptivity()))

    for _ in 1..rounds do
        refiner.Refine(fun tree -> refiner.Mesh.Cells |> Array.filter chosen |> Array.iter (tree.Split >> ignore))
        |> ignore

    use workers = new Workers(1)
    use follower = new PathFollower(CaseDefinition refiner.Problem, workers, Effort(), null)

    while follower.Advance() do
        ()

    let last = follower.Current
    last.Point, FieldRecovery.At(last.Model, last.State.Unknowns, last.State.Materials)

let private someCells () =
    let random = Random 5
    fun cell -> cell = 0 || random.NextDouble() < 0.25

let private evenly rounds problem = Problem.resolve (adaptive () problem) |> solveSplit rounds (fun _ -> true)
let private patchily rounds problem = Problem.resolve (adaptive () problem) |> solveSplit rounds (someCells ())

let private strip = top &&& within (x = (10.0, 30.0))

/// Each has a name, the side whose reaction is read, and its conditions.
let private conditions = [
    "a traction on a strip", bottom, [ clamp bottom; traction Fy 2.0 strip ]
    "a varying pressure", bottom, [ clamp bottom; pressureBy (fun p -> 1.0 + 0.1 * p.X) top ]
    "a body force", left, [ clamp left; bodyForce Fy -0.01 everywhere ]
    "a force on a rigid plate", bottom, [ clamp bottom; rigidPlate Uy strip; force Fy 50.0 strip ]
    "a varying displacement", bottom, [ clamp bottom; displaceBy Uy (fun p -> 1e-4 * p.X) top ]
    "springs", bottom, [ fix Ux left; springs Uy 300.0 bottom; displace Uy 0.01 strip ]
    "an imposed strain",
    bottom,
    [ clamp (bottom ||| top); imposedStrainBy (fun p -> 1e-5 * p.Y) (within (x = (0.0, 20.0))) ]
    "regions",
    left,
    [
        madeOf (elastic 5000.0) (within (x = (10.0, 20.0)))
        thickness 3.0 (within (y = (0.0, 10.0)))
        clamp left
        displace Uy 0.01 right
    ]
]

[<Tests>]
let tests =
    testList "inheritance" [
        for shape in List.filter Ual.Engine.Meshes.Subdivision.CanSplit Specimens.shapes do
            test $"{shape} passes the patch test with hanging nodes" {
                let mesh = Specimens.distortedBox shape 3 10.0 0.2 (Random 1)

                let held = [
                    for axis in 0 .. mesh.Dimension - 1 -> Specimens.hold axis (Specimens.nodesAt mesh axis 0.0)
                ]

                let pull = Load.Displacement("pull", Specimens.nodesAt mesh 0 10.0, 0, 0.01)

                let specimen = {
                    Specimens.specimen mesh (Engine.Materials.Material(30000.0, 0.0)) with
                        Supports = held
                        Loads = [ pull ]
                }

                let last, fields = Specimens.caseOf (AutoSolver()) specimen |> solveSplit 2 (someCells ())
                Expect.equal (fields.Mesh.Lineage.Hanging.Length > 0) (mesh.Dimension > 1) "nodes hang"
                near 1e-9 (Array.sum (MeshGeometry.Volumes fields.Mesh)) (pown 10.0 mesh.Dimension) "volume"
                near 1e-9 last.Force (30.0 * pown 10.0 (mesh.Dimension - 1)) "force"

                for stress in Array.chunkBySize 6 fields.Stress do
                    near 1e-8 stress[0] 30.0 "stress"
            }

        for shape in [ Tri3; Tri6; Quad4; Quad8; Tet4; Hex8 ] do
            test $"a traction on {shape} stays uniform" {
                let supports = [ fix Ux left; fix Uy bottom; traction Fx 2.0 right ]

                let problem =
                    if shape = Tet4 || shape = Hex8 then
                        solid (cuboid (20.0, 20.0, 10.0) |> meshedWith shape 10.0) sound (fix Uz back :: supports)
                    else
                        planeStress (rectangle (20.0, 30.0) |> meshedWith shape 10.0) sound supports

                for stress in Array.chunkBySize 6 (snd (patchily 3 problem)).Stress do
                    near 1e-8 stress[0] 2.0 "stress"
            }

        for shape, (name, side, loading) in List.allPairs [ Quad4; Quad8 ] conditions do
            test $"{name} on halved {shape} acts as on a fine mesh" {
                let problem size =
                    planeStress (rectangle (40.0, 20.0) |> meshedWith shape size) sound [
                        yield! loading
                        monitor "corner" (displacement Uy (at 30.0 10.0))
                        monitor "support" (reaction Fy side)
                    ]

                let halved, _ = evenly 2 (problem 10.0)
                let fine = Array.last (Problem.solve (problem 2.5)).Points
                near 1e-7 halved.Displacement fine.Displacement "displacement"
                near 1e-7 halved.Force fine.Force "force"
                near 1e-7 halved.Monitors[0] fine.Monitors[0] "a displacement's monitor"
                near 1e-7 halved.Monitors[1] fine.Monitors[1] "a reaction's monitor"
            }

        for shape in [ Quad4; Quad8 ] do
            test $"a pressure in a slit of {shape} reaches its tip" {
                let problem size =
                    let body = rectangle (40.0, 20.0) |> cut (slit ((0.0, 10.0), (10.0, 10.0))) |> meshedWith shape size
                    planeStrain body sound [ clamp right; pressure 1.0 slitFaces ]

                let fine = Array.last (Problem.solve (problem 2.5)).Points
                near 1e-7 (fst (evenly 2 (problem 10.0))).Displacement fine.Displacement "the mean opening"
            }

        for shape in [ Tri3; Quad8 ] do
            test $"new nodes of {shape} lie on a drawn circle, and give Lamé's ring" {
                let ring =
                    circle ((0.0, 0.0), 20.0)
                    |> cut (circle ((0.0, 0.0), 10.0))
                    |> withNodesAt [ 10.0, 0.0; -10.0, 0.0; 0.0, 10.0 ]

                let last, fields =
                    planeStress (ring |> meshedWith shape 1.5 |> scaled 2.0) sound [
                        fix Uy (at 20.0 0.0 ||| at -20.0 0.0)
                        fix Ux (at 0.0 20.0)
                        pressure 1.0 (around 0.0 0.0 20.0)
                        monitor "bore" (opening Ux (at -20.0 0.0) (at 20.0 0.0))
                    ]
                    |> evenly (if shape = Tri3 then 2 else 1)

                for facet in MeshFacet.OnBoundary fields.Mesh do
                    for node in facet.Nodes do
                        let radius =
                            Double.Hypot(fields.Mesh.Coordinates[2 * node], fields.Mesh.Coordinates[2 * node + 1])

                        near 1e-9 radius (if radius < 30.0 then 20.0 else 40.0) "radius"

                near 2e-3 (abs last.Monitors[0]) (2.0 * 20.0 / 30000.0 * (5.0 / 3.0 + 0.2)) "the bore's widening"
            }
    ]
