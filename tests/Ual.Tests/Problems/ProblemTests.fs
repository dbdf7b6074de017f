module Ual.Tests.Problems.ProblemTests

open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Tests
open Ual.Tests.Problems.Examples

let private plate conditions = planeStress (square |> meshed 2.5) concrete conditions
let private rod conditions = uniaxial (bar 10.0 |> divided 10) concrete (fix Ux left :: conditions)
let private resolved problem = (Problem.resolve problem).Problem

[<Tests>]
let selections =
    let select = Selector((rectangle (1.0, 0.6) |> meshed 0.1).ToMesh())

    testList "selections" [
        for selection, nodes, elements in
            [
                everywhere, 77, 60
                top, 11, 10
                left ||| bottom, 17, 15
                ~~~right, 70, 54
                at 0.3 0.3, 1, 4
                nearest 0.04 0.04, 1, 1
                atX 0.7, 7, 12
                within (x = (0.3, 0.1), y = (0.0, 0.2)), 9, 4
                around 0.5 0.3 0.1, 5, 4
                bottom &&& where (fun p -> p.X >= 0.3), 8, 7
                where (fun p -> p.Y >= 0.1 && p.Y <= 0.2), 22, 10
            ] do
            test $"{selection} has {nodes} nodes" {
                Expect.equal (select.Nodes selection).Length nodes "nodes"
                Expect.equal (select.Elements selection).Length elements "elements"
            }
    ]

[<Tests>]
let conditions =
    testList "conditions" [
        for shape in [ Tri3; Tri6; Quad4; Quad8 ] do
            test $"a traction on {shape} acts on a thickness that is given after it" {
                let run =
                    planeStress (square |> meshedWith shape 4.0) concrete [
                        fix Uy bottom
                        fix Ux left
                        traction Fy 3.0 top
                        thickness 2.0 everywhere
                        monitor "support" (-(reaction Fy bottom))
                        monitor "width" (opening Ux left right)
                    ]
                    |> Problem.solve

                expectNear 1e-9 60.0 (Array.last run.Force) "force"
                expectNear 1e-9 1e-3 (Array.last run.Displacement) "displacement"
                expectNear 1e-9 60.0 (Array.last (run.Monitor "support")) "reaction"
                expectNear 1e-9 -2e-4 (Array.last (run.Monitor "width")) "contraction"
            }

        for shape in [ Tet4; Hex8 ] do
            test $"a pressure shortens a cuboid of {shape}" {
                let body = cuboid (4.0, 2.0, 6.0) |> meshedWith shape 2.0
                let held = [ fix Ux left; fix Uy bottom; fix Uz back; monitor "w" (displacement Uz front) ]
                let run = solid body concrete (pressure 5.0 front :: held) |> Problem.solve
                expectNear 1e-9 -1e-3 (Array.last (run.Monitor "w")) "shortening"
            }

        test "materials and areas by region act in series" {
            rod [
                madeOf (elastic 10000.0) (within (x = (0.0, 3.0)))
                area 2.0 (within (x = (6.0, 10.0)))
                displace Ux 0.01 right
            ]
            |> lastForce
            |> fun force -> expectNear 1e-9 (0.01 / (3.0 / 10000.0 + 3.0 / 30000.0 + 4.0 / 60000.0)) force "force"
        }

        test "a property that varies is taken at element centres" {
            let problem = rod [ varying (fun p -> elastic (1.0 + p.X)) everywhere; displace Ux 1.0 right ]
            expectNear 1e-9 (1.0 / List.sum [ for i in 0..9 -> 1.0 / (1.5 + float i) ]) (lastForce problem) "force"
            Expect.hasLength (resolved problem).Materials 10 "the overridden material is dropped"
        }

        test "self-weight is held while the load is scaled" {
            let run =
                plate [
                    selfWeight 0.5 everywhere
                    clamp bottom
                    force Fy -10.0 top
                    monitor "base" (reaction Fy bottom)
                ]
                |> stopAt (loadFactor = 3.0)
                |> Problem.solve

            expectNear 1e-9 80.0 (Array.last (run.Monitor "base")) "reaction"
        }

        test "a rigid plate spreads a point force" {
            let run =
                plate [ fix Uy bottom; fix Ux left; rigidPlate Uy top; force Fy 30.0 (at 0.0 10.0) ] |> Problem.solve

            expectNear 1e-9 1e-3 (Array.last run.Displacement) "displacement"
        }

        test "a displacement profile bends a section" {
            let turned = displaceBy Ux (fun p -> 1e-3 * (p.Y - 5.0)) right
            let body = square |> meshedWith Quad8 5.0
            let force = planeStress body concrete [ fix Ux left; fix Uy (at 0.0 5.0); turned ] |> lastForce
            expectNear 1e-9 (30000.0 * 1000.0 / 12.0 * 1e-4 / 5.0) force "the moment EIκ over half the depth"
        }

        test "a displacement of zero is a support and a force of zero is nothing" {
            let problem =
                resolved (plate [ displace Uy 0.0 bottom; fix Ux left; pressure 0.0 right; displace Uy 0.1 top ])

            Expect.equal (problem.Supports.Count, problem.Stages[0].Loads.Count) (2, 1) "supports and loads"
        }
    ]

[<Tests>]
let settings =
    testList "settings" [
        test "lc and c name one gradient" {
            Expect.equal (concrete |> gradient 4.0) (concrete |> gradientC 8.0) "plain"

            Expect.equal
                (concrete |> localizingGradient (lc = 4.0))
                (concrete |> localizingGradient (c = 8.0))
                "localizing"

            Expect.equal (concrete |> gradient 4.0 |> gradient 0.0) concrete "local"
        }

        test "each step keeps the rest of a material" {
            let steps = [ softening (mazars (1e-4, 0.7, 1e4)); drivenBy rankine; gradient 2.0; scaledDamage 0.9 ]
            let build = List.fold (|>) concrete
            Expect.equal (build steps) (build (List.rev steps)) "either order"
        }

        test "solver, stops and history reach the case, and survive a round trip" {
            let case =
                plate (monitor "u" (displacement Uy top) :: pulled)
                |> solvedBy (Solver.ual (scheme = PNC, maxArcLength = 1e-4, strainTolerance = 1e-7))
                |> stopAt (forceShare = 0.1)
                |> stopAt (monitor = ("u", 0.5), increments = 70)
                |> loadHistory [ 1.0; 0.0; 2.0 ]
                |> Problem.resolve
                |> Problem.ofDefinition
                |> Problem.resolve

            Expect.equal
                case.Solver
                (UalSolver(UalScheme.NonConsistent, MaxArcLength = 1e-4, StrainTolerance = 1e-7))
                "solver"

            Expect.equal (case.Problem.Stages[0].Stop.ForceShare.Value, case.Limits.Increments) (0.1, 70) "stops"

            Expect.sequenceEqual
                case.Problem.Stages[0].Stop.Monitors
                [ Engine.Model.MonitorTarget("u", 0.5) ]
                "monitors"

            Expect.sequenceEqual case.Problem.Stages[0].LoadHistory [ 1.0; 0.0; 2.0 ] "history"
        }

        test "opening control passes a snap-back on the closed form" {
            let run =
                Paper.bar (elements = 25, phi = 0.8)
                |> also [ monitor "opening" (opening Ux (atX 48.0) (atX 52.0)) ]
                |> solvedBy (Solver.opening ("opening", maxStep = 1e-4))
                |> stopAt (monitor = ("opening", 2e-3))
                |> Problem.solve

            let strain = 2e-3 / 4.0

            expectNear
                1e-6
                (24000.0 * (0.3e-4 + 0.7 * strain * exp (-1e4 * (strain - 1e-4))))
                (Array.last run.Force)
                "force"
        }
    ]

[<Tests>]
let mistakes =
    testList "mistakes" [
        test "come all at once" {
            let found =
                planeStrain (square |> meshed 2.5) (elastic (1.0, 0.5)) [
                    fix Ux (at 3.0 0.0)
                    area 2.0 everywhere
                    fix Uz top
                ]
                |> Problem.mistakes

            List.iter (mentions found) [
                "Condition 1, `fix Ux (at 3 0)`"
                "nearest node is at (2.5, 0)"
                "a plate a `thickness`"
                "no z axis"
                "Poisson"
                "load"
            ]
        }

        test "in the mesh do not hide those in the material" {
            let found = Problem.mistakes (planeStrain (square |> meshed -1.0) (concrete |> gradient -2.0) pulled)
            List.iter (mentions found) [ "element size"; "gradient parameter" ]
        }

        for words, problem in
            [
                "fix Uy top", plate (fix Uy top :: pulled)
                "free", plate [ fix Uy bottom; displace Uy 0.1 top ]
                "selects no node", plate (fix Ux (top &&& bottom) :: pulled)
                "no edge or face", plate (pressure 1.0 (at 5.0 5.0) :: pulled)
                "always read zero", plate (monitor "m" (opening Ux top top) :: pulled)
                "cannot be added", plate (monitor "m" (reaction Fy top + displacement Ux top) :: pulled)
                "cmod", plate pulled |> stopAt (monitor = ("cmod", 1.0))
            ] do
            test $"name '{words}'" { mentions (refusal (fun () -> Problem.resolve problem)) words }
    ]

[<Tests>]
let extrusion =
    test "an extruded plate held in plane strain gives the plane curve" {
        let face = rectangle (100.0, 100.0) |> meshed 10.0
        let material = elastic (300.0, 0.2) |> softening (mazars (1e-4, 0.7, 1e4)) |> gradient 15.0
        let supports = [ fix Uy (bottom &&& where (fun p -> p.X >= 30.0)); fix Ux (at 100.0 0.0); displace Uy 0.02 top ]
        let plane = planeStrain face material (thickness 8.0 everywhere :: supports)
        let block = solid (face |> extruded (8.0, 2)) material (fix Uz everywhere :: supports)

        let curve (solver: Solver) (problem: Problem) =
            let run = problem |> solvedBy solver |> Problem.solve
            Expect.isLessThan (Array.last run.Force) (0.8 * run.Summary.PeakForce) "it softens"
            Array.zip run.Displacement run.Force

        // The default solver chooses other steps in 3D; with the same steps only round-off is left.
        let sameSteps = Solver.newton (firstLoadFactor = 0.02, maxStep = 0.02, manyIterations = 30)

        for solver, tolerance in [ Solver.auto (), 0.002; sameSteps, 1e-6 ] do
            Expect.isLessThan (curveDistance (curve solver block) (curve solver plane)) tolerance $"{solver}"
    }
