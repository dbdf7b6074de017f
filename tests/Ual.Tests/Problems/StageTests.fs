module Ual.Tests.Problems.StageTests

open System.IO
open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Tests
open Ual.Tests.Problems.Examples

/// Each half has a stiffness of 6000.
let private rod material conditions =
    uniaxial (bar 10.0 |> divided 2) material [
        fix Ux left
        monitor "middle" (displacement Ux (atX 5.0))
        monitor "end" (displacement Ux right)
        monitor "support" (-(reaction Fx left))
        yield! conditions
    ]

let private endOf stage (run: Solution) = run.Points |> Array.findBack (fun point -> point.Stage = stage)
let private twice = rod concrete [ force Fx 6.0 (atX 5.0) ] |> followedBy [ displace Ux 0.002 right ]

[<Tests>]
let stages =
    testList "stages" [
        test "earlier forces stay, and a displacement counts from where its node is" {
            let run = solved twice
            expectNear 1e-9 0.003 (last "end" run) "the end"
            expectNear 1e-9 6.0 (Array.last run.Force) "the second stage's force"
            expectNear 1e-9 12.0 (last "support" run) "both"
            let start = run.Points |> Array.find (fun point -> point.Stage = 2)
            Expect.equal (start.LoadFactor, start.Displacement, start.Constraint) (0.0, 0.0, "start") "its first row"
            expectNear 1e-9 0.001 start.Monitors[1] "monitors run on"
        }

        test "a plate is sheared with a free top, and then pulled" {
            let plate conditions =
                planeStress (square |> meshed 2.5) concrete [
                    clamp bottom
                    monitor "shear" (reaction Fx top)
                    monitor "corner" (displacement Uy (at 0.0 10.0))
                    yield! conditions
                ]

            let sheared = plate [ displace Ux 0.001 top ]
            let run = sheared |> followedBy [ displace Uy 0.002 top ] |> solved
            let first, second = solved sheared, solved (plate [ displace Uy 0.002 top; fix Ux top ])
            Expect.isGreaterThan (last "corner" first) 1e-4 "the free top turns"
            expectNear 1e-9 (last "corner" first + 0.002) (last "corner" run) "the corner, by superposition"
            expectNear 1e-9 (last "shear" first) (last "shear" run) "the shear stays"
            expectNear 1e-9 (Array.last second.Force) (Array.last run.Force) "the pull"
        }

        test "a later support holds its node where it is" {
            let run =
                rod concrete [ force Fx 6.0 right ] |> followedBy [ fix Ux (atX 5.0); force Fx 12.0 right ] |> solved

            expectNear 1e-9 0.001 (last "middle" run) "the middle"
            expectNear 1e-9 0.004 (last "end" run) "the end"
            expectNear 1e-9 6.0 (last "support" run) "the first support"
        }

        test "a later stage moves a support, or a node that was moved before" {
            let run =
                rod concrete [ displace Ux 0.001 right ]
                |> followedBy [ displace Ux 0.002 right ]
                |> followedBy [ displace Ux -0.001 left ]
                |> solved

            expectNear 1e-9 12.0 (last "support" run) "k Δ"
        }

        test "a first stage may hold nothing but held loads" {
            let run =
                rod concrete [ held (force Fx 6.0 right) ] |> followedBy [ imposedStrain 1e-4 everywhere ] |> solved

            expectNear 1e-9 0.003 (last "end" run) "the end"
        }

        test "an earlier strain stays" {
            let run =
                rod concrete [ imposedStrain -1e-4 everywhere ] |> followedBy [ displace Ux 0.001 right ] |> solved

            Expect.isLessThan (abs (last "end" run)) 1e-15 "pulled back to its length"
            expectNear 1e-9 3.0 (Array.last run.Force) "E ε"
        }

        for name, ending, share in
            [
                "a history", loadHistory [ 2.0; 0.5 ], 0.5
                "a load factor", loadHistory [ 2.0; 0.5 ] >> stopAt (loadFactor = 1.5), 1.5
                "a monitor", stopAt (monitor = ("end", 0.0004)), 0.4
                "a displacement", stopAt (displacement = 0.0007), 0.7
            ] do
            test $"{name} that is given before followedBy ends that stage alone" {
                let run =
                    rod concrete [ force Fx 6.0 (atX 5.0) ]
                    |> ending
                    |> followedBy [ displace Ux 0.002 right ]
                    |> solved

                expectNear 1e-9 share (endOf 1 run).LoadFactor "the first stage's end"
                Expect.equal (run.Summary.Reason, (endOf 2 run).LoadFactor) (StopReason.LoadFactor, 1.0) "the second's"
                expectNear 1e-9 (6.0 * share + 6.0) (last "support" run) "the force stays where it ended"
            }

        for name, pull, target in [ "rises", 0.002, 0.0025; "falls", -0.002, 0.0004 ] do
            test $"a later stage stops where a monitor {name} to its value" {
                let run =
                    rod concrete [ force Fx 6.0 (atX 5.0) ]
                    |> followedBy [ displace Ux pull right ]
                    |> stopAt (monitor = ("end", target))
                    |> solved

                Expect.equal run.Summary.Reason StopReason.Monitor "the reason"
                expectNear 1e-9 (target - 0.001) (pull * (endOf 2 run).LoadFactor) "how far it went"
            }

        for name, solver in
            [
                "auto", Solver.auto ()
                "PC", Solver.ual (maxArcLength = 2e-4)
                "PNC", Solver.ual (scheme = PNC, maxArcLength = 2e-4)
                "NR", Solver.newton (maxStep = 0.05)
            ] do
            test $"{name} carries damage from stage to stage" {
                let run =
                    uniaxial (bar 10.0 |> divided 1) (concrete |> softening (linearCrack (3.0, 0.015))) [
                        fix Ux left
                        displace Ux 0.004 right
                    ]
                    |> followedBy [ displace Ux -0.002 right ]
                    |> followedBy [ displace Ux 0.005 right ]
                    |> solvedBy solver
                    |> solved

                // The force falls linearly from 3 at 0.001 to nothing at 0.01.
                expectNear 1e-6 2.0 (endOf 1 run).Force "softened"
                expectNear 1e-6 -1.0 (endOf 2 run).Force "half-way back along the secant"
                expectNear 1e-6 1.0 (endOf 3 run).Force "softened further"
            }

        test "FAL takes stages of forces" {
            let run =
                rod concrete [ force Fx 6.0 (atX 5.0) ] |> followedBy [ force Fx 3.0 right ] |> solvedBy (Solver.fal ())

            expectNear 1e-7 0.002 (last "end" (solved run)) "the end"
        }

        test "ofDefinition keeps everything" {
            let definition =
                axisymmetric (square |> meshed 5.0) (concrete |> yielding 3.0) [
                    springs Uy 10.0 bottom
                    selfWeight 1e-3 everywhere
                    monitor "rim" (displacement Ux right)
                ]
                |> stopAt (monitor = ("rim", 0.1))
                |> followedBy [
                    fix Ux right
                    held (pressure 0.1 top)
                    imposedStrainBy (fun p -> 1e-6 * p.Y) everywhere
                ]
                |> loadHistory [ 1.0; 0.5 ]
                |> followedBy [ displace Uy 0.1 top ]
                |> stopAt (displacement = 0.05, increments = 70)
                |> keepingSymmetry
                |> Problem.resolve

            use folder = new Scratch()
            CaseFile.Write(definition, folder.Path)

            for source in [ definition; CaseFile.Read(folder.File CaseFile.Name) ] do
                let again = source |> Problem.ofDefinition |> Problem.resolve
                Expect.equal (CaseFile.Identity again) (CaseFile.Identity definition) "the identity"
        }
    ]

let private runStudy (folder: Scratch) (problem: Problem) =
    use output = new StringWriter()

    let result =
        Ambient.within (Sessions.ofWords [ "--out"; folder.Path ] output) (fun () -> Study.solve "rod" problem)

    let heading name =
        Directory.GetFiles(folder.Path, name, SearchOption.AllDirectories)[0] |> File.ReadLines |> Seq.head

    result.Curve, heading "path.csv", heading "curves.csv"

[<Tests>]
let files =
    testList "stages in files" [
        test "the stage is a column before the monitors" {
            use folder = new Scratch()
            let curve, path, curves = runStudy folder twice
            Expect.stringEnds path ",constraint,stage,middle,end,support" "path.csv"
            Expect.stringEnds curves ",constraint,stage,middle,end,support" "curves.csv"
            Expect.equal (Array.distinct (curve.Column "stage")) [| 1.0; 2.0 |] "its values"
            Expect.equal curve.Monitors [ "middle"; "end"; "support" ] "the monitors"
            expectNear 1e-9 0.001 (Array.last (curve.Stage 1).Displacement) "the first stage's curve"
            expectNear 1e-9 0.002 (Array.last curve.LastStage.Displacement) "the last's"
            Expect.equal (curve.Stage 2).Displacement[0] 0.0 "which starts at zero"
        }

        test "without stages a monitor may be called stage" {
            use folder = new Scratch()

            let curve, path, _ =
                runStudy
                    folder
                    (rod concrete [ displace Ux 1.0 right ] |> also [ monitor "stage" (displacement Ux right) ])

            Expect.stringEnds path ",constraint,middle,end,support,stage" "path.csv"

            let alone =
                uniaxial (bar 1.0 |> divided 1) concrete [
                    fix Ux left
                    displace Ux 1.0 right
                    monitor "stage" (displacement Ux right)
                ]

            use other = new Scratch()
            let first, _, _ = runStudy other alone

            for read in [ curve; first ] do
                Expect.contains read.Monitors "stage" "it stays a monitor"
                Expect.equal (read.Column "stage") read.Displacement "its values"
                Expect.equal (read.Stage 1).Points.Length read.Points.Length "the only stage is the whole curve"
        }
    ]

[<Tests>]
let refusals =
    let ring geometry conditions = axisymmetric (geometry |> meshed 5.0) concrete (fix Uy bottom :: conditions)
    let pull = displace Uy 0.001 top
    let made material = rod material [ displace Ux 0.001 right ]

    testList "refusals" [
        for words, problem in
            [
                "an axisymmetric body has no thickness", ring square [ pull; thickness 2.0 everywhere ]
                "reaches x = -5. Mesh the half", ring (rectangle (10.0, 10.0, (-5.0, 0.0))) [ pull ]
                "'the axis of symmetry' and 'displace Ux top' conflict", ring square [ displace Ux 0.001 top ]
                "it can slide along y", axisymmetric (square |> meshed 5.0) concrete [ pressure 1.0 right ]
                "it can slide along x", planeStress (square |> meshed 5.0) concrete [ normalSprings 1.0 bottom; pull ]
                "Axisymmetric needs a 2D mesh",
                axisymmetric (bar 1.0 |> divided 2) concrete [ fix Ux left; force Fx 1.0 right ]
                "must be finite and not negative", ring square [ pull; springs Ux -1.0 right ]
                "Condition 1 of stage 3, `madeOf everywhere`: a later stage can add loads, supports and monitors only",
                twice |> followedBy [ madeOf concrete everywhere; force Fx 1.0 (atX 5.0) ]
                "Stage 3: There is no load to scale", twice |> followedBy [ fix Ux right ]
                "'force Fx right' acts only on displacements that are held", twice |> followedBy [ force Fx 1.0 right ]
                "one is called 'stage'", twice |> also [ monitor "stage" (displacement Ux right) ]
                "FAL would replace 'displace Ux right' by forces", twice |> solvedBy (Solver.fal ())
                "yields cannot take a softening law",
                made (concrete |> yielding 3.0 |> softening (linearCrack (3.0, 0.1)))
                "The yield stress must be", made (concrete |> yielding 0.0)
                "The hardening modulus must", made (concrete |> yielding (3.0, -1.0))
            ] do
            test words { mentions (Problem.mistakes problem) words }

        test "a material has one behaviour" {
            mentions (refusal (fun () -> concrete |> yielding 3.0 |> closingInCompression)) "cannot have both"
        }
    ]
