/// What plain scripts get of forces, stages and refinement.
module Ual.Tests.Solvers.DefaultLoadTests

open System
open Expecto
open Ual
open Ual.Tests
open Ual.Tests.Solvers.Solutions

let private stiff = elastic (1000.0, 0.0)
let private read name (s: Solution) = Array.last (s.Monitor name)
let private nodalForces problem = (Problem.resolve problem).Problem.Stages[0].Loads[0].Values

let private gripped material =
    planeStress (rectangle (10.0, 1.0) |> meshed 1.0) material [
        fix Ux left
        fix Uy (at 0.0 0.0)
        displace Ux 0.05 right
        monitor "u" (displacement Ux right)
        monitor "r" (reaction Fx left)
    ]

let private prism strain =
    planeStress (rectangle (400.0, 100.0) |> meshed 50.0) (elastic (3e4, 0.0)) [
        thickness 100.0 everywhere
        rebar (elastic 200e3) 200.0 (polyline [ 0.0, 50.0; 400.0, 50.0 ])
        fix Ux left
        fix Uy (at 0.0 0.0)
        rigidPlate Ux right
        strain
        monitor "s" (barStress (210.0, 50.0))
    ]

let private forces =
    testList "force" [
        for shape in [ Quad4; Tri3; Quad8; Tri6; Hex8; Tet4; Hex20; Tet10; Wedge6 ] do
            test $"is an even traction on graded {shape}" {
                let isPlane = List.contains shape [ Quad4; Tri3; Quad8; Tri6 ]
                let outline = if isPlane then rectangle (20.0, 10.0) else cuboid (20.0, 10.0, 4.0)
                let body = outline |> refine 1.0 (within (y = (0.0, 1.0))) |> meshedWith shape 5.0

                let s =
                    soundly ((if isPlane then planeStress else solid) body stiff [ clamp left; force Fx 40.0 right ])

                for stress in Array.chunkBySize 6 s.Fields.Stress do
                    near 1e-6 stress[0] (if isPlane then 4.0 else 1.0) "stress"
            }

        test "is even along a line through a solid, along one inside a plate, and on a disc" {
            let block = cuboid (4.0, 4.0, 4.0) |> meshed 2.0
            let plate = rectangle (4.0, 4.0) |> meshed 2.0
            let expect expected problem = Array.iter2 (fun a b -> near 1e-9 a b "force") (nodalForces problem) expected
            expect [| 1.0; 2.0; 1.0 |] (solid block stiff [ clamp left; force Fx 4.0 (at 4.0 4.0) ])
            expect [| 1.0; 2.0; 1.0 |] (planeStress plate stiff [ clamp left; force Fx 4.0 (atX 2.0) ])
            expect [| 1.0; 6.0; 5.0 |] (axisymmetric plate stiff [ fix Uy bottom; force Fy 12.0 top ])
        }

        test "is shared equally by nodes that are chosen one by one" {
            let points = at 0.0 4.0 ||| at 2.0 4.0 ||| at 4.0 4.0

            Expect.equal
                (nodalForces (
                    planeStress (rectangle (4.0, 4.0) |> meshed 2.0) stiff [ clamp bottom; force Fy 3.0 points ]
                ))
                [| 1.0; 1.0; 1.0 |]
                "forces"
        }
    ]

let private stages =
    testList "stages" [
        for name, material in
            [
                "elastic", id
                "a band", softening (linearCrack (3.0, 0.1))
                "a gradient", softening (mazars (1e-4, 0.7, 1e4)) >> gradient 30.0
                "a phase field", softening (at1 0.1) >> phaseField 30.0
                "concrete", cdpm2 (30.0, linearCrack (3.0, 0.1))
                "metal", yielding 200.0
            ] do
            test $"a support settles without stress: {name}" {
                let s =
                    planeStress (rectangle (200.0, 20.0) |> meshed 10.0) (material (elastic (3e4, 0.2))) [
                        clamp (at 0.0 0.0)
                        displace Uy -1.0 (at 200.0 0.0)
                    ]
                    |> soundly

                near 1e-8 (s.Snapshot.At("displacement_y", 100.0, 0.0)) -0.5 "mid-span"
                Expect.equal (s.Summary.Increments, List.ofSeq s.Summary.WarningCodes) (1, []) "one quiet step"
            }

        test "bars take a thermal strain and restrain an imposed one, also in later stages" {
            closeBy 1e-6 (read "s" (soundly (prism (thermalStrain 4e-4 everywhere)))) 0.0 "warm"
            let restrained = 200e3 * 4e-4 * 3e8 / (3e8 + 4e7)

            let s =
                prism (imposedStrain -4e-4 everywhere)
                |> followedBy [ thermalStrain 3e-4 everywhere ]
                |> followedBy [ thermalStrainBy (fun p -> 1e-6 * p.X) everywhere ]
                |> followedBy [ thermalStrainBy (fun p -> -1e-6 * p.X) everywhere ]
                |> soundly

            near 1e-6 (read "s" s) -restrained "shrunk, then warmed"
        }

        test "a grip lets go gradually, and what is left of it stays" {
            let s = gripped stiff |> followedBy [ release Ux right ] |> soundly
            closeBy 1e-12 (read "u" s) 0.0 "free"
            let half = gripped stiff |> followedBy [ release Ux right ] |> loadHistory [ 0.4 ]
            near 1e-9 (read "r" (soundly half)) -3.0 "reaction"
            near 1e-9 (read "u" (half |> followedBy [ force Fx 1.0 right ] |> soundly)) 0.04 "with a force added"
            near 1e-9 (read "u" (half |> followedBy [ displace Ux 0.02 right ] |> soundly)) 0.05 "gripped again"
        }

        test "a metal springs back by its elastic strain, with a held release and on a refined mesh too" {
            let metal = gripped (stiff |> yielding 2.0)

            for problem in
                [
                    metal |> followedBy [ release Ux right ]
                    metal |> followedBy [ held (release Ux right); force Fx 1e-9 right ]
                    metal |> followedBy [ release Ux right ] |> adaptive ()
                ] do
                near 1e-5 (read "u" (soundly problem)) 0.03 "set"
        }

        test "a support that bears nothing can be released" {
            let s = gripped stiff |> also [ fix Uy top ] |> followedBy [ release Uy top ] |> soundly
            near 1e-9 (read "r" s) -5.0 "reaction"
        }

        test "a release resumes from a checkpoint" {
            let definition =
                gripped stiff |> followedBy [ release Ux right ] |> loadHistory [ 0.3; 0.6; 1.0 ] |> Problem.resolve

            use first = new Engine.Continuation.Simulation(definition)
            use cancel = new Threading.CancellationTokenSource()

            first.Run cancel.Token
            |> Seq.iter (fun state ->
                if state.Point.LoadFactor = 0.3 then
                    cancel.Cancel())

            use saved = new IO.MemoryStream()
            first.Save saved
            use second = new Engine.Continuation.Simulation(definition)
            second.Restore(new IO.MemoryStream(saved.ToArray()))
            let middle = second.Run() |> Seq.find (fun state -> state.Point.LoadFactor = 0.6)
            near 1e-9 middle.Point.Monitors[0] 0.02 "displacement"
        }

        for phrase, problem in
            [
                "lets go of nothing", gripped stiff |> also [ release Ux right ]
                "lets go of nothing", gripped stiff |> followedBy [ release Uy right ]
                "still holds", gripped stiff |> followedBy [ release Ux right; displace Ux 0.1 right ]
                "free to move", gripped stiff |> followedBy [ release Ux (left ||| right) ]
            ]
            |> List.mapi (fun index (phrase, problem) -> (index, phrase), problem) do
            test $"a wrong release is a mistake: {phrase}" {
                Expect.exists (Problem.mistakes problem) _.Contains(snd phrase) "mistake"
            }

        test "the audit does not drift over cycles that open and close a crack" {
            let concrete =
                elastic (3e4, 0.2) |> softening (linearCrack (3.0, 0.1)) |> drivenBy rankine |> closingInCompression

            let beam = rectangle (100.0, 20.0) |> cut (notch ((50.0, 0.0), (50.0, 5.0), 5.0)) |> meshed 5.0

            let errorAfter cycles =
                planeStress beam concrete [
                    clamp (at 0.0 0.0)
                    fix Uy (at 100.0 0.0)
                    displace Uy -0.06 (top &&& within (x = (45.0, 55.0)))
                    held (pressure 0.3 right)
                ]
                |> loadHistory [
                    for _ in 1..cycles do
                        yield! [ 1.0; 0.05 ]
                ]
                |> soundly
                |> _.Summary.EnergyError

            closeBy 1e-3 (errorAfter 60) (errorAfter 2) "energy error"
        }
    ]

let private refined (problem: Problem) =
    use folder = new Scratch()
    Engine.Formats.CaseFile.Write(Problem.resolve (adaptive () problem), folder.Path)
    let stored = Problem.ofDefinition (Engine.Formats.CaseFile.Read(folder.File "case.json"))
    let s = soundly (adaptive () problem)
    Expect.equal (Problem.solve stored).Force s.Force "case.json gives the same run"
    s

let private expectCovered (s: Solution) actual expected =
    Expect.isLessThanOrEqual s.Summary.MeshError.Value 0.02 "the estimate"
    near (max 1e-3 (2.0 * s.Summary.MeshError.Value)) actual expected "within twice the estimate"

let private refinement =
    let square shape = rectangle (100.0, 100.0) |> meshedWith shape 25.0

    testList "refinement" [
        for shape in [ Quad4; Tri3; Quad8 ] do
            test $"sees a steep imposed strain on {shape}" {
                let s =
                    planeStress (square shape) (elastic (3e4, 0.0)) [
                        fix Ux (left ||| right)
                        fix Uy bottom
                        imposedStrainBy (fun p -> -3e-4 * exp ((p.Y - 100.0) / 8.0)) everywhere
                        monitor "r" (reaction Fx right)
                    ]
                    |> refined

                expectCovered s (read "r" s) 72.0
            }

        test "sees a material that varies, and a region that the mesh misses" {
            for condition, modulus in
                [
                    varying (fun p -> elastic (1000.0 * exp (p.X / 15.0), 0.0)) everywhere,
                    1e5 / 15.0 / (1.0 - exp (-100.0 / 15.0))
                    madeOf (elastic (100.0, 0.0)) (where (fun p -> p.X > 31.25 && p.X < 43.75)),
                    100.0 / (87.5 / 1000.0 + 12.5 / 100.0)
                ] do
                let s = planeStress (square Quad4) stiff [ condition; clamp left; displace Ux 1.0 right ] |> refined
                expectCovered s (Array.last s.Force) modulus
        }

        test "finds a weak spot that no element's centre has" {
            let material (p: Point) =
                elastic 3e4 |> softening (linearCrack (3.0 - exp (-(((p.X - 24.0) / 4.0) ** 2.0)), 1.0))

            let s =
                uniaxial (bar 100.0 |> meshed 12.5) (elastic 3e4) [
                    varying material everywhere
                    fix Ux left
                    displace Ux 0.02 right
                ]
                |> adaptive ()
                |> Problem.solve

            near 0.03 s.Summary.PeakForce 2.0 "strength"
        }

        test "sees a displacement, a pressure, a body force and springs that vary within an element" {
            let wave (p: Point) = sin (Math.PI * p.X / 25.0) ** 2.0

            let resultant conditions =
                planeStress (square Quad4) stiff (monitor "r" (reaction Fy bottom) :: fix Ux everywhere :: conditions)
                |> refined

            for conditions, expected in
                [
                    [ fix Uy bottom; displaceBy Uy (fun p -> -1.0 - wave p) top ], 1500.0
                    [ fix Uy bottom; pressureBy wave top ], 50.0
                    [ fix Uy bottom; bodyForceBy Fy (wave >> (~-)) everywhere ], 5000.0
                    [ springsBy Uy (fun p -> 1e-3 * wave p) bottom; displace Uy -1.0 top ], 0.05
                ] do
                let s = resultant conditions
                expectCovered s (read "r" s) expected
        }

        test "presses on the circle that was drawn, not on its chords" {
            let ring =
                circle ((0.0, 0.0), 20.0)
                |> cut (circle ((0.0, 0.0), 10.0))
                |> withNodesAt [ 20.0, 0.0; -20.0, 0.0; 0.0, 20.0; 10.0, 0.0 ]
                |> meshedWith Tri3 7.0

            let s =
                planeStress ring stiff [
                    fix Uy (at 20.0 0.0 ||| at -20.0 0.0)
                    fix Ux (at 0.0 20.0)
                    pressure 1.0 (around 0.0 0.0 10.0)
                ]
                |> refined

            expectCovered s (Array.last s.Displacement) (10.0 / 1000.0 * 5.0 / 3.0)
            near 5e-3 (Array.last s.Force) (20.0 * Math.PI) "the whole force"
        }

        test "owns up to a function that is too rough to sample" {
            let rough (p: Point) = 1e-3 * (1.0 + sin (7.0 * p.X * p.Y))

            let s =
                planeStress (square Quad4) stiff [
                    clamp left
                    displace Ux 100.0 right
                    imposedStrainBy rough everywhere
                ]
                |> adaptive ()
                |> Problem.solve

            Expect.isGreaterThan s.Summary.MeshError.Value 0.1 "the estimate"
            Expect.contains s.Summary.WarningCodes "mesh_limit" "warning"
        }
    ]

[<Tests>]
let tests = testList "default loads" [ forces; stages; refinement ]
