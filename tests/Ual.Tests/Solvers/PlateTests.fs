module Ual.Tests.Solvers.PlateTests

open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Tests
open Ual.Tests.Specimens

let private authorsCase name (solver: SolverKind option) =
    AuthorsCase.Read(shared $"cases/{name}_parameters.txt", Option.toNullable solver).Definition

let private solveCase name solver = runOn 1 (authorsCase name (Some solver))
let private baseline name = readCurve (shared $"reference/baseline/{name}.csv")

/// The distance allowed from the reference, and the factorizations that the NumPy baseline takes.
let private plates = [
    "SSNT_Coarse_gradient", 0.005, 122
    "SSNT_Fine", 0.005, 124
    "SNS", 0.005, 222
    "SSNT_Coarse", 0.015, 269
    "SSNT_Fine_local", 0.015, 432
    "TNT", 0.015, 421
]

[<Tests>]
let tests =
    testList "the paper's plates" [
        for name, limit, factorizations in plates do
            test $"PC traces {name}" {
                if name = "SSNT_Fine" || name = "SNS" then
                    Long.onlyIfWanted ()

                expectWithin limit (baseline name) (solveCase name SolverKind.UalPc)
            }

            test $"auto traces {name} in fewer factorizations than the baseline" {
                let run = solveCase name SolverKind.Auto
                expectWithin limit (baseline name) run
                Expect.isLessThan run.Summary.EnergyError 0.03 "energy error"
                Expect.isLessThan run.Summary.Factorizations factorizations "factorizations"
                Expect.equal (warns "depends on the mesh" run) (limit > 0.01) "only local damage is warned of"
            }

        test "PNC traces TNT" { expectWithin 0.015 (baseline "TNT") (solveCase "TNT" SolverKind.UalPnc) }

        test "the direct tension test follows the authors' curve with its own solver" {
            let reference = readCurve (shared "reference/authors/Direct_tension_test.csv")
            expectWithin 0.01 reference (runOn 1 (authorsCase "Direct_tension_test" None))
        }

        test "auto traces the direct tension test" {
            let run = solveCase "Direct_tension_test" SolverKind.Auto
            expectWithin 0.005 (baseline "Direct_tension_test") run
            Expect.isLessThan run.Summary.EnergyError 0.03 "energy error"
        }

        test "on SNT plain UAL passes the point where Newton-Raphson stops, and says why it ends" {
            let newton = solveCase "SNT" SolverKind.Nr
            Expect.equal newton.Summary.Reason StopReason.NoConvergence "Newton-Raphson's end"

            for scheme in [ SolverKind.UalPc; SolverKind.UalPnc ] do
                let definition = authorsCase "SNT" (Some scheme)
                let ual = runOn 1 definition
                Expect.isGreaterThan ual.Last.Dissipation newton.Last.Dissipation $"{scheme} gets further"
                let reached = abs (displacementAt definition.Problem.Stages[0].Loads[0].Dofs[0] ual.Fields)
                Expect.equal ual.Summary.Complete (reached > 0.005 - 1e-12) "complete only at the full load"
                expectNoEnergyGained ual.Curve

                for before, after in Array.pairwise ual.Points do
                    Expect.isTrue
                        (after.LoadFactor > before.LoadFactor || after.Dissipation > before.Dissipation)
                        "no elastic unloading"
        }

        test "auto runs SNT's crack through the whole width in half the baseline's factorizations" {
            let definition = authorsCase "SNT" (Some SolverKind.Auto)
            let run = runOn 1 definition
            expectComplete run
            expectNoEnergyGained run.Curve
            expectLandedOn 0.005 definition.Problem.Stages[0].Loads[0] run
            near 0.03 run.Last.Force 1.49 "end force"
            near 0.03 run.Last.Dissipation 3.96e-3 "dissipation"
            Expect.isLessThan run.Summary.EnergyError 0.03 "energy error"
            Expect.isLessThanOrEqual run.Summary.Factorizations (2367 / 2) "factorizations"

            let cracked = [
                for element, damage in Array.indexed run.Fields.Damage do
                    if damage > 0.9 then
                        int ((centreOf definition.Problem.Mesh element)[0] / 5.0)
            ]

            Expect.containsAll cracked [ 1..23 ] "every strip of 5 mm beyond the notch is cracked"
        }
    ]
