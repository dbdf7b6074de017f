/// Each kernel, in both precisions and at every vector width that the machine has, against plain loops.
module Ual.Tests.Sparse.KernelTests

#nowarn "9" // The kernels take pointers.

open System
open System.Runtime.Intrinsics.X86
open Expecto
open FSharp.NativeInterop
open MathNet.Numerics.LinearAlgebra
open Ual.Engine.Sparse
open Ual.Tests.Sparse.Matrices

let private panel = DenseKernels.Panel

let private isSingle<'T> = sizeof<'T> = 4
let private rounding<'T> = if isSingle<'T> then 5e-6 else 1e-14
let private widened (values: 'T[]) = values |> Array.map (box >> Convert.ToDouble)

/// Random values that never move, with room for the kernels to read past them, and the same as doubles.
let private pinned<'T> (seed: int) (length: int) =
    let values = GC.AllocateArray<'T>(length + DenseKernels.Overread, pinned = true)

    randomVector seed values.Length
    |> Array.iteri (fun at value -> values[at] <- unbox (if isSingle<'T> then box (float32 value) else box value))

    values, widened values

let private start (values: 'T[]) : nativeptr<'T> =
    NativePtr.ofNativeInt (Runtime.InteropServices.Marshal.UnsafeAddrOfPinnedArrayElement(values, 0))

let private block (values: 'T[]) (stride: int) = Block<'T>(start values, nativeint stride)

let private inStrips<'T> rows columns row column =
    let strip = DenseKernels.StripRows<'T>()
    let first = row / strip * strip
    first * columns + column * min strip (rows - first) + row - first

/// Compares whole buffers, so that a stray write shows too.
let private expectSame (actual: 'T[]) (expected: float[]) (case: obj) =
    Expect.isLessThan (relativeError (widened actual) expected) rounding<'T> (string case)

let private shapes = [
    for rows in [ 1; 2; 3; 5; 6; 7; 8; 9; 12; 13; 16; 17; 23; 24; 25; 33; 48; 49; 61 ] do
        for columns in [ 1; 3; 4; 5; 8; 9; 24 ] -> rows, columns
]

let private update (kernels: DenseKernels<'T>) =
    for (rows, columns), (depth, unused) in List.allPairs shapes [ 1, 0; 7, 0; 7, 5; panel, 0; panel, 30 ] do
        let height, stride = rows + unused, rows + 3
        let (a, left), (b, right) = pinned<'T> 1 (height * depth), pinned<'T> 2 (depth * columns)
        let (source, addend), (target, expected) = pinned<'T> 3 (rows * columns), pinned<'T> 4 (stride * columns)

        for i in 0 .. rows - 1 do
            for j in 0 .. columns - 1 do
                let products = Array.init depth (fun k -> left[inStrips<'T> height depth i k] * right[k + j * depth])
                expected[i + j * stride] <- addend[i + j * rows] + Array.sum products

        kernels.Update(rows, height, columns, depth, start a, start b, block source rows, block target stride)
        GC.KeepAlive((a, b, source))
        expectSame target expected (rows, columns, depth)

let private updateDeeply (kernels: DenseKernels<'T>) =
    for (rows, columns), depth in List.allPairs shapes [ 25; DelayedUpdate<float>.MostPivots ] do
        let gap, stride = depth + 9, rows + 3
        let a, left = pinned<'T> 1 (rows * depth)
        let b, right = pinned<'T> 2 (gap * (columns + DenseKernels.OverreadColumns))
        let (source, addend), (target, expected) = pinned<'T> 3 (rows * columns), pinned<'T> 4 (stride * columns)

        for i in 0 .. rows - 1 do
            for j in 0 .. columns - 1 do
                let products = Array.init depth (fun k -> left[inStrips<'T> rows depth i k] * right[k + j * gap])
                expected[i + j * stride] <- addend[i + j * rows] + Array.sum products

        kernels.UpdateDeeply(rows, columns, depth, start a, block b gap, block source rows, block target stride)
        GC.KeepAlive((a, b, source))
        expectSame target expected (rows, columns, depth)

let private multiplyIntoStrips (kernels: DenseKernels<'T>) =
    for rows, columns in shapes do
        let stride = rows + 5
        let (a, left), (b, right) = pinned<'T> 1 (stride * columns), pinned<'T> 2 (columns * columns)
        let target, expected = pinned<'T> 3 (rows * columns)

        for i in 0 .. rows - 1 do
            for j in 0 .. columns - 1 do
                let products = Array.init columns (fun k -> left[i + k * stride] * right[k + j * columns])
                expected[inStrips<'T> rows columns i j] <- Array.sum products

        kernels.MultiplyIntoStrips(rows, columns, block a stride, start b, start target)
        GC.KeepAlive((a, b))
        expectSame target expected (rows, columns)

let private multiplyVector (kernels: DenseKernels<'T>) =
    for (rows, columns), (second, adding) in List.allPairs shapes (List.allPairs [ 0; 70 ] [ false; true ]) do
        let (a, matrix), (x, _) = pinned<'T> 1 (rows * columns), pinned<float> 2 140
        let (source, _), (target, expected) = pinned<float> 3 140, pinned<float> 4 140

        for side in [ 0; second ] do
            for i in 0 .. rows - 1 do
                let products = Array.init columns (fun k -> matrix[inStrips<'T> rows columns i k] * x[side + k])
                expected[side + i] <- (if adding then source[side + i] else 0.0) + Array.sum products

        let addend = if adding then start source else NativePtr.nullPtr
        kernels.MultiplyVector(rows, columns, start a, start x, addend, start target, nativeint second)
        GC.KeepAlive((a, x, source))
        expectSame target expected (rows, columns, second, adding)

let private invert (kernels: DenseKernels<'T>) =
    for size in 1..panel do
        let (source, entries), (target, before) = pinned<'T> size (30 * size), pinned<'T> 1 (size * size)
        let matrix = Matrix<float>.Build.Dense(size, size, (fun i j -> entries[i + 30 * j]))
        let inverse = matrix.Inverse()
        let expected = Array.append ((-inverse).ToColumnMajorArray()) before[size * size ..]
        let condition = (inverse.PointwiseAbs() * matrix.PointwiseAbs()).Trace()
        let outcome = kernels.Invert(size, block source 30, start target)
        let tolerance = if isSingle<'T> then 1e-7 else 1e-14 * condition
        GC.KeepAlive source
        Expect.isLessThan (relativeError (widened target) expected) tolerance $"inverse of size {size}"
        Expect.equal outcome.Sign (sign (matrix.Determinant())) "sign"
        Expect.floatClose Accuracy.medium outcome.Growth condition "condition"

let private copy (kernels: DenseKernels<'T>) =
    for rows, columns in shapes do
        let (source, values), (target, before) = pinned<'T> 1 (70 * columns), pinned<'T> 2 (rows * columns)

        let expected =
            before |> Array.mapi (fun at old -> if at < rows * columns then values[at % rows + at / rows * 70] else old)

        kernels.Copy(rows, columns, block source 70, block target rows)
        GC.KeepAlive source
        expectSame target expected (rows, columns)

let private extendAdd (kernels: DenseKernels<'T>) =
    for share, first, skipped in [ 1.0, 0, 0; 0.9, 0, 0; 0.5, 3, 2; 0.2, 1, 0 ] do
        let random = Random 1
        let chosen = [| 0..59 |] |> Array.filter (fun _ -> random.NextDouble() < share)
        let size, places = chosen.Length, GC.AllocateArray<int>(chosen.Length, pinned = true)
        chosen.CopyTo(places, 0)
        let (source, values), (target, expected) = pinned<'T> 1 (size * size), pinned<'T> 2 3600

        for i in 0 .. size - 1 do
            for j in first .. size - skipped - 1 do
                let at = places[i] + 60 * places[j]
                expected[at] <- expected[at] + values[i + j * size]

        kernels.ExtendAdd(size, first, size - skipped, start source, start places, block target 60)
        GC.KeepAlive((source, places))
        expectSame target expected share

let private widths () : (int * DenseKernels<'T>) list = [
    128, DenseKernels<'T, Lanes128<'T>, Lanes128<float>>()
    if Avx2.IsSupported && Fma.IsSupported then
        256, DenseKernels<'T, Lanes256<'T>, Lanes256<float>>()
    if Avx512F.IsSupported then
        512, DenseKernels<'T, Lanes512<'T>, Lanes512<float>>()
]

let private suites (precision: string) (all: (int * DenseKernels<'T>) list) = [
    for width, kernels in all do
        testList $"{width} bits of {precision}" [
            testCase "update" (fun () -> update kernels)
            testCase "update deeply" (fun () -> updateDeeply kernels)
            testCase "multiply into strips" (fun () -> multiplyIntoStrips kernels)
            testCase "multiply a vector" (fun () -> multiplyVector kernels)
            testCase "invert" (fun () -> invert kernels)
            testCase "copy" (fun () -> copy kernels)
            testCase "extend and add" (fun () -> extendAdd kernels)
        ]
]

[<Tests>]
let tests =
    testList "sparse.kernels" [
        yield! suites "doubles" (widths (): (int * DenseKernels<float>) list)
        yield! suites "singles" (widths (): (int * DenseKernels<float32>) list)

        test "a team's sums on long vectors are right, and do not depend on its size" {
            let length = 3 * SharedVectors.Piece + 5
            let x, y = randomVector 1 length, randomVector 2 length

            let by threads =
                use workers = new Workers(threads)
                let vectors, sum, copy = SharedVectors workers, Array.zeroCreate length, Array.zeroCreate length
                vectors.Combine(ReadOnlySpan x, 0.3, ReadOnlySpan y, Span sum)
                vectors.Copy(ReadOnlySpan x, Span copy)
                Expect.isTrue (sum = Array.map2 (fun x y -> x + 0.3 * y) x y && copy = x) "sum and copy"
                vectors.Dot(ReadOnlySpan x, ReadOnlySpan y)

            Expect.isLessThan (abs (by 1 - Array.sum (Array.map2 (*) x y))) 1e-10 "dot product"
            Expect.equal (by 3) (by 1) "three threads"
        }

        test "a clone has its own copy of the values, in small pages or huge ones" {
            use workers = new Workers(3)

            for length in [ 0; 7; 3 * HugePages.Size / sizeof<float> + 5 ] do
                let x = randomVector 1 length
                let clone = SharedVectors(workers).Clone(ReadOnlySpan x)
                Array.Clear x
                Expect.isTrue (clone = randomVector 1 length) $"{length} values"
        }

        test "dot product and scaled addition" {
            for length in 0..40 do
                let x, y = randomVector 1 length, randomVector 2 length
                let dot = VectorMath.Dot(ReadOnlySpan x, ReadOnlySpan y)
                Expect.isLessThan (abs (dot - Array.sum (Array.map2 (*) x y))) 1e-14 "dot product"
                let expected = Array.map2 (fun x y -> y + 0.3 * x) x y
                VectorMath.AddScaled(y.AsSpan(), 0.3, ReadOnlySpan x)
                Expect.isLessThan (largest (Array.map2 (-) y expected)) 1e-15 "sum"
        }
    ]
