namespace Ual

open System
open MathNet.Numerics.Statistics
open Ual.Engine
open Ual.Engine.Continuation

/// Quantiles of many curves on a common axis.
type Band = {
    /// The common axis.
    Axis: float array
    /// Each probability with its quantile along the axis; NaN where no curve reaches.
    Quantiles: (float * float array) list
    /// How many curves reach each point of the axis, or have broken before it. The quantiles there are of these alone.
    Reached: int array
    /// The number of cases, whatever their status.
    Cases: int
    /// How many of them stopped early, failed or are unfinished.
    Incomplete: int
}

/// Makes quantile bands. A broken specimen goes on carrying nothing, and any other curve counts as far as it goes.
[<RequireQualifiedAccess>]
module Band =
    [<Literal>]
    let private Intervals = 200

    /// A specimen that was stopped at this share of its peak force or less counts as broken too.
    [<Literal>]
    let private Spent = 0.05

    /// What a column stays at once the specimen has broken, and NaN if it has not or that is not known.
    let private afterBreaking (y: string) (case: CaseResult<'Case>) (curve: Curve) : float =
        let isSpent (values: float array) = abs (Array.last values) <= Spent * (values |> Array.map abs |> Array.max)

        match case.Summary |> Option.map _.Reason with
        | Some(StopReason.Broken | StopReason.ForceShare) when curve.Points.Length > 0 && isSpent curve.Force ->
            if List.contains (y.ToLowerInvariant()) [ "dissipation"; "max_damage" ] then
                Array.last (curve.Column y)
            elif isSpent (curve.Column y) then
                0.0
            else
                nan
        | _ -> nan

    let private resample (x: string) (y: string) (axis: float array) (case: CaseResult<'Case>) : float array =
        let curve = case.Curve.LastStage

        let after, sense =
            afterBreaking y case curve,
            curve.Column x |> Array.fold (fun far value -> if abs value > abs far then value else far) 0.0

        Curve.resample x y axis curve
        |> Array.mapi (fun i value -> if Double.IsNaN value && axis[i] * sense > 0.0 then after else value)

    /// Quantiles of column y, such as [ 0.05; 0.5; 0.95 ], where column x first reaches each value of the axis.
    let along (axis: float seq) (x: string) (y: string) (probabilities: float list) (results: Results<'Case>) : Band =
        InputException.ThrowIfAny [
            for p in probabilities do
                if not (p >= 0.0 && p <= 1.0) then
                    $"A quantile's probability must be between 0 and 1, but is {Cell.Number p}."
        ]

        let axis = Array.ofSeq axis
        let curves = [| for case in results.Cases -> resample x y axis case |]

        let sorted =
            Array.init axis.Length (fun i ->
                curves |> Array.map (Array.item i) |> Array.filter Double.IsFinite |> Array.sort)

        // R7 is the definition that NumPy and pandas use.
        let quantile p values = SortedArrayStatistics.QuantileCustom((values: float array), p, QuantileDefinition.R7)

        {
            Axis = axis
            Quantiles = [ for p in probabilities -> p, Array.map (quantile p) sorted ]
            Reached = Array.map Array.length sorted
            Cases = curves.Length
            Incomplete = results.Cases |> List.sumBy (fun case -> if case.IsComplete then 0 else 1)
        }

    /// The same on an even axis from zero to the farthest that any curve gets.
    let ofResults (x: string) (y: string) (probabilities: float list) (results: Results<'Case>) : Band =
        let farthest =
            results.Cases
            |> Seq.collect (fun case -> case.Curve.LastStage.Column x)
            |> Seq.fold (fun far value -> if abs value > abs far then value else far) 0.0

        along [ for i in 0..Intervals -> farthest * (float i / float Intervals) ] x y probabilities results
