/// Factors in single precision: what they get right, and that they say when they do not.
module Ual.Tests.Sparse.SinglesTests

open System
open Expecto
open Ual.Engine.Sparse
open Ual.Tests.Sparse.Matrices

let private plate = lazy (layout (fun _ -> 3) (grid [ 40; 40 ] |> jittered 0.6))
let private solid = lazy (layout (fun _ -> 4) (grid [ 13; 13; 13 ]))

let private grounded (ground: float) (layout: Layout) =
    springs (fun i j -> 1.0 + 0.1 * float ((i + j) % 7)) (fun _ -> ground) layout

let private factorize (lu: SparseLu) (values: float[]) =
    Expect.isTrue (lu.Factorize(ReadOnlySpan values, inSingles = true)) "the matrix is regular"
    Expect.equal lu.Method SolveMethod.Singles "method"

[<Tests>]
let tests =
    testList "sparse.singles" [
        for name, layout in [ "plate", plate; "solid", solid ] do
            test $"a solution has five digits, and a correction doubles them: {name}" {
                let layout = layout.Value
                let values = grounded 5.0 layout
                let x, y = randomVector 1 layout.Pattern.Size, randomVector 2 layout.Pattern.Size
                let first, second = multiply layout values x, multiply layout values y
                use workers = new Workers(2)
                use lu = analyse workers null layout
                factorize lu values
                let error = relativeError (solve lu first) x
                Expect.isTrue (1e-10 < error && error < 1e-5) $"an error of {error}"
                Expect.isTrue (lu.TrySolve(Span first, Span second, checksSingles = true)) "accepted"
                Expect.isLessThan (max (relativeError first x) (relativeError second y)) 1e-10 "corrected"
            }

            test $"threads, kept fronts and earlier doubles leave the bits alone: {name}" {
                let layout = layout.Value
                let values, rhs = grounded 5.0 layout, randomVector 1 layout.Pattern.Size
                let changed = values |> mapValues layout (fun i j a -> if i < 50 && j < 50 then 0.7 * a else a)

                let after (earlier: (float[] * bool) list) threads =
                    use workers = new Workers(threads)
                    use lu = analyse workers null layout

                    for matrix, inSingles in earlier do
                        lu.Factorize(ReadOnlySpan matrix, inSingles) |> ignore

                    factorize lu changed
                    bits (solve lu rhs)

                Expect.isTrue (after [ values, true ] 3 = after [] 1) "after singles"
                Expect.isTrue (after [ values, true; changed, false ] 2 = after [] 1) "after doubles"
            }

        test "the negative pivots count the negative eigenvalues" {
            let layout = layout (fun _ -> 2) (grid [ 12; 12 ])
            let values = grounded -3.0 layout

            let eigenvalues =
                (dense layout values).Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Symmetric).EigenValues

            use workers = new Workers(1)
            use lu = new SparseLu(layout.Pattern, workers, layout.Positions, 2, IsNearlySymmetric = true)
            factorize lu values
            Expect.isGreaterThan lu.NegativePivots 1 "an indefinite matrix"

            Expect.equal
                lu.NegativePivots
                (eigenvalues |> Seq.filter (fun value -> value.Real < 0.0) |> Seq.length)
                "count"
        }

        test "a body that is all but free is never solved wrongly, and its sides are left for doubles" {
            let layout = plate.Value
            let ones = Array.create layout.Pattern.Size 1.0
            use workers = new Workers(1)
            use lu = analyse workers null layout

            let verdicts = [
                for power in 0..11 do
                    let ground = 10.0 ** -(float power)
                    let values = grounded ground layout
                    let first, second = Array.copy ones, Array.copy ones

                    let isAccepted =
                        lu.Factorize(ReadOnlySpan values, inSingles = true)
                        && lu.TrySolve(Span first, Span second, checksSingles = true)

                    // A uniform load stretches only the springs to the ground.
                    let expected = if isAccepted then Array.map (fun load -> load / ground) ones else ones
                    Expect.isLessThan (relativeError first expected) 2e-3 $"on springs of {ground}"
                    isAccepted
            ]

            Expect.isTrue (verdicts[3] && not verdicts[9]) $"%A{verdicts}"
        }
    ]
