/// Load histories, stops and held loads.
module Ual.Tests.Solvers.HistoryTests

open System.IO
open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Tests
open Ual.Tests.Solvers.Solutions

let private local young = elastic (young, 0.2) |> softening (mazars (1e-4, 0.7, 3000.0))

let private weakBar (material: float -> Material) =
    uniaxial (bar 110.0 |> divided 11) (material 30000.0) [
        madeOf (material 24000.0) (within (x = (50.0, 60.0)))
        fix Ux left
        displace Ux 0.1 right
    ]

let private loadFactors (s: Solution) = s.Points |> Array.map _.LoadFactor

let private expectOverloaded (s: Solution) =
    Expect.equal s.Summary.Reason StopReason.Overloaded s.Summary.Message
    Expect.all (loadFactors s) (fun factor -> factor >= 0.0 && factor < 1.0) "load factors"
    Expect.equal s.Summary.PeakForce (Array.max s.Force) "peak"
    Expect.isLessThan s.Summary.EnergyError 0.03 "energy error"

[<Tests>]
let tests =
    testList "histories" [
        test "gradient damage turns at a reversal, as it does with a halt at zero" {
            let concrete = elastic (30000.0, 0.2) |> softening (exponential (1e-4, 1.0, 300.0)) |> gradient 10.0

            let plate =
                planeStress (notchedWall 8.0) (neverClosing concrete) [ clamp bottom; displace Ux 0.02 top; fix Uy top ]
                |> withPlainElements

            let direct, halting =
                soundly (loadHistory [ 1.2; -1.2 ] plate), soundly (loadHistory [ 1.2; 0.0; -1.2 ] plate)

            Expect.equal (Array.max (loadFactors direct), Array.last (loadFactors direct)) (1.2, -1.2) "load factors"
            near 1e-3 direct.Summary.Dissipation halting.Summary.Dissipation "dissipation"
            near 0.01 direct.Summary.Dissipation 0.269 "dissipation"
        }

        for name, solver in [ "auto", Solver.auto (); "NR", Solver.newton (); "UAL", Solver.ual () ] do
            test $"{name} takes a band's width across its crack, though one step crosses the onset" {
                let band = elastic (30000.0, 0.0) |> softening (linearCrack (3.0, 0.1)) |> drivenBy rankine

                let wide =
                    planeStress (rectangle (4.0, 1.0) |> divided 1) band [
                        fix Uy bottom
                        fix Ux (at 0.0 0.0)
                        displace Uy 0.2 top
                    ]

                near 0.02 (wide |> solvedBy solver |> Problem.solve).Summary.Dissipation 0.4 "G_f times the width of 4"
            }

        test "gradient damage may start in compression, where its field has no source" {
            let bar = weakBar (local >> drivenBy rankine >> gradient 14.0)

            near
                2e-3
                (Array.last (soundly (loadHistory [ -0.5; 1.0 ] bar)).Force)
                (Array.last (soundly bar).Force)
                "force"
        }

        test "a share of the peak is that of the peak in the same sense" {
            let run = weakBar local |> loadHistory [ -0.25; 1.0 ] |> stopAt (forceShare = 0.5) |> soundly
            Expect.isGreaterThan (-Array.min run.Force) (Array.max run.Force) "the force in compression is the larger"
            near 1e-5 (Array.last run.Force) (Array.max run.Force / 2.0) "last force"
            Expect.isLessThanOrEqual (Array.last run.Force) (Array.max run.Force / 2.0) "not above the share"
        }

        test "a share of the peak is reached by cracking, not by sliding down the secant" {
            let brittle = elastic (30000.0, 0.2) |> softening (tableLaw [ 1e-4, 0.0; 1.6e-4, 1.0 ]) |> gradient 20.0

            let peeled =
                planeStrain (rectangle (100.0, 50.0) |> meshed 10.0) brittle [
                    fix Uy (bottom &&& where (fun p -> p.X >= 30.0))
                    fix Ux (at 100.0 0.0)
                    displace Uy 0.1 (top &&& where (fun p -> p.X <= 30.0))
                ]

            let run = peeled |> stopAt (forceShare = 0.01) |> Problem.solve
            let before = run.Points[run.Points.Length - 2]
            Expect.equal run.Summary.Reason StopReason.ForceShare "reason"
            Expect.isGreaterThan run.Summary.Dissipation before.Dissipation "the last step dissipates"
        }

        test "a stop at a load factor cuts the history where it first gets there" {
            let turns (history, stop) =
                let factors = weakBar local |> loadHistory history |> stopAt (loadFactor = stop) |> Problem.resolve
                List.ofSeq factors.Problem.Stages[0].LoadHistory

            Expect.equal
                (List.map turns [
                    [ -0.05; 1.0 ], 0.8
                    [ 0.5; 0.0; 1.0 ], 0.3
                    [ 0.5; -1.0 ], 0.0
                    [ -0.05; 1.0 ], 2.0
                    [ 1.0 ], -0.5
                ])
                [ [ -0.05; 0.8 ]; [ 0.3 ]; [ 0.5; 0.0 ]; [ -0.05; 1.0; 2.0 ]; [ -0.5 ] ]
                "histories"
        }

        for weight in [ 20.0; 100.0; 230.0 ] do
            test $"a sheared wall that can no longer carry {weight} is overloaded" {
                let concrete =
                    elastic (30000.0, 0.15)
                    |> softening (hordijkCrack (3.0, 0.025))
                    |> drivenBy mazarsStrain
                    |> neverClosing

                planeStress (notchedWall 10.0) concrete [
                    clamp bottom
                    rigidPlate Uy top
                    held (force Fy -weight top)
                    displace Ux 0.3 top
                ]
                |> Problem.solve
                |> expectOverloaded
            }

        test "a bar is overloaded when its strength has fallen to the held force" {
            let band strength = elastic 30000.0 |> softening (linearCrack (strength, 0.1))

            let run =
                uniaxial (bar 100.0 |> divided 10) (band 3.0) [
                    madeOf (band 2.5) (within (x = (40.0, 50.0)))
                    fix Ux left
                    force Fx 5.0 right
                    held (force Fx 1.0 right)
                ]
                |> Problem.solve

            expectOverloaded run
            near 1e-6 run.Summary.PeakForce 1.5 "peak"
            near 1e-5 (Array.last run.Displacement) (100.0 / 30000.0 + 0.08 * (1.0 - 1.0 / 2.5)) "displacement"
        }

        test "a panel under a held shear is overloaded as it is pulled" {
            let body =
                rectangle (200.0, 200.0)
                |> cut (notch ((0.0, 100.0), (25.0, 100.0), 5.0))
                |> cut (notch ((200.0, 100.0), (175.0, 100.0), 5.0))
                |> refine 4.0 (within (y = (55.0, 145.0)))
                |> meshed 10.0

            let pushed = left &&& where (fun p -> p.Y > 100.0)

            planeStress body (elastic (30000.0, 0.2) |> softening (exponentialCrack (3.0, 0.11))) [
                // Two cracks that were free to curve would leave a strut for the shear.
                madeOf (elastic (30000.0, 0.2)) (~~~(within (y = (97.5, 102.5))))
                thickness 50.0 everywhere
                fix Ux (right &&& where (fun p -> p.Y < 100.0))
                fix Uy bottom
                rigidPlate Ux pushed
                held (force Fx 10000.0 pushed)
                displace Uy 0.15 top
            ]
            |> Problem.solve
            |> expectOverloaded
        }

        for sense, step in List.allPairs [ 1.0; -1.0 ] [ 1e-3; -1e-3 ] do
            test $"opening control follows a monitor of sense {sense} with a step of {step}" {
                let run =
                    uniaxial (bar 10.0 |> divided 1) (elastic 30000.0 |> softening (linearCrack (3.0, 0.1))) [
                        fix Ux right
                        force Fx -5.0 left
                        monitor "u" (-sense * displacement Ux left)
                    ]
                    |> solvedBy (Solver.opening ("u", maxStep = step))
                    |> stopAt (monitor = ("u", sense * 0.05))
                    |> soundly

                near 1e-6 (Array.last run.Force) ((0.2 / 3.0 - 0.05) / (0.2 / 9.0 - 10.0 / 30000.0)) "force"
            }

        test "a snapshot is refused by any other case, also one of the same size" {
            use saving = new Simulation(Problem.resolve (weakBar local))
            use saved = new MemoryStream()
            saving.Save saved

            let restore problem () =
                use simulation = new Simulation(Problem.resolve problem)
                simulation.Restore(new MemoryStream(saved.ToArray()))

            restore (weakBar local |> stopAt (seconds = 60.0)) ()

            for other in
                [
                    weakBar (local >> drivenBy rankine)
                    loadHistory [ 0.5 ] (weakBar local)
                    keepingSymmetry (weakBar local)
                ] do
                Expect.throwsC (restore other) (fun error ->
                    Expect.stringContains error.Message "another case" "refusal")
        }
    ]
