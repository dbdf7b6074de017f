namespace Ual

open System
open Ual.Engine.Continuation

/// Reads curves at chosen values of an axis.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Curve =
    /// The first index at which values that never fall reach a target, or their count.
    let private firstReaching (target: float) (rising: float array) : int =
        let mutable low, high = 0, rising.Length

        while low < high do
            let middle = (low + high) / 2
            if rising[middle] >= target then high <- middle else low <- middle + 1

        low

    /// Interpolates ys where xs first pass through each value of the axis, and gives NaN where they never do.
    let internal firstPassage (xs: float array) (ys: float array) (axis: float array) : float array =
        let farthest sign = (Array.scan (fun reach x -> max reach (sign * x)) -infinity xs)[1..]
        let forward, backward = farthest 1.0, farthest -1.0

        let at (x: float) =
            // A curve that lands on its target may miss it in the last digits.
            let slack = 1e-12 * abs x

            let i =
                if x >= xs[0] then
                    firstReaching (x - slack) forward
                else
                    firstReaching (-x - slack) backward

            if i = xs.Length then nan
            elif i = 0 then ys[0]
            else Double.Lerp(ys[i - 1], ys[i], min 1.0 ((x - xs[i - 1]) / (xs[i] - xs[i - 1])))

        axis |> Array.map (fun x -> if xs.Length = 0 then nan else at x)

    /// Column y where column x first reaches each value of the axis, and NaN where it never does.
    /// At a snap-back this jumps to the lower branch, as a test under control of x would.
    let resample (x: string) (y: string) (axis: float seq) (curve: Curve) : float array =
        firstPassage (curve.LastStage.Column x) (curve.LastStage.Column y) (Array.ofSeq axis)

    /// The largest distance from a point of either curve to the other, or between their ends, in units of the first's extent.
    let distance (reference: Curve) (curve: Curve) : float =
        let vectors (path: Curve) = path.Points |> Array.map (fun point -> CurveVector(point.Displacement, point.Force))
        CurveDistance.Between(vectors curve, vectors reference)

    /// The displacement and force at points evenly spaced along the curve, which keeps its snap-backs.
    /// Length is measured with both axes scaled to their largest values.
    let alongLength (count: int) (curve: Curve) : (float * float) array =
        let xs, ys = curve.LastStage.Displacement, curve.LastStage.Force
        let extent values = values |> Array.fold (fun largest value -> max largest (abs value)) Double.Epsilon
        let width, height = extent xs, extent ys
        let step i = Double.Hypot((xs[i] - xs[i - 1]) / width, (ys[i] - ys[i - 1]) / height)

        if xs.Length = 0 then
            [||]
        else
            let lengths = [| 1 .. xs.Length - 1 |] |> Array.scan (fun length i -> length + step i) 0.0
            let axis = Array.init count (fun i -> Array.last lengths * float i / float (max 1 (count - 1)))
            Array.zip (firstPassage lengths xs axis) (firstPassage lengths ys axis)
