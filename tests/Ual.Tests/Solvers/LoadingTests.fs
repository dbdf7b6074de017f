module Ual.Tests.Solvers.LoadingTests

open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Materials
open Ual.Engine.Model
open Ual.Tests
open Ual.Tests.Specimens

let private localBar = weakLinkBar 0.75
let private exact = weakLinkCurve 0.75
let private pulledBy force = Load.Force("pull", [| 25 |], 0, force)

let private held (load: Load) = Load(load.Name, load.Quantity, load.Dofs, load.Values, load.Magnitude, IsHeld = true)

let private monitors = [
    Gauge("opening", Quantity.Displacement, [| Dof(13, 0); Dof(12, 0) |], [| 1.0; -1.0 |])
    Gauge("reaction", Quantity.Force, [| Dof(0, 0) |], [| 1.0 |])
]

let private stoppedBy solver stop reason =
    let run = solve solver { localBar with Stop = stop; Monitors = monitors }
    Expect.equal run.Summary.Reason reason "reason"
    run

/// The displacement of the pulled end in each state, from the fields.
let private endDisplacements solver (specimen: Specimen) =
    use simulation = new Simulation(caseOf solver specimen)
    let pulled = specimen.Loads.Head.Dofs[0]
    [| for state in simulation.Run() -> displacementAt pulled (state.Fields()) |]

let private loadHistory solver lc =
    let specimen = if lc = 0.0 then weakLinkBar 0.1 else paperBar 51 0.1 lc
    let cycled = { specimen with LoadHistory = [ 0.5; 0.0; -0.05; 1.0 ] }
    let run, ends = solve solver cycled, endDisplacements solver cycled
    expectComplete run
    expectNoEnergyGained run.Curve

    for factor in cycled.LoadHistory do
        let landing = run.Points |> Array.findIndexBack (fun p -> p.LoadFactor = factor)
        Expect.isLessThan (abs (ends[landing] - 0.01 * factor)) 1e-11 $"lands on the load factor {factor}"

    let turn = run.Points |> Array.findIndex (fun p -> p.LoadFactor = 0.5)
    let top, back = run.Points[turn], run.Points[turn + 1 ..]

    for point in back |> Array.takeWhile (fun p -> p.LoadFactor < 0.499) do
        near 1e-5 (top.Force + point.Force) (top.Force + top.Force / top.Displacement * point.Displacement) "the secant"

        Expect.equal
            (point.MaxDamage, point.Dissipation)
            (top.MaxDamage, top.Dissipation)
            "damage neither heals nor grows"

    near 2e-3 run.Last.Force (solve solver specimen).Last.Force "reloading rejoins the monotonic path"

[<Tests>]
let tests =
    testList "loads and stops" [
        for name, solver in [ "auto", auto; "PC", pc; "PNC", pnc; "FAL", fal ] do
            test $"{name} follows the snap-back under a force" {
                let stop = StopConditions(Displacement = 0.01)
                expectWithin 0.005 exact (solve solver { localBar with Loads = [ pulledBy 5.0 ]; Stop = stop })
            }

            test $"{name} applies a fixed load first and then holds it" {
                let stop = StopConditions(Displacement = 0.01)
                let run = solve solver { localBar with Loads = [ pulledBy 5.0; held (pulledBy 0.5) ]; Stop = stop }
                let scaled = run.Curve |> Array.skipWhile (fun (_, force) -> force = 0.0)
                let whole = [| for u, force in scaled -> u, force + 0.5 |]
                expectComplete run
                expectNoEnergyGained whole
                Expect.isLessThan (curveDistance whole exact) 0.005 "distance"
            }

            test $"{name} lands on a displacement, an opening and a reaction" {
                let pulled = stoppedBy solver (StopConditions(Displacement = 0.009)) StopReason.Displacement
                expectLandedOn 0.009 localBar.Loads.Head pulled

                let displacementsAt monitor value =
                    let stop = StopConditions(Monitors = [| MonitorTarget(monitor, value) |])
                    let run = stoppedBy solver stop StopReason.Monitor
                    Array.init 26 (fun node -> displacementAt (Dof(node, 0)) run.Fields)

                let opened, loaded = displacementsAt "opening" 0.002, displacementsAt "reaction" -1.5
                near 1e-6 (opened[13] - opened[12]) 0.002 "opening"
                near 1e-6 (3e4 * loaded[1] / 4.0) 1.5 "force in the first element, which stays elastic"
            }

        for name, solver in [ "auto", auto; "PC", pc; "NR", NewtonSolver() ] do
            for lc in [ 0.0; 6.0 ] do
                test $"{name} unloads and reloads along the secant, lc {lc}" { loadHistory solver lc }

        for name, solver in [ "auto", auto; "PC", pc; "FAL", fal ] do
            test $"{name} lands on a share of the peak" {
                let run = stoppedBy solver (StopConditions(ForceShare = 0.5)) StopReason.ForceShare
                let inFirstElement = 3e4 * displacementAt (Dof(1, 0)) run.Fields / 4.0
                near 1e-5 inFirstElement (run.Summary.PeakForce / 2.0) "force"
            }

        test "limits on steps and time leave an incomplete, partial curve" {
            for limits, reason in
                [ RunLimits(Increments = 5), StopReason.StepLimit; RunLimits(Seconds = 1e-9), StopReason.TimeLimit ] do
                let run = solve auto { localBar with Limits = limits }
                Expect.equal (run.Summary.Reason, run.Summary.Complete) (reason, false) "incomplete"

                if reason = StopReason.StepLimit then
                    Expect.equal run.Points.Length 6 "five steps"
        }

        test "a force beyond the strength ends when the bar has broken" {
            for law in [ MazarsLaw(1e-4, 0.7, 1e4) :> SofteningLaw; ExponentialLaw(1e-4, 1.0, 1e3) ] do
                let weakened =
                    bar 25 100.0 0.0 (fun element -> Material((if element = 9 then 2e4 else 3e4), 0.2, Softening = law))

                let run = solve auto { weakened with Loads = [ pulledBy 5.0 ] }
                Expect.equal run.Summary.Reason StopReason.Broken "reason"
                near 1e-6 run.Summary.PeakForce 2.0 "peak"
        }

        test "a single element, with nothing left to solve for, follows its law" {
            for solver in [ auto; pc; NewtonSolver() ] do
                let run = solve solver (bar 1 1.0 3e-4 (fun _ -> mazarsConcrete 3e4 0.0))
                expectComplete run
                near 1e-9 run.Last.Force (0.9 + 6.3 * exp -2.0) "force"
        }

        for name, load in [ "displacement", localBar.Loads.Head; "force", pulledBy 5.0 ] do
            test $"a law without softening, whose tangent is singular, flows at its strength under a {name}" {
                let plastic young = Material(young, 0.2, Softening = ExponentialLaw(1e-4, 0.0, 0.0))
                let weakened = bar 25 100.0 0.0 (fun element -> plastic (if element / 2 = 9 then 2e4 else 3e4))
                let run = solve auto { weakened with Loads = [ load ]; Stop = StopConditions(Displacement = 0.009) }
                expectComplete run
                expectLandedOn 0.009 load run
                near 1e-6 run.Last.Force 2.0 "force"
                Expect.isFalse (warns "jumped" run) "no jumps"
            }

        test "a fixed load that already damages hands over to the scaled one" {
            let plate = notchedPlate 20 100.0 1e-4 (mazarsConcrete 300.0 8.0)
            let top = plate.Loads.Head.Dofs
            let pull total = Load.Force("pull", [| top[0].Node |], 1, total)

            let under loads =
                solve auto {
                    plate with
                        Ties = [ Tie("grip", top) ]
                        Loads = loads
                        Stop = StopConditions(Displacement = 0.01)
                }

            let whole, split = under [ pull 10.0 ], under [ pull 10.0; held (pull 2.0) ]
            expectComplete split

            Expect.isGreaterThan
                (split.Points |> Array.findBack (fun p -> p.LoadFactor = 0.0)).MaxDamage
                0.0
                "damage under the fixed load"

            near 1e-3 (split.Summary.PeakForce + 2.0) whole.Summary.PeakForce "peak"
            near 2e-3 (split.Last.Force + 2.0) whole.Last.Force "force at the end"
        }

        test "a fixed load that the specimen cannot carry is not reported as complete" {
            let run = solve auto { localBar with Loads = [ pulledBy 1.0; held (pulledBy 5.0) ] }
            Expect.equal (run.Summary.Reason, run.Summary.Complete) (StopReason.Overloaded, false) "reason"
        }
    ]
