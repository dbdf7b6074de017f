/// Each kernel, at every vector width that the machine has, against plain loops.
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

/// Random values that never move, with room for the kernels to read past them.
let private pinned (seed: int) (length: int) =
    let values = GC.AllocateArray<float>(length + DenseKernels.Overread, pinned = true)
    (randomVector seed values.Length).CopyTo(values, 0)
    values

let private start (values: 'T[]) : nativeptr<'T> =
    NativePtr.ofNativeInt (Runtime.InteropServices.Marshal.UnsafeAddrOfPinnedArrayElement(values, 0))

let private block (values: float[]) (stride: int) = Block(start values, nativeint stride)

let private inStrips rows columns row column =
    let first = row / panel * panel
    first * columns + column * min panel (rows - first) + row - first

/// Compares whole buffers, so that a stray write shows too.
let private expectSame (actual: float[]) (expected: float[]) (case: obj) =
    Expect.isLessThan (relativeError actual expected) 1e-14 (string case)

let private shapes = [
    for rows in [ 1; 2; 3; 5; 7; 8; 9; 12; 13; 16; 17; 23; 24; 25; 48; 61 ] do
        for columns in [ 1; 3; 4; 5; 8; 9; 24 ] -> rows, columns
]

let private update (kernels: DenseKernels) =
    for (rows, columns), (depth, unused) in List.allPairs shapes [ 1, 0; 7, 0; 7, 5; panel, 0; panel, 30 ] do
        let height = rows + unused
        let a, b, stride = pinned 1 (height * depth), pinned 2 (depth * columns), rows + 3
        let source, target = pinned 3 (rows * columns), pinned 4 (stride * columns)
        let expected = Array.copy target

        for i in 0 .. rows - 1 do
            for j in 0 .. columns - 1 do
                let products = Array.init depth (fun k -> a[inStrips height depth i k] * b[k + j * depth])
                expected[i + j * stride] <- source[i + j * rows] + Array.sum products

        kernels.Update(rows, height, columns, depth, start a, start b, block source rows, block target stride)
        GC.KeepAlive((a, b, source))
        expectSame target expected (rows, columns, depth)

let private updateDeeply (kernels: DenseKernels) =
    for (rows, columns), depth in List.allPairs shapes [ 25; DelayedUpdate.MostPivots ] do
        let gap, stride = depth + 9, rows + 3
        let a, b = pinned 1 (rows * depth), pinned 2 (gap * (columns + DenseKernels.OverreadColumns))
        let source, target = pinned 3 (rows * columns), pinned 4 (stride * columns)
        let expected = Array.copy target

        for i in 0 .. rows - 1 do
            for j in 0 .. columns - 1 do
                let products = Array.init depth (fun k -> a[inStrips rows depth i k] * b[k + j * gap])
                expected[i + j * stride] <- source[i + j * rows] + Array.sum products

        kernels.UpdateDeeply(rows, columns, depth, start a, block b gap, block source rows, block target stride)
        GC.KeepAlive((a, b, source))
        expectSame target expected (rows, columns, depth)

let private multiplyIntoStrips (kernels: DenseKernels) =
    for rows, columns in shapes do
        let stride = rows + 5
        let a, b, target = pinned 1 (stride * columns), pinned 2 (columns * columns), pinned 3 (rows * columns)
        let expected = Array.copy target

        for i in 0 .. rows - 1 do
            for j in 0 .. columns - 1 do
                let products = Array.init columns (fun k -> a[i + k * stride] * b[k + j * columns])
                expected[inStrips rows columns i j] <- Array.sum products

        kernels.MultiplyIntoStrips(rows, columns, block a stride, start b, start target)
        GC.KeepAlive((a, b))
        expectSame target expected (rows, columns)

let private multiplyVector (kernels: DenseKernels) =
    for (rows, columns), (second, adding) in List.allPairs shapes (List.allPairs [ 0; 70 ] [ false; true ]) do
        let a, x, source, target = pinned 1 (rows * columns), pinned 2 140, pinned 3 140, pinned 4 140
        let expected = Array.copy target

        for side in [ 0; second ] do
            for i in 0 .. rows - 1 do
                let products = Array.init columns (fun k -> a[inStrips rows columns i k] * x[side + k])
                expected[side + i] <- (if adding then source[side + i] else 0.0) + Array.sum products

        let addend = if adding then start source else NativePtr.nullPtr
        kernels.MultiplyVector(rows, columns, start a, start x, addend, start target, nativeint second)
        GC.KeepAlive((a, x, source))
        expectSame target expected (rows, columns, second, adding)

let private invert (kernels: DenseKernels) =
    for size in 1..panel do
        let source, target = pinned size (30 * size), pinned 1 (size * size)
        let matrix = Matrix<float>.Build.Dense(size, size, (fun i j -> source[i + 30 * j]))
        let inverse = matrix.Inverse()
        let expected = Array.append ((-inverse).ToColumnMajorArray()) target[size * size ..]
        let condition = (inverse.PointwiseAbs() * matrix.PointwiseAbs()).Trace()
        let outcome = kernels.Invert(size, block source 30, start target)
        GC.KeepAlive source
        Expect.isLessThan (relativeError target expected) (1e-14 * condition) $"inverse of size {size}"
        Expect.equal outcome.Sign (sign (matrix.Determinant())) "sign"
        Expect.floatClose Accuracy.medium outcome.Growth condition "condition"

let private copy (kernels: DenseKernels) =
    for rows, columns in shapes do
        let source, target = pinned 1 (70 * columns), pinned 2 (rows * columns)

        let expected =
            target |> Array.mapi (fun at old -> if at < rows * columns then source[at % rows + at / rows * 70] else old)

        kernels.Copy(rows, columns, block source 70, block target rows)
        GC.KeepAlive source
        expectSame target expected (rows, columns)

let private extendAdd (kernels: DenseKernels) =
    for share, first, skipped in [ 1.0, 0, 0; 0.9, 0, 0; 0.5, 3, 2; 0.2, 1, 0 ] do
        let random = Random 1
        let chosen = [| 0..59 |] |> Array.filter (fun _ -> random.NextDouble() < share)
        let size, places = chosen.Length, GC.AllocateArray<int>(chosen.Length, pinned = true)
        chosen.CopyTo(places, 0)
        let source, target = pinned 1 (size * size), pinned 2 3600
        let expected = Array.copy target

        for i in 0 .. size - 1 do
            for j in first .. size - skipped - 1 do
                let at = places[i] + 60 * places[j]
                expected[at] <- expected[at] + source[i + j * size]

        kernels.ExtendAdd(size, first, size - skipped, start source, start places, block target 60)
        GC.KeepAlive((source, places))
        expectSame target expected share

let private widths () : (int * DenseKernels) list = [
    128, DenseKernels<Lanes128>()
    if Avx2.IsSupported && Fma.IsSupported then
        256, DenseKernels<Lanes256>()
    if Avx512F.IsSupported then
        512, DenseKernels<Lanes512>()
]

[<Tests>]
let tests =
    testList "sparse.kernels" [
        for width, kernels in widths () do
            testList $"{width} bits" [
                testCase "update" (fun () -> update kernels)
                testCase "update deeply" (fun () -> updateDeeply kernels)
                testCase "multiply into strips" (fun () -> multiplyIntoStrips kernels)
                testCase "multiply a vector" (fun () -> multiplyVector kernels)
                testCase "invert" (fun () -> invert kernels)
                testCase "copy" (fun () -> copy kernels)
                testCase "extend and add" (fun () -> extendAdd kernels)
            ]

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
