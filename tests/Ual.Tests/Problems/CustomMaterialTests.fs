module Ual.Tests.Problems.CustomMaterialTests

open System
open Expecto
open Ual
open Ual.Engine.Materials
open Ual.Tests.Problems.Examples

[<ReflectedDefinition>]
let ramp (x: float) = max x 0.0

let opaque (x: float) = x * x

[<ReflectedDefinition>]
let rec endless (x: float) : float = 1.0 + endless x

let private evaluate (law: SofteningLaw) history = law.Evaluate(history, 1.0, 1.0).ToTuple()
let private mistakesOf law = (concrete |> softening law).Mistakes()

let private ownMazars (c: {| k0: float; a: float |}) =
    customLaw (c.k0, fun k -> 1.0 - c.k0 * (1.0 - c.a) / k - c.a * exp (-1e4 * (k - c.k0)))

let private allocatedBy (law: SofteningLaw) (strain: EquivalentStrain) =
    let mutable state = Tensor(1.0, 2.0, 3.0, 0.1, 0.2, 0.3)
    let mutable derivative = Tensor()
    let before = GC.GetAllocatedBytesForCurrentThread()
    let struct (_, _) = law.Evaluate(2e-4, 1.0, 1.0)
    strain.Evaluate(&state, 0.2, &derivative) |> ignore
    GC.GetAllocatedBytesForCurrentThread() - before

[<Tests>]
let laws =
    testList "users' laws" [
        test "a formula gives the built-in law's damage and slope" {
            for history in [ 1.1e-4; 3e-4; 1e-2 ] do
                let damage, slope = evaluate (ownMazars {| k0 = 1e-4; a = 0.7 |}) history
                let expectedDamage, expectedSlope = evaluate (mazars (1e-4, 0.7, 1e4)) history
                expectNear 1e-13 expectedDamage damage "damage"
                expectNear 1e-13 expectedSlope slope "slope"
        }

        test "captured values decide equality" {
            let first, second = ownMazars {| k0 = 1e-4; a = 0.7 |}, ownMazars {| k0 = 1e-4; a = 0.7 |}
            evaluate first 1.0 |> ignore
            Expect.equal (first, hash first) (second, hash second) "the same values"
            Expect.notEqual first (ownMazars {| k0 = 1e-4; a = Math.BitIncrement 0.7 |}) "the last digit"
        }

        test "every function has its value and slope" {
            let plain k =
                let half x = x / 2.0
                let a, b = sin k * cos k, tan k - atan k
                let c = if k > 0.3 && not (k >= 0.6) || k <> k then Math.Pow(k, k) else pown k 3
                (a + b + c + tanh k + abs (0.5 - k) + min k 0.4 + (log (1.0 + k) |> sqrt |> half) + ramp -k) / 10.0

            let law =
                customLaw (
                    0.01,
                    fun k ->
                        let half x = x / 2.0
                        let a, b = sin k * cos k, tan k - atan k
                        let c = if k > 0.3 && not (k >= 0.6) || k <> k then Math.Pow(k, k) else pown k 3

                        (a + b + c + tanh k + abs (0.5 - k) + min k 0.4 + (log (1.0 + k) |> sqrt |> half) + ramp -k)
                        / 10.0
                )

            for k in [ 0.1; 0.35; 0.55; 0.9 ] do
                expectNear 1e-14 (plain k) (fst (evaluate law k)) "value"
                expectNear 1e-7 ((plain (k + 1e-6) - plain (k - 1e-6)) / 2e-6) (snd (evaluate law k)) "slope"
        }

        test "evaluation allocates nothing" {
            let law, strain = ownMazars {| k0 = 1e-4; a = 0.7 |}, customStrain (fun e -> e.E1)
            allocatedBy law strain |> ignore
            Expect.equal (allocatedBy law strain) 0L "bytes, once compiled"
        }

        test "two rows of a table give linear softening" {
            let law = tableLaw [ 1.0, 0.0; 5.0, 1.0 ]
            Expect.isEmpty (mistakesOf law) "mistakes"
            Expect.equal law (tableLaw [ 1.0, 0.0; 5.0, 1.0 ]) "equality"
            Expect.equal (evaluate law 2.0) (1.25 * (1.0 - 1.0 / 2.0), 1.25 / 4.0) "on the way"
            Expect.equal (evaluate law 7.0) (1.0, 0.0) "beyond the end"
        }

        for words, law in
            [
                "heal", customLaw (1e-4, fun k -> (1.0 - 1e-4 / k) * exp (-100.0 * k))
                "between 0 and 1", customLaw (1e-4, fun k -> 1.25 * (1.0 - 1e-4 / k))
                "finite", customLaw (1e-4, fun k -> log (1e-5 - k))
                "no damage at the threshold", customLaw (1e-4, fun _ -> 0.5)
                "unknown function", FormulaLaw(1e-4, CallFormula("erf", [| VariableFormula "kappa" |]))
                "unknown variable", FormulaLaw(1e-4, VariableFormula "e1")
                "cannot heal", tableLaw [ 1.0, 0.0; 2.0, 0.6; 3.0, 0.5 ]
                "above the 2 before it", tableLaw [ 2.0, 0.0; 1.0, 0.6 ]
                "two rows or more", tableLaw []
            ] do
            test $"a law is refused with '{words}'" { mentions (mistakesOf law) words }

        test "what cannot be stored is refused by name" {
            let local x = x + 1.0
            mentions (refusal (fun () -> customLaw (1.0, fun k -> 1.0 - opaque k))) "'opaque'"
            mentions (refusal (fun () -> customLaw (1.0, fun k -> 1.0 - local k))) "'local'"
            mentions (refusal (fun () -> customLaw (1.0, fun k -> 1.0 - endless k))) "call itself"
        }

        test "any function may be applied to captured values" {
            let threshold = 1e-2
            let law = customLaw (1e-4, <@ fun k -> 1.0 - opaque threshold / k @>)
            expectNear 1e-12 0.5 (fst (evaluate law 2e-4)) "damage"
        }
    ]

[<Tests>]
let strains =
    let agree (own: EquivalentStrain) (builtIn: EquivalentStrain) =
        let random = Random 5
        Expect.isEmpty ((concrete |> drivenBy own).Mistakes()) "mistakes"

        for _ in 1..50 do
            let draw () = random.NextDouble() - 0.5
            let mutable strain = Tensor(draw (), draw (), draw (), draw (), draw (), draw ())
            let mutable actual, expected = Tensor(), Tensor()
            expectNear 1e-12 (builtIn.Evaluate(&strain, 0.2, &expected)) (own.Evaluate(&strain, 0.2, &actual)) "value"
            let distance = actual.Dot &actual - 2.0 * actual.Dot &expected + expected.Dot &expected
            Expect.isLessThan (abs distance) 1e-12 "derivative"

    testList "users' equivalent strains" [
        test "principal strains give Mazars' measure" {
            agree (customStrain (fun e -> sqrt (ramp e.E1 ** 2.0 + ramp e.E2 ** 2.0 + ramp e.E3 ** 2.0))) mazarsStrain
        }

        test "invariants give the modified von Mises measure" {
            let k = 10.0

            let own =
                customStrain (fun e ->
                    let volumetric = (k - 1.0) / (1.0 - 2.0 * e.Poisson) * e.I1
                    (volumetric + sqrt (volumetric ** 2.0 + 12.0 * k * e.J2 / (1.0 + e.Poisson) ** 2.0)) / (2.0 * k))

            agree own (modifiedVonMises k)
        }

        for words, strain in
            [
                "in proportion", customStrain (fun e -> tanh (1000.0 * e.E1))
                "not finite", customStrain (fun e -> sqrt e.E3)
                "never positive", customStrain (fun e -> -abs e.E1)
            ] do
            test $"a measure is refused with '{words}'" { mentions ((concrete |> drivenBy strain).Mistakes()) words }
    ]
