[<AutoOpen>]
module Ual.Tests.Solvers.Expectations

open System.IO
open Expecto
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Engine.Model
open Ual.Tests
open Ual.Tests.Specimens

let auto: Solver = AutoSolver()
let pc: Solver = UalSolver(UalScheme.Consistent, MaxArcLength = 1e-4)
let pnc: Solver = UalSolver(UalScheme.NonConsistent, MaxArcLength = 1e-4)
let fal: Solver = FalSolver(MaxArcLength = 1e-4)

let expectComplete (run: Run) = Expect.isTrue run.Summary.Complete run.Summary.Message

/// No step gains energy, by W − U from the curve itself: the `dissipation` column is clamped and never falls.
/// It needs a curve whose force does all the work, and a material that unloads to the origin.
let expectNoEnergyGained (curve: (float * float) array) =
    let largestWork = curve |> Seq.map (fun (u, force) -> abs (u * force)) |> Seq.max

    for step, ((u0, f0), (u1, f1)) in Array.indexed (Array.pairwise curve) do
        // The solvers leave residuals of up to 1e-6.
        Expect.isGreaterThanOrEqual ((f0 * u1 - f1 * u0) / 2.0) (-1e-6 * largestWork) $"dissipation in step {step + 1}"

let expectWithin limit reference (run: Run) =
    expectComplete run
    expectNoEnergyGained run.Curve
    Expect.isLessThanOrEqual (curveDistance run.Curve reference) limit "distance from the reference"

/// A curve of the independent NumPy solver: see References/README.md.
let referenceCurve name = readCurve (Path.Combine(__SOURCE_DIRECTORY__, "References", $"{name}.csv"))

/// A displacement from the fields. The curve cannot show a miss, since its row of a landing repeats the target.
let displacementAt (dof: Dof) (fields: Fields) = fields.Displacement[3 * dof.Node + dof.Axis]

/// In the last state, each node of a load has moved by its share of the target.
let expectLandedOn target (load: Load) (run: Run) =
    for dof, value in Array.zip load.Dofs load.Values do
        near 1e-9 (displacementAt dof run.Fields) (target * value / load.Magnitude) $"displacement of node {dof.Node}"

let eventsOf kind (run: Run) = [
    for found in run.Summary.Events do
        if found.Kind = kind then
            found.Point
]

let warns (phrase: string) (run: Run) = run.Summary.Warnings |> Seq.exists _.Contains(phrase)

/// A local bar of the paper's material, weak over one length, of which `band` keeps softening.
let private softeningBarCurve phi weak band =
    let young = 3e4
    let compliance = (100.0 - weak) / young + (weak - band) / (phi * young)

    let at strain =
        let force = phi * young * (0.3e-4 + 0.7 * strain * exp (-1e4 * (strain - 1e-4)))
        strain * band + force * compliance, force

    let points =
        Seq.initInfinite (fun i -> at (1e-4 * 1.002 ** float i))
        |> Seq.takeWhile (fun (u, _) -> u < 0.01)
        |> Array.ofSeq

    Array.append points [| 0.01, snd (Array.last points) |]

/// The paper's local bar when `softening` of its weak elements keep softening.
let localBarCurve elements phi softening =
    let size = 100.0 / float elements
    softeningBarCurve phi (float (weakElements elements).Length * size) (float softening * size)

/// The paper's bar with its weak stretch as a single element, which leaves local damage only one branch.
let weakLinkBar phi = bar 25 100.0 0.01 (fun element -> mazarsConcrete (if element = 12 then phi * 3e4 else 3e4) 0.0)

let weakLinkCurve phi = softeningBarCurve phi 4.0 4.0
