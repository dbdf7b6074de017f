namespace Ual

open System
open System.Buffers.Binary
open System.Collections.Generic

/// A path cut down for a screen: the least and the largest value of each column, and at each corner every column's
/// place between those, in 16 bits.
[<NoComparison; NoEquality>]
type internal Sketch = { Columns: string list; Box: float list; Corners: byte array }

module internal Sketches =
    /// Finer than a pixel of a curve that fills the screen.
    let private tolerance = 2e-4

    let private fewestCorners, mostMonitors = 8, 10

    /// Douglas and Peucker's simplification, largest deviation first, which keeps peaks and snap-backs.
    let private corners (limit: int) (columns: float array array) : int array =
        let kept = SortedSet [ 0; columns[0].Length - 1 ]
        let spans = PriorityQueue<struct (int * int * int), float>()

        let examine (first: int) (last: int) =
            let chord = columns |> Array.sumBy (fun values -> pown (values[last] - values[first]) 2)
            let mutable farthest, largest = first, tolerance * tolerance

            for i in first + 1 .. last - 1 do
                let mutable dot, squared = 0.0, 0.0

                for values in columns do
                    dot <- dot + (values[i] - values[first]) * (values[last] - values[first])

                let along = Math.Clamp(dot / max chord Double.Epsilon, 0.0, 1.0)

                for values in columns do
                    squared <- squared + pown (values[i] - Double.Lerp(values[first], values[last], along)) 2

                if squared > largest then
                    farthest <- i
                    largest <- squared

            if farthest > first then
                spans.Enqueue(struct (first, farthest, last), -largest)

        examine 0 (columns[0].Length - 1)

        while spans.Count > 0 && kept.Count < limit do
            let struct (first, middle, last) = spans.Dequeue()
            kept.Add middle |> ignore
            examine first middle
            examine middle last

        Array.ofSeq kept

    /// The last stage of a path, in about so many values.
    let ofCurve (values: int) (curve: Curve) : Sketch =
        let names =
            [ "displacement"; "force"; "load_factor"; "dissipation" ] @ List.truncate mostMonitors curve.Monitors

        let columns = [| for name in names -> curve.LastStage.Column name |]
        let isFinite (row: int) = columns |> Array.forall (fun column -> Double.IsFinite column[row])

        match Array.init columns[0].Length id |> Array.filter isFinite with
        | [||] -> { Columns = []; Box = []; Corners = [||] }
        | rows ->
            let normalise (column: float array) =
                let finite = rows |> Array.map (Array.get column)
                let low, high = Array.min finite, Array.max finite

                [ low; high ],
                finite |> Array.map (fun value -> if high > low then (value - low) / (high - low) else 0.0)

            let ranges, shares = columns |> Array.map normalise |> Array.unzip

            let kept =
                corners (max fewestCorners (values / columns.Length)) shares
                |> Array.collect (fun row -> shares |> Array.map (Array.item row))

            let bytes = Array.zeroCreate (2 * kept.Length)

            for i in 0 .. kept.Length - 1 do
                BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(2 * i), uint16 (round (65535.0 * kept[i])))

            { Columns = names; Box = List.concat ranges; Corners = bytes }
