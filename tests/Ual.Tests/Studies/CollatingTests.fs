module Ual.Tests.CollatingTests

open System
open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Tests.Sweeps

let private curveOf (points: (float * float) list) =
    let point i (u, f) =
        PathPoint(
            Increment = i,
            LoadFactor = u,
            Displacement = u,
            Force = f,
            Iterations = 1,
            ArcLength = 0.0,
            Dissipation = 0.0,
            MaxDamage = 0.0,
            Constraint = "",
            Monitors = [| -u |]
        )

    Curve(Array.ofList (List.mapi point points), [ "closing" ])

let private snapBack = curveOf [ 0.0, 0.0; 2.0, 4.0; 1.0, 1.0; 3.0, 0.0 ]

let private expectClose (actual: float seq) (expected: float list) =
    Expect.hasLength actual expected.Length "the number of values"

    for a, e in Seq.zip actual expected do
        Expect.isTrue (abs (a - e) < 1e-6 || (Double.IsNaN a && Double.IsNaN e)) $"%A{actual} should be %A{expected}"

type Nested = { bar: Weakness; span: float * int; note: string option }

[<Tests>]
let tests =
    testList "Collating" [
        test "resampling jumps at a snap-back and invents nothing beyond the end" {
            let forces = snapBack |> Curve.resample "displacement" "force" [ 0.0; 1.5; 2.0; 2.5; 3.0; 3.1; -1.0 ]
            expectClose forces [ 0.0; 3.0; 4.0; 0.25; 0.0; nan; nan ]
        }

        test "resampling follows an axis that falls" {
            expectClose (snapBack |> Curve.resample "closing" "force" [ -1.5; -2.5 ]) [ 3.0; 0.25 ]
        }

        test "points along the length keep the snap-back" {
            let there, back = List.unzip (List.ofArray (Curve.alongLength 5 (curveOf [ 0.0, 0.0; 2.0, 1.0; 0.0, 0.0 ])))
            expectClose (there @ back) [ 0.0; 1.0; 2.0; 1.0; 0.0; 0.0; 0.5; 1.0; 0.5; 0.0 ]
        }

        test "the closing lines count warnings by their code" {
            use scratch = new Scratch()
            let ran = bars [ 0.5; 0.8 ] |> runIn scratch.Path []
            Expect.isMatch ran.Printed @"warning \(2 cases\): Local damage.* \[local_damage\]" "the line"
        }

        test "a band has the quantiles of the curves that arrive, and counts the others" {
            use scratch = new Scratch()

            let spring (young: float) =
                uniaxial (bar (length = 1.0) |> divided 2) (elastic young) [ fix Ux left; displace Ux 1.0 right ]

            let ran = [ 10.0; 20.0; -1.0; 40.0 ] |> Study.sweep "springs" spring |> runIn scratch.Path []
            let band = ran.Results |> Band.along [ 0.5; 2.0 ] "displacement" "force" [ 0.5; 0.75 ]
            expectClose (Seq.collect snd band.Quantiles) [ 10.0; nan; 15.0; nan ]
            Expect.equal (band.Reached, band.Cases, band.Incomplete) ([| 3; 0 |], 4, 1) "the counts"
        }

        test "a convergence table finds the order and the limit under uneven refinement" {
            let rows = Convergence.ofLevels [ for h in [ 0.3; 1.0; 0.5 ] -> h, 7.0 + 2.0 * h ** 1.5 ]
            expectClose (List.map _.Size rows) [ 1.0; 0.5; 0.3 ]
            expectClose (List.map _.Order rows) [ nan; nan; 1.5 ]
            expectClose [ rows[2].Extrapolated ] [ 7.0 ]
        }

        test "values that swing have no order" {
            expectClose [ (Convergence.ofLevels [ 4.0, 1.0; 2.0, 3.0; 1.0, 2.0 ]).[2].Order ] [ nan ]
        }

        test "results load later with their records, derived values, curves and fields" {
            use scratch = new Scratch()

            let cases = [
                for phi in [ 0.5; 0.8 ] -> { bar = { phi = phi; elements = 11 }; span = (infinity, 2); note = None }
            ]

            cases
            |> Study.sweep "nested" (fun case -> weakBar case.bar)
            |> Study.derive "ratio" (fun result -> result.PeakForce / result.Case.bar.phi)
            |> runIn scratch.Path []
            |> ignore

            let loaded = Study.load<Nested> scratch.Path
            Expect.equal (loaded.Cases |> List.map _.Case) cases "the records"
            expectClose (loaded |> Seq.map _.Value("ratio")) [ 3.0; 3.0 ]
            expectClose (loaded |> Seq.map (_.Curve.Force >> Array.max)) [ 1.5; 2.4 ]
            expectClose (loaded |> Seq.map (_.LastFields.Value.Fields.Displacement >> Array.max)) [ 0.01; 0.01 ]
            expectRefusal "no column 'depth'" (fun () -> Study.load<{| depth: float |}> scratch.Path)
        }

        test "a derived value that throws costs only its cell" {
            use scratch = new Scratch()
            let picky (result: CaseResult<Weakness>) = if result.Case.phi < 0.6 then failwith "too weak" else 1.0
            let ran = bars [ 0.5; 0.8 ] |> Study.derive "picky" picky |> runIn scratch.Path []
            expectClose (ran.Results |> Seq.map _.Value("picky")) [ nan; 1.0 ]
            Expect.stringContains ran.Printed "no 'picky' for case 1: too weak" "the warning"
        }
    ]
