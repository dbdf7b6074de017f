[<AutoOpen>]
module Ual.Tests.Solvers.Expectations

open Expecto
open Ual.Engine.Continuation
open Ual.Tests
open Ual.Tests.Specimens

let auto: Solver = AutoSolver()
let pc: Solver = UalSolver(UalScheme.Consistent, MaxArcLength = 1e-4)
let pnc: Solver = UalSolver(UalScheme.NonConsistent, MaxArcLength = 1e-4)
let fal: Solver = FalSolver(MaxArcLength = 1e-4)

let expectComplete (run: Run) =
    Expect.isTrue run.Summary.Complete run.Summary.Message

    for before, after in Array.pairwise run.Points do
        Expect.isGreaterThanOrEqual after.Dissipation before.Dissipation $"dissipation at increment {after.Increment}"

let expectWithin limit reference (run: Run) =
    expectComplete run
    Expect.isLessThanOrEqual (curveDistance run.Curve reference) limit "distance from the reference"

let eventsOf kind (run: Run) = [
    for found in run.Summary.Events do
        if found.Kind = kind then
            found.Point
]

let warns (phrase: string) (run: Run) = run.Summary.Warnings |> Seq.exists _.Contains(phrase)

/// The paper's local bar when `softening` of its weak elements keep softening.
let localBarCurve elements phi softening =
    let size, young = 100.0 / float elements, 3e4
    let weak, band = float (weakElements elements).Length * size, float softening * size
    let compliance = (100.0 - weak) / young + (weak - band) / (phi * young)

    let at strain =
        let force = phi * young * (0.3e-4 + 0.7 * strain * exp (-1e4 * (strain - 1e-4)))
        strain * band + force * compliance, force

    let points =
        Seq.initInfinite (fun i -> at (1e-4 * 1.002 ** float i))
        |> Seq.takeWhile (fun (u, _) -> u < 0.01)
        |> Array.ofSeq

    Array.append points [| 0.01, snd (Array.last points) |]
