module Ual.Tests.Sparse.ReuseTests

open System
open Expecto
open Ual.Engine.Sparse
open Ual.Tests.Sparse.Matrices

let private plate = lazy (layout (fun _ -> 3) (grid [ 48; 48 ] |> jittered 0.6))
let private solid = lazy (layout (fun _ -> 4) (grid [ 13; 13; 13 ]))

let private zone (layout: Layout) (inside: float -> float -> bool) =
    layout.Positions |> Array.chunkBySize layout.Dimension |> Array.map (fun point -> inside point[0] point[1])

let private band layout = zone layout (fun x y -> x > 10.0 && y < 4.0)

let private damaged layout (zone: bool[]) (share: float) (values: float[]) =
    values |> mapValues layout (fun i j a -> if zone[i] && zone[j] && i <> j then share * a else a)

let private outcome (lu: SparseLu) (layout: Layout) (values: float[]) =
    Expect.isTrue (lu.Factorize(ReadOnlySpan values)) "the matrix is regular"
    bits (solve lu (randomVector 1 layout.Pattern.Size)), lu.DeterminantSign

let private fresh (threads: int) late layout values =
    use workers = new Workers(threads)
    use lu = analyse workers late layout
    outcome lu layout values

[<Tests>]
let tests =
    testList "sparse.reuse" [
        for name, layout in [ "plate", plate; "solid", solid ] do
            test $"any number of threads gives the same bits: {name}" {
                let layout = layout.Value
                let values = indefinite 1 8.0 layout
                let expected = fresh 1 null layout values
                let x = fst expected |> Array.map BitConverter.Int64BitsToDouble
                Expect.isLessThan (backwardError layout values x (randomVector 1 x.Length)) 1e-10 "residual"

                for threads in [ 2; 3; 7 ] do
                    Expect.isTrue (fresh threads null layout values = expected) $"{threads} threads"
            }

        test "kept fronts give the bits of a fresh factorization, for a part of the work" {
            let layout = plate.Value
            let values = indefinite 2 20.0 layout

            for late in [ null; band layout ] do
                use workers = new Workers(2)
                use lu = analyse workers late layout
                outcome lu layout values |> ignore
                Expect.floatClose Accuracy.high lu.LastFlops lu.Flops "at first everything is computed"
                outcome lu layout values |> ignore
                Expect.equal lu.LastFlops 0.0 "the same matrix costs nothing"

                let steps = [
                    damaged layout (band layout) 0.5 values, 0.5
                    damaged layout (band layout) -40.0 values, 0.7
                    damaged layout (zone layout (fun x y -> abs (x - y) < 2.0)) 0.0 values, 1.0
                    values, 1.0
                ]

                for changed, share in steps do
                    Expect.isTrue (outcome lu layout changed = fresh 1 late layout changed) "same bits"
                    Expect.isLessThan lu.LastFlops (share * lu.Flops) "work"
        }

        test "a change to any single entry is noticed" {
            let layout = layout (fun node -> 1 + node % 3) (grid [ 24; 24 ])
            let values, random = indefinite 3 20.0 layout, Random 4
            use workers = new Workers(1)
            use lu = analyse workers null layout

            for _ in 1..100 do
                values[random.Next values.Length] <- 30.0 * random.NextDouble()
                Expect.isTrue (outcome lu layout values = fresh 1 null layout values) "same bits"
        }

        test "ordering the changing zone last saves work, and reordering equals starting anew" {
            let layout = plate.Value
            let late, values = band layout, indefinite 5 20.0 layout
            let changed = damaged layout late 0.5 values
            use workers = new Workers(1)
            use lu = analyse workers null layout

            let work zone =
                lu.Reorder zone
                outcome lu layout values |> ignore
                Expect.isTrue (outcome lu layout changed = fresh 1 zone layout changed) "same bits"
                lu.LastFlops

            let plain = work null
            Expect.isLessThan (work late) (0.5 * plain) "work with the zone last"
            Expect.equal (work null) plain "work in the plain order again"
        }

        test "a row on the zone's rim keeps its scale, and with it the early fronts" {
            let layout = plate.Value
            let late, values = band layout, indefinite 5 17.0 layout
            let softer = values |> mapValues layout (fun i j a -> if late[i] && i = j then 0.9 * a else a)
            use workers = new Workers(1)

            let work keepsScales =
                use lu = analyse workers null layout
                let scales = if keepsScales then lu.ScalesOfRim(late, values) else [||]
                lu.Reorder late
                lu.Prefer scales
                outcome lu layout values |> ignore
                use anew = analyse workers null layout
                anew.Reorder late
                anew.Prefer scales
                Expect.isTrue (outcome lu layout softer = outcome anew layout softer) "same bits"
                lu.LastFlops

            Expect.isLessThan (work true) (0.5 * work false) "work as the diagonal falls below 16"
        }

        test "two right-hand sides in one sweep give the bits of two sweeps" {
            let layout = plate.Value
            use workers = new Workers(2)
            use lu = analyse workers null layout

            for diagonal, method in [ 20.0, SolveMethod.Direct; 0.0, SolveMethod.Refined ] do
                outcome lu layout (indefinite 6 diagonal layout) |> ignore
                Expect.equal lu.Method method "method"
                let first, second = randomVector 2 layout.Pattern.Size, randomVector 3 layout.Pattern.Size
                let expected = bits (solve lu first), bits (solve lu second)
                lu.Solve(first.AsSpan(), second.AsSpan())
                Expect.isTrue ((bits first, bits second) = expected) "same bits"
        }

        test "after the first call, factorizing and solving allocate nothing" {
            let layout = plate.Value
            let matrices = [| indefinite 7 20.0 layout; indefinite 8 0.0 layout |]
            let first, second = randomVector 2 layout.Pattern.Size, randomVector 3 layout.Pattern.Size

            for threads in [ 1; 2 ] do
                use workers = new Workers(threads)
                use lu = analyse workers null layout

                let allocated () =
                    let before = GC.GetAllocatedBytesForCurrentThread()

                    for values in matrices do
                        lu.Factorize(ReadOnlySpan values) |> ignore
                        lu.Solve(first.AsSpan())
                        lu.Solve(first.AsSpan(), second.AsSpan())

                    GC.GetAllocatedBytesForCurrentThread() - before

                Expect.isGreaterThan (allocated ()) 0L "the first call takes the memory"
                Expect.equal (allocated ()) 0L $"bytes, {threads} threads"
        }
    ]
