module Ual.Tests.Solvers.BarTests

open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Materials
open Ual.Engine.Model
open Ual.Tests
open Ual.Tests.Specimens

let private gradientBars = [
    51, 0.5, 3, 2.05676
    51, 0.5, 5, 2.31569
    151, 0.5, 3, 2.01657
    151, 0.5, 5, 2.29284
    151, 0.1, 6, 0.73177
]

let private spherical scheme : Solver = UalSolver(scheme, MaxArcLength = 1e-4, Spherical = true)

/// Of equally weak elements, any number may keep softening. No solver here should take another branch unnoticed.
type private Branch =
    | AllWeakElements
    | Elements of int

/// The distance allowed from a reference, and the branch taken on the paper's local bars.
let private solvers = [
    "PC", pc, 0.002, AllWeakElements
    "PNC", pnc, 0.002, AllWeakElements
    "spherical PC", spherical UalScheme.Consistent, 0.002, AllWeakElements
    "spherical PNC", spherical UalScheme.NonConsistent, 0.002, AllWeakElements
    "FAL", fal, 0.002, AllWeakElements
    "auto", auto, 0.005, Elements 1
]

let private expectOnClosedForm limit exact (run: Run) =
    expectWithin limit exact run
    Expect.isLessThan (farthest (scaledBy exact run.Curve) (scaledBy exact exact)) 1e-5 "its points lie on it"

/// The stress, the nonlocal strain at the centre and the damaged width of the bar below, pulled by 0.05.
/// With d = 1 − κ₀/ε̄ the strain is σ ε̄/(E κ₀), so ε̄ − ε̄″ = ε is linear in each of three zones from the centre: ε̄ is
/// a cosine in the weak one, up to 5; hyperbolic in the rest that is damaged, up to b, where it is κ₀; and σ/E plus a
/// hyperbolic cosine beyond. Its slope is continuous, which gives σ for each b, and it integrates to the elongation.
let private peerlingsSolution =
    let young, onset = 20000.0, 1e-4
    let root (gap: float -> float) low high = MathNet.Numerics.RootFinding.Brent.FindRoot(gap, low, high, 1e-13, 200)

    // The mismatch of the slopes at 5, ε̄ at the centre, and the elongation.
    let profile (b: float) (stress: float) =
        let omega, rate = sqrt (stress / (0.9 * young * onset) - 1.0), sqrt (1.0 - stress / (young * onset))
        let fall, span = (onset - stress / young) * tanh (50.0 - b), rate * (b - 5.0)
        let value = onset * cosh span + fall / rate * sinh span
        let slope = onset * rate * sinh span + fall * cosh span
        let inside = value * tan (5.0 * omega) / omega + (slope - fall) / rate ** 2.0

        slope - value * omega * tan (5.0 * omega),
        value / cos (5.0 * omega),
        2.0 * (inside + fall + stress / young * (50.0 - b))

    let stressAt b = root (fun stress -> let gap, _, _ = profile b stress in gap) 1.801 1.95
    let b = root (fun b -> let _, _, elongation = profile b (stressAt b) in elongation - 0.05) 8.0 30.0
    let _, centre, _ = profile b (stressAt b)
    stressAt b, centre, 2.0 * b

let private peerlingsBar elements =
    bar elements 100.0 0.05 (fun element ->
        let weak = abs (float element + 0.5 - float elements / 2.0) < 0.05 * float elements

        Material(
            (if weak then 18e3 else 20e3),
            0.0,
            Softening = ExponentialLaw(1e-4, 0.0, 0.0),
            Gradient = Gradient 1.0
        ))

let private crackBandBar =
    bar 11 11.0 15.0 (fun element ->
        let strength = if element = 5 then 0.97 else 1.0
        Material(1.0, 0.0, Softening = CrackBandLaw(CohesiveCurve.Exponential, strength, 5.0 * strength)))

[<Tests>]
let tests =
    testList "bars" [
        for name, solver, limit, branch in solvers do
            for elements, phi, lc, peak in gradientBars do
                let specimen = paperBar elements phi (float lc)

                test $"{name} traces the gradient bar of {elements} elements, phi {phi}, lc {lc}" {
                    let run = solve solver specimen
                    expectWithin limit (referenceCurve $"bar-{elements}-phi{phi}-lc{lc}") run
                    near 1e-3 run.Summary.PeakForce peak "peak"
                    expectLandedOn 0.01 specimen.Loads.Head run
                }

                test $"{name} traces the authors' gradient bar of {elements} elements, phi {phi}, lc {lc}" {
                    let authors = shared $"reference/authors/bar_gradient_n{elements}_phi{phi}_lc{lc}_ual.csv"
                    expectWithin limit (readCurve authors) (solve solver specimen)
                }

            for phi in [ 0.75; 0.8; 0.85 ] do
                test $"{name} keeps the local bar with one weak element, phi {phi}, on its closed form" {
                    expectOnClosedForm limit (weakLinkCurve phi) (solve solver (weakLinkBar phi))
                }

            for elements, phi in List.allPairs [ 51; 101 ] [ 0.75; 0.8; 0.85 ] do
                test $"{name} keeps the local bar of {elements} elements, phi {phi}, on its closed form" {
                    let softening =
                        match branch with
                        | AllWeakElements -> (weakElements elements).Length
                        | Elements count -> count

                    let run = solve solver (paperBar elements phi 0.0)

                    Expect.hasLength
                        (run.Fields.Damage |> Array.filter (fun d -> d > 0.9))
                        softening
                        "softening elements"

                    expectOnClosedForm limit (localBarCurve elements phi softening) run
                }

        test "auto keeps all the weak elements softening, as the paper does, when it keeps the symmetry" {
            let run = runOn 1 (CaseDefinition(problemOf (paperBar 101 0.8 0.0), KeepsSymmetry = true))
            expectOnClosedForm 0.005 (localBarCurve 101 0.8 4) run
        }

        test "auto locates the local bar's onset, peak and both turning points" {
            let run = solve auto (weakLinkBar 0.75)
            let exact = weakLinkCurve 0.75 |> Array.map fst
            let turns = exact |> Array.windowed 3 |> Array.filter (fun w -> (w[1] - w[0]) * (w[2] - w[1]) < 0.0)
            near 1e-7 (eventsOf PathEventKind.Onset run |> List.exactlyOne).Force 2.25 "onset"
            near 1e-7 (eventsOf PathEventKind.Peak run |> List.exactlyOne).Force 2.25 "peak"

            for found, turn in List.zip (eventsOf PathEventKind.TurningPoint run) (List.ofArray turns) do
                near 5e-4 found.Displacement turn[1] "turning point"
        }

        for lc in [ 0.0; 3.0 ] do
            test $"Newton-Raphson agrees up to the snap-back and does not pass it unnoticed, lc {lc}" {
                let specimen = paperBar 51 0.75 lc
                let path, newton = solve pc specimen, solve (NewtonSolver()) specimen
                let turn = (eventsOf PathEventKind.TurningPoint path).Head.Displacement
                let before = newton.Curve |> Array.filter (fun (u, _) -> u <= turn)
                Expect.isGreaterThan (fst (Array.last before)) (turn - 1e-4) "gets within a step of it"

                Expect.isLessThan
                    (farthest (scaledBy path.Curve before) (scaledBy path.Curve path.Curve))
                    0.002
                    "distance"

                Expect.isTrue (not newton.Summary.Complete || warns "energy does not balance" newton) "stops or warns"
            }

            test $"tolerances from 1e-6 to 1e-12 give one curve, lc {lc}" {
                let under tolerance = solve (UalSolver(MaxArcLength = 1e-4, Tolerance = tolerance)) (paperBar 51 0.8 lc)

                for tolerance in [ 1e-6; 1e-8; 1e-10 ] do
                    expectWithin 1e-3 (under 1e-12).Curve (under tolerance)
            }

        test "neither the first load factor nor the strain tolerance changes the curve" {
            for first, strainTolerance in [ 0.1, 0.0; 0.01, 0.0; 1e-4, 1e-8 ] do
                let solver = UalSolver(MaxArcLength = 1e-4, FirstLoadFactor = first, StrainTolerance = strainTolerance)
                expectWithin 0.002 (localBarCurve 51 0.8 2) (solve solver (paperBar 51 0.8 0.0))
        }

        for name, solver in [ "PC", UalSolver(MaxArcLength = 1e-3) :> Solver; "auto", auto ] do
            test $"{name} meets Peerlings' analytic bar" {
                let run = solve solver (peerlingsBar 400)
                expectComplete run
                expectNoEnergyGained run.Curve
                let stress, centre, width = peerlingsSolution
                near 1e-4 run.Last.Force stress "stress"
                near 2e-3 (Array.max run.Fields.NonlocalStrain) centre "nonlocal strain at the centre"

                near
                    0.02
                    (0.25 * float (run.Fields.Damage |> Array.filter (fun d -> d > 0.0)).Length)
                    width
                    "damaged width"
            }

        let opening = Gauge("opening", Quantity.Displacement, [| Dof(6, 0); Dof(5, 0) |], [| 1.0; -1.0 |])

        for name, solver in [ "auto", auto; "opening control", MonitorSolver("opening", 0.02) ] do
            test $"{name} follows the crack-band bar through its snap-back" {
                let run = solve solver { crackBandBar with Monitors = [ opening ] }
                expectComplete run
                expectNoEnergyGained run.Curve
                Expect.hasLength (eventsOf PathEventKind.TurningPoint run) 2 "turning points"
                near 1e-12 run.Last.Displacement 15.0 "the end"

                for point in run.Points |> Array.filter (fun p -> p.MaxDamage > 0.0) do
                    near 1e-5 (11.0 * point.Force - 5.0 * log (point.Force / 0.97)) point.Displacement "displacement"
            }
    ]
