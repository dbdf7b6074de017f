module Ual.Tests.Sparse.LuTests

open System
open Expecto
open MathNet.Numerics.LinearAlgebra
open Ual.Engine.Sparse
open Ual.Tests.Sparse.Matrices

let private alone = new Workers(1)

let private factorized layout (values: float[]) =
    let lu = analyse alone null layout
    Expect.isTrue (lu.Factorize(ReadOnlySpan values)) "the matrix is regular"
    lu

/// The solution and the determinant's sign by MathNet's dense LU.
let private reference layout values (rhs: float[]) =
    let lu = (dense layout values).LU()
    let exchanges = lu.P.ToInversions() |> Array.indexed |> Array.filter (fun (row, other) -> row <> other)
    let negatives = lu.U.Diagonal().ToArray() |> Array.filter (fun pivot -> pivot < 0.0)
    lu.Solve(Vector<float>.Build.DenseOfArray rhs).ToArray(), pown -1 (exchanges.Length + negatives.Length)

let private expectAgreement (lu: SparseLu) layout values =
    let rhs = randomVector 7 layout.Pattern.Size
    let expected, sign = reference layout values rhs
    Expect.isLessThan (relativeError (solve lu rhs) expected) 1e-9 "solution"
    Expect.equal lu.DeterminantSign sign "sign of the determinant"

let private layouts () = [
    "one unknown", layout (fun _ -> 1) (grid [ 1 ])
    "bar", layout (fun _ -> 2) (grid [ 60 ])
    "plate", layout (fun _ -> 3) (grid [ 14; 11 ])
    "distorted plate, 1 to 4 unknowns a node", layout (fun node -> 1 + node % 4) (grid [ 13; 13 ] |> jittered 2.5)
    "solid", layout (fun _ -> 3) (grid [ 6; 5; 5 ])
    "coincident nodes", layout (fun _ -> 1) { grid [ 15; 15 ] with Points = Array.create 225 [| 0.0; 0.0 |] }
    "no positions", { layout (fun _ -> 2) (grid [ 12; 12 ]) with Positions = null; Dimension = 0 }
    "unconnected nodes", layout (fun _ -> 2) { grid [ 9; 9 ] with Cells = [||] }
    "rigid plate",
    let plate = grid [ 40; 6 ]
    layout (fun _ -> 1) { plate with Cells = Array.append plate.Cells [| for i in 1..39 -> [| 0; 6 * i |] |] }
]

let private plate = lazy (layout (fun _ -> 3) (grid [ 14; 11 ]))
let private membrane = lazy (layout (fun _ -> 1) (grid [ 22; 20 ]))

[<Tests>]
let tests =
    testList "sparse.lu" [
        for name, layout in layouts () do
            test $"agrees with a dense LU on indefinite matrices: {name}" {
                for seed, diagonal in [ 1, 20.0; 2, 3.0; 3, 0.5; 4, 1e-3 ] do
                    let values = indefinite seed diagonal layout
                    use lu = factorized layout values
                    Expect.notEqual lu.Method SolveMethod.Fallback "the fronts cope"
                    expectAgreement lu layout values
            }

        test "pivots within fronts where the diagonal is zero" {
            let values = indefinite 5 0.0 plate.Value
            use lu = factorized plate.Value values
            Expect.notEqual lu.Method SolveMethod.Fallback "the fronts cope"
            expectAgreement lu plate.Value values
        }

        test "rows scaled over 200 orders of magnitude and unknowns in other units change nothing" {
            let layout = plate.Value
            let rowScales = randomVector 1 layout.Pattern.Size |> Array.map (fun x -> 10.0 ** (100.0 * x))
            let values, rhs = indefinite 6 4.0 layout, randomVector 2 layout.Pattern.Size
            let expected, sign = reference layout values rhs

            for ratio in [ 1e-8; 1.0; 1e8 ] do
                let unit column = if column % 3 = 2 then ratio else 1.0
                use lu = factorized layout (values |> mapValues layout (fun i j a -> rowScales[i] * a * unit j))
                let actual = solve lu (Array.map2 (*) rowScales rhs) |> Array.mapi (fun j x -> x * unit j)
                Expect.notEqual lu.Method SolveMethod.Fallback "the fronts cope"
                Expect.isLessThan (relativeError actual expected) 1e-9 $"solution, units {ratio} apart"
                Expect.equal lu.DeterminantSign sign "sign of the determinant"
        }

        test "a piece held only through a crack with 1e-9 of the stiffness balances to rounding" {
            let layout = membrane.Value
            let cracked unknown = unknown / 20 = 10 || unknown / 20 = 11
            let stiffness i j = if cracked i || cracked j then 1e-9 else 1.0
            let values = springs stiffness (fun unknown -> if unknown < 20 then 1.0 else 0.0) layout
            let rhs = multiply layout values (randomVector 3 layout.Pattern.Size)
            use lu = factorized layout values
            Expect.notEqual lu.Method SolveMethod.Fallback "the fronts cope"
            Expect.isLessThan (backwardError layout values (solve lu rhs) rhs) 1e-12 "residual"
        }

        test "on either side of a limit point the sign is right and the residual is rounding" {
            let layout = membrane.Value

            // The ground stiffness is the lowest eigenvalue, with a uniform eigenvector.
            for ground in [ 1e-4; -1e-4; 1e-8; -1e-8; 1e-12; -1e-12 ] do
                let values = springs (fun _ _ -> 1.0) (fun _ -> ground) layout
                use lu = factorized layout values
                Expect.equal lu.DeterminantSign (sign ground) $"sign at {ground}"
                let uniform = solve lu (Array.create layout.Pattern.Size ground)
                let error = relativeError uniform (Array.create uniform.Length 1.0)
                Expect.isLessThan error (1e-14 / abs ground) $"eigenvector at {ground}"
                let rhs = multiply layout values (randomVector 3 layout.Pattern.Size)
                Expect.isLessThan (backwardError layout values (solve lu rhs) rhs) 1e-11 $"residual at {ground}"
        }

        test "falls back where the only pivots lie outside the front" {
            // Each equation holds just the next unknown, or the one before, so a front that splits a pair is singular.
            for pairs in [ 100; 101 ] do
                let layout = layout (fun _ -> 1) (grid [ 2 * pairs ])
                let values = indefinite 8 0.0 layout |> mapValues layout (fun i j a -> if i / 2 = j / 2 then a else 0.0)
                use lu = factorized layout values
                Expect.equal lu.Method SolveMethod.Fallback "method"
                expectAgreement lu layout values
        }

        test "tiny pivots are refined away, or fall back" {
            let layout = layout (fun _ -> 1) (grid [ 200 ])

            let methods = [
                for diagonal in [ 1e-6; 1e-10; 1e-18 ] do
                    let values =
                        indefinite 9 diagonal layout
                        |> mapValues layout (fun i j a ->
                            if i = j then a
                            elif i / 2 = j / 2 then 1.0
                            else 0.3 * a)

                    use lu = factorized layout values
                    expectAgreement lu layout values
                    lu.Method
            ]

            Expect.equal (methods.Head, List.last methods) (SolveMethod.Refined, SolveMethod.Fallback) "methods"
        }

        test "refuses what is singular or not finite, every time, and recovers" {
            let layout = plate.Value
            let values = indefinite 10 5.0 layout
            use lu = analyse alone null layout

            let spoilt = [
                "NaN", values |> Array.updateAt 100 nan
                "infinity", values |> Array.updateAt 2000 infinity
                "a zero row", values |> mapValues layout (fun i _ a -> if i = 40 then 0.0 else a)
                "a zero column", values |> mapValues layout (fun _ j a -> if j = 40 then 0.0 else a)
            ]

            for name, bad in spoilt do
                for _ in 1..2 do
                    Expect.isFalse (lu.Factorize(ReadOnlySpan bad)) name

                Expect.throwsT<InvalidOperationException> (fun () -> solve lu (randomVector 1 462) |> ignore) name
                Expect.isTrue (lu.Factorize(ReadOnlySpan values)) $"after {name}"
                expectAgreement lu layout values
        }

        test "a matrix without unknowns is regular" {
            use lu = new SparseLu(SparsePattern([| 0 |], [||]), alone, [||], 2)
            Expect.isTrue (lu.Factorize ReadOnlySpan.Empty) "factorized"
            Expect.equal (solve lu [||], lu.DeterminantSign) ([||], 1) "solution and sign"
        }
    ]
