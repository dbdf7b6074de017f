/// Each method of the default solver's ladder, with no other to help it, on bars whose curves have closed forms.
module Ual.Tests.Solvers.RungTests

open System
open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Tests

let private alone (ladder: IStepMethod list) (settles: bool) (problem: Problem) =
    use workers = new Engine.Sparse.Workers(1)
    use follower = new PathFollower(Problem.resolve problem, workers, Engine.Assembly.Effort(), null)
    let usual = StepPolicy.For(follower.Stage.Equations, 0.002)

    let policy =
        StepPolicy(
            usual.Limits,
            usual.Newton,
            Array.ofList ladder,
            SecantIsLinear = usual.SecantIsLinear,
            SnapsFreely = usual.SnapsFreely,
            LeastMotion = usual.LeastMotion,
            LostAbove = usual.LostAbove,
            Settling = (if settles then Settling() else null)
        )

    follower.Stage.Stepper <- AutoStepper(follower.Stage.Corrector, policy, follower.Audit, false)
    follower.Stage.Stepper.Begin false

    let points = [|
        while follower.Advance() do
            follower.Current.Point
    |]

    points, follower.End.Value, [ for warning in Diagnosis.Findings follower -> warning.Code ]

let private band strength = elastic 30000.0 |> softening (linearCrack (strength, 0.09))

/// It cracks at a force of 3, and has parted at an opening of 0.06. Beyond a length of 600 it snaps back.
let private rod length load =
    uniaxial (bar length |> divided 10) (band 4.0) [
        madeOf (band 3.0) (within (x = (0.0, length / 10.0)))
        fix Ux left
        load
    ]

let private expectOnCohesiveLaw length (points: PathPoint array) =
    for point in points[1..] do
        let opening = point.Displacement - point.Force * length / 30000.0
        closeBy 1e-3 point.Force (max 0.0 (3.0 * (1.0 - opening / 0.06))) "force"

let private kinds (points: PathPoint array) = points |> Array.countBy _.Constraint |> Array.maxBy snd |> fst

/// A uniform bar of AT1, whose stress after the onset at 3 is 3 (ε₀/ε)³.
let private brittle =
    let material = elastic 30000.0 |> softening (at1 0.08) |> phaseField 100.0
    uniaxial (bar 1.0 |> divided 2) material [ fix Ux left; displace Ux 2e-4 right ]

let private expectOnAt1 tolerance (points: PathPoint array) =
    for point in points[1..] do
        near tolerance point.Force (3.0 * (1e-4 / point.Displacement) ** 3.0) "force"

let private changed (change: StepOutcome -> StepOutcome) = {
    new IStepMethod with
        member _.Role = Role.Growth
        member _.Try(shop, prediction) = change (DriftStep(0).Try(shop, prediction))
}

let private failing = changed (fun outcome -> StepOutcome(outcome.Kind, false, outcome.Iteration, Growth = 0.1))

[<Tests>]
let tests =
    testList "the rungs" [
        for effort in [ 0; 1; 4 ] do
            test $"a drifting step of effort {effort} follows a snap-back" {
                let problem = rod 1000.0 (displace Ux 0.2 right) |> stopAt (forceShare = 0.5)
                let points, reason, _ = alone (List.replicate 5 (DriftStep effort)) false problem
                Expect.equal (reason, kinds points) (StopReason.ForceShare, "history") "end"
                Expect.isLessThan (Array.last points).Displacement 0.081 "back from 0.1"
                expectOnCohesiveLaw 1000.0 points
            }

        test "Newton's method follows a phase field" {
            let points, reason, _ = alone [ NewtonStep() ] false brittle
            Expect.equal reason StopReason.LoadFactor "end"
            expectOnAt1 2e-3 points
        }

        test "jumps in pieces follow a phase field, and are marked" {
            let points, reason, warnings = alone [ PiecewiseJump false; PiecewiseJump true ] false brittle
            Expect.equal (reason, kinds points) (StopReason.LoadFactor, "rescue") "end"
            Expect.contains warnings "jumped" "warning"
            expectOnAt1 0.02 points
        }

        test "snaps follow a curve that falls gently" {
            let points, reason, warnings = alone [ ShortestSnap() ] false (rod 100.0 (displace Ux 0.02 right))
            Expect.equal (reason, kinds points, warnings) (StopReason.LoadFactor, "snap", []) "end"
            expectOnCohesiveLaw 100.0 points
        }

        test "a snap that would show on the curve is refused" {
            let points, reason, _ = alone [ ShortestSnap(); failing ] false (rod 1000.0 (displace Ux 0.2 right))
            Expect.equal reason StopReason.NoConvergence "end"
            near 1e-6 (Array.last points).Force 3.0 "at the peak"
        }

        test "a jump by a snap drops to the lower branch, and is marked" {
            let points, _, warnings = alone [ SnapJump 0 ] false (rod 1000.0 (displace Ux 0.2 right))
            near 0.01 points[1].Displacement 0.1 "where the peak was"
            closeBy 1e-3 points[1].Force 0.0 "force"
            Expect.contains warnings "jumped" "warning"
        }

        test "secant jumps follow a snap-back, and are marked" {
            let problem = rod 1000.0 (displace Ux 0.2 right) |> stopAt (forceShare = 0.5)
            let points, reason, warnings = alone [ SecantJump() ] false problem
            Expect.equal (reason, kinds points) (StopReason.ForceShare, "rescue") "end"
            Expect.contains warnings "jumped" "warning"
            expectOnCohesiveLaw 1000.0 points
        }

        test "Newton's method or a snap follows plastic flow" {
            let steel = elastic 200e3 |> yielding (200.0, 2e3)
            let problem = uniaxial (bar 1.0 |> divided 2) steel [ fix Ux left; displace Ux 0.011 right ]
            let points, _, _ = alone [ NewtonOrSnap() ] false problem
            near 1e-6 (Array.last points).Force (200.0 + 0.01 * 200e3 * 2e3 / 202e3) "force"
        }

        test "settling lets damage run at a constant load until it stops" {
            let capped = elastic 30000.0 |> softening (exponential (1e-4, 1.0, 1e4)) |> maxDamage 0.5
            let problem = uniaxial (bar 1.0 |> divided 1) capped [ fix Ux left; force Fx 4.0 right ]
            let points, _, _ = alone [ failing ] true problem
            Expect.equal points[1].Constraint "rescue" "its mark"
            near 1e-6 points[1].Force 3.0 "the load"
            near 1e-6 points[1].Displacement (3.0 / 15000.0) "at half the stiffness"
            let _, reason, _ = alone [ failing ] false problem
            Expect.equal reason StopReason.NoConvergence "without it"
        }

        test "a step that stays unstable is shortened, then kept, and the run warns" {
            let sizes = ResizeArray()

            let unstable (step: StepOutcome) =
                sizes.Add step.Growth
                StepOutcome(step.Kind, true, step.Iteration, Growth = step.Growth, Branch = Branch.Unstable)

            let points, reason, warnings = alone [ changed unstable ] false (rod 100.0 (displace Ux 0.02 right))
            Expect.isLessThan sizes[1] (0.5 * sizes[0]) "the second attempt"
            Expect.equal (reason, warnings) (StopReason.LoadFactor, [ "unstable_branch" ]) "end"
            expectOnCohesiveLaw 100.0 points
        }

        test "failures climb the whole ladder with ever shorter steps of growth, and then settle" {
            let limits = StepLimits 0.002

            let policy =
                StepPolicy(limits, Iteration(1e-6, 25), [| DriftStep 0; DriftStep 1; ShortestSnap(); SecantJump() |])

            let failed (control: StepControl) =
                let outcome = StepOutcome(StepKind.Growth, false, policy.Newton, Growth = control.Size)

                control
                    .Next(policy, FailureReport(outcome, Prediction([||], 1.0, control.Size, false, false)))
                    .ToTuple()

            let tried =
                List.scan (fun control _ -> fst (failed control)) (StepControl(StepMode.Growing, 0, 1.0)) [ 1..4 ]

            Expect.equal [ for control in tried[..3] -> control.Rung ] [ 0..3 ] "rungs"
            Expect.isLessThan tried[1].Size tried[0].Size "size"
            Expect.equal tried[4].Mode StepMode.Settling "the last resort"
            Expect.equal (snd (failed tried[4])) (Decision.Stop StopReason.NoConvergence) "the end"
        }
    ]
