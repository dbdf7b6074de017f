/// The plates whose curves References/make computes. None has a symmetry, so each has one path.
module Ual.Tests.Solvers.ReferencePlates

open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model
open Ual.Tests.Specimens

let private x, y = 0, 1

/// Cells of side 5 without those that are cut. Inner nodes are moved, so that no two points damage alike.
let private plate columns rows isCut kinematics material supports (pulled, axis, pull) =
    let lines count = Array.init (count + 1) float
    let grid = StructuredMesh.Plane(lines columns, lines rows, fun i j -> not (isCut (int i) (int j)))
    let nodes test = nodesWhere grid (fun p -> test (int p[0]) (int p[1]))

    let place (p: float array) =
        let i, j = p[0], p[1]
        let shift = if 0.0 < i && i < float columns && 0.0 < j && j < float rows then 0.6 else 0.0
        [| 5.0 * i + shift * sin (1.7 * i + 2.9 * j); 5.0 * j + shift * sin (2.3 * i - 1.3 * j) |]

    Problem(
        Mesh =
            Mesh(
                Dimension = 2,
                Coordinates = (grid.Coordinates |> Array.chunkBySize 2 |> Array.collect place),
                Shapes = grid.Shapes,
                Offsets = grid.Offsets,
                Connectivity = grid.Connectivity
            ),
        Kinematics = kinematics,
        // As in the NumPy solver.
        PlainElements = true,
        IgnoreOutOfPlaneStrain = (kinematics = Kinematics.PlaneStress),
        Materials = [| material |],
        ElementMaterials = Array.zeroCreate grid.ElementCount,
        Sections = Array.create grid.ElementCount 1.0,
        Supports = [| for test, axis in supports -> hold axis (nodes test) |],
        Stages = [| LoadStage [| Load.Displacement("pull", nodes pulled, axis, pull) |] |]
    )

let private notched (gradient: Gradient) =
    let material = Material(300.0, 0.2, Softening = MazarsLaw(1e-4, 0.7, 1e4), Gradient = gradient)
    let supports = [ (fun _ j -> j = 0), y; (fun i j -> i = 16 && j = 0), x ]
    plate 16 20 (fun i j -> i < 5 && j = 8) Kinematics.PlaneStrain material supports ((fun _ j -> j = 20), y, 0.012)

let private holed (gradient: Gradient) =
    let material = Material(300.0, 0.3, Softening = ExponentialLaw(1e-4, 0.9, 2e3), Gradient = gradient)
    let inHole i j = 11 <= i && i <= 12 && 3 <= j && j <= 5
    let wall i _ = i = 0
    plate 20 12 inHole Kinematics.PlaneStress material [ wall, x; wall, y ] ((fun i _ -> i = 20), x, 0.02)

let private sheared (gradient: Gradient) =
    let material =
        Material(
            300.0,
            0.2,
            Softening = MazarsLaw(1e-4, 0.7, 1e4),
            EquivalentStrain = ModifiedVonMisesStrain(),
            MaxDamage = 0.999,
            DamageLimit = DamageLimit.Multiply,
            Gradient = gradient
        )

    let bottom, top = (fun _ j -> j = 0), (fun _ j -> j = 16)
    let supports = [ bottom, x; bottom, y; top, y ]
    plate 16 16 (fun i j -> i < 8 && j = 7) Kinematics.PlaneStrain material supports (top, x, 0.03)

/// Pushed from below, with its notch off the middle of its top.
let private beam (gradient: Gradient) =
    let law = ExponentialLaw(1e-4, 0.96, 1.5e3)

    let material =
        Material(300.0, 0.2, Softening = law, EquivalentStrain = ModifiedVonMisesStrain(), Gradient = gradient)

    let seats, punch = (fun i j -> j = 8 && (i <= 1 || i >= 29)), (fun i j -> j = 0 && 14 <= i && i <= 16)
    let supports = [ seats, y; (fun i j -> i = 0 && j = 8), x ]
    plate 30 8 (fun i j -> i = 12 && j >= 5) Kinematics.PlaneStrain material supports (punch, y, 0.04)

/// By name, from their gradient: none for local damage.
let plates = [ "notched", notched; "holed", holed; "sheared", sheared; "beam", beam ]
