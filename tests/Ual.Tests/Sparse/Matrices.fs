/// Sparse matrices with the patterns of finite element meshes, and dense arithmetic to judge their solutions by.
module internal Ual.Tests.Sparse.Matrices

open System
open MathNet.Numerics.LinearAlgebra
open Ual.Engine.Sparse

type Graph = { Points: float[][]; Cells: int[][] }

type Layout = { Pattern: SparsePattern; Positions: float[]; Dimension: int; Rows: int[] }

/// Lines, squares or cubes, by the number of nodes along each axis.
let grid (counts: int list) =
    let product (ranges: int list list) =
        List.foldBack
            (fun range tails -> [
                for i in range do
                    for tail in tails -> i :: tail
            ])
            ranges
            [ [] ]

    let number (index: int list) = List.fold2 (fun sum count i -> sum * count + i) 0 counts index

    let corners (origin: int list) = product [ for i in origin -> [ i; i + 1 ] ] |> List.map number |> Array.ofList

    {
        Points = [| for index in product [ for n in counts -> [ 0 .. n - 1 ] ] -> [| for i in index -> float i |] |]
        Cells = [| for origin in product [ for n in counts -> [ 0 .. n - 2 ] ] -> corners origin |]
    }

/// The same cells with every node moved by up to so many cell widths.
let jittered (amount: float) (graph: Graph) =
    let random = Random 1

    {
        graph with
            Points = graph.Points |> Array.map (Array.map (fun x -> x + amount * random.NextDouble()))
    }

let layout (unknownsAt: int -> int) (graph: Graph) =
    let firsts = Array.init graph.Points.Length unknownsAt |> Array.scan (+) 0
    let unknowns node = [| firsts[node] .. firsts[node + 1] - 1 |]
    let neighbours = Array.init graph.Points.Length (fun node -> Collections.Generic.SortedSet [ node ])

    for cell in graph.Cells do
        for node in cell do
            neighbours[node].UnionWith cell

    let nodes = Array.init graph.Points.Length (fun node -> Array.create (unknownsAt node) node) |> Array.concat
    let rows = nodes |> Array.map (fun node -> neighbours[node] |> Array.ofSeq |> Array.collect unknowns)

    {
        Pattern = SparsePattern(rows |> Array.map Array.length |> Array.scan (+) 0, Array.concat rows)
        Positions = nodes |> Array.collect (fun node -> graph.Points[node])
        Dimension = graph.Points[0].Length
        Rows = rows |> Array.mapi (fun row columns -> Array.create columns.Length row) |> Array.concat
    }

/// Changes each value, given its row and column.
let mapValues (layout: Layout) (change: int -> int -> float -> float) (values: float[]) =
    Array.map3 change layout.Rows layout.Pattern.Columns values

/// Unsymmetric values between -1 and 1, with a diagonal of the given size and of either sign.
let indefinite (seed: int) (diagonal: float) (layout: Layout) =
    let random = Random seed

    Array.zeroCreate layout.Rows.Length
    |> mapValues layout (fun row column _ ->
        let value = 2.0 * random.NextDouble() - 1.0
        if row = column then Math.CopySign(diagonal, value) else value)

/// Springs along every edge and to the ground. Without the latter, the body is free to move.
let springs (stiffness: int -> int -> float) (ground: int -> float) (layout: Layout) =
    Array.zeroCreate layout.Rows.Length
    |> mapValues layout (fun row column _ ->
        let { Pattern = pattern } = layout

        if row = column then
            pattern.Columns[pattern.RowStarts[row] .. pattern.RowStarts[row + 1] - 1]
            |> Array.sumBy (fun other -> if other = row then ground row else stiffness row other)
        else
            -stiffness row column)

let randomVector (seed: int) (size: int) =
    let random = Random seed
    Array.init size (fun _ -> 2.0 * random.NextDouble() - 1.0)

let dense (layout: Layout) (values: float[]) =
    let size = layout.Pattern.Size
    Matrix<float>.Build.DenseOfIndexed(size, size, Array.zip3 layout.Rows layout.Pattern.Columns values)

let multiply (layout: Layout) (values: float[]) (x: float[]) =
    let product = Array.zeroCreate x.Length

    for entry in 0 .. values.Length - 1 do
        let row = layout.Rows[entry]
        product[row] <- product[row] + values[entry] * x[layout.Pattern.Columns[entry]]

    product

let largest (values: float[]) = values |> Array.fold (fun most value -> Math.Max(most, abs value)) 0.0

let relativeError (actual: float[]) (expected: float[]) = largest (Array.map2 (-) actual expected) / largest expected

/// The largest residual of any equation, relative to that equation's terms.
let backwardError (layout: Layout) (values: float[]) (x: float[]) (rhs: float[]) =
    let terms = multiply layout (Array.map abs values) (Array.map abs x)

    Array.map3 (fun product b size -> (product - b) / (size + abs b)) (multiply layout values x) rhs terms
    |> largest

let analyse (workers: Workers) (late: bool[]) (layout: Layout) =
    new SparseLu(layout.Pattern, workers, layout.Positions, layout.Dimension, late)

let solve (lu: SparseLu) (rhs: float[]) =
    let x = Array.copy rhs
    lu.Solve(x.AsSpan())
    x

let bits (values: float[]) = Array.map BitConverter.DoubleToInt64Bits values
