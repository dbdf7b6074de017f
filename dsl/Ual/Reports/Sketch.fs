namespace Ual

open System
open System.Buffers.Binary
open System.Collections.Generic

/// A curve cut down for a screen: its bounding box, and its corners as 16-bit pairs within that box.
[<NoComparison; NoEquality>]
type internal Sketch = { Box: float list; Corners: byte array }

module internal Sketches =
    /// Finer than a pixel of a curve that fills the screen.
    let private tolerance = 2e-4

    /// Douglas and Peucker's simplification, largest deviation first, which keeps peaks and snap-backs.
    let private corners (limit: int) (xs: float array) (ys: float array) =
        let kept = SortedSet [ 0; xs.Length - 1 ]
        let spans = PriorityQueue<struct (int * int * int), float>()

        let examine (first: int) (last: int) =
            let dx, dy = xs[last] - xs[first], ys[last] - ys[first]
            let mutable farthest, largest = first, tolerance * tolerance

            for i in first + 1 .. last - 1 do
                let x, y = xs[i] - xs[first], ys[i] - ys[first]
                let along = Math.Clamp((x * dx + y * dy) / max (dx * dx + dy * dy) Double.Epsilon, 0.0, 1.0)
                let squared = pown (x - along * dx) 2 + pown (y - along * dy) 2

                if squared > largest then
                    farthest <- i
                    largest <- squared

            if farthest > first then
                spans.Enqueue(struct (first, farthest, last), -largest)

        examine 0 (xs.Length - 1)

        while spans.Count > 0 && kept.Count < limit do
            let struct (first, middle, last) = spans.Dequeue()
            kept.Add middle |> ignore
            examine first middle
            examine middle last

        Array.ofSeq kept

    /// The force-displacement curve in at most `limit` points.
    let ofCurve (limit: int) (curve: Curve) : Sketch =
        let points =
            curve.LastStage.Points |> Array.filter (fun point -> Double.IsFinite(point.Displacement + point.Force))

        let normalise (values: float array) =
            let low, high = Array.min values, Array.max values
            [ low; high ], values |> Array.map (fun value -> if high > low then (value - low) / (high - low) else 0.0)

        if points.Length = 0 then
            { Box = []; Corners = [||] }
        else
            let xRange, xs = normalise (points |> Array.map _.Displacement)
            let yRange, ys = normalise (points |> Array.map _.Force)
            let shares = corners limit xs ys |> Array.collect (fun i -> [| xs[i]; ys[i] |])
            let bytes = Array.zeroCreate (2 * shares.Length)

            for i in 0 .. shares.Length - 1 do
                BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(2 * i), uint16 (round (65535.0 * shares[i])))

            { Box = xRange @ yRange; Corners = bytes }
