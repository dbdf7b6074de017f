namespace Ual

open System
open MathNet.Numerics.LinearAlgebra

/// One fitted parameter.
[<RequireQualifiedAccess>]
type Estimate = {
    /// The field of the parameters' record.
    Name: string
    /// Its fitted value.
    Value: float
    /// Its standard error, from the residual and the curves' sensitivity; infinite if they do not depend on it.
    StandardError: float
    /// Why the curves determine it poorly, if they do.
    Doubt: string option
}

/// The outcome of a calibration.
[<Sealed>]
type Fit<'Parameters>
    internal
    (parameters: 'Parameters, estimates: Estimate list, comparisons: Comparison list, warnings: string list, trials: int)
    =

    /// The best parameters found.
    member _.Parameters: 'Parameters = parameters

    /// Each fitted parameter with its uncertainty.
    member _.Estimates: Estimate list = estimates

    /// The names of the parameters that ended on a bound, or whose standard error exceeds 10 %.
    member _.PoorlyDetermined: string list = [
        for estimate in estimates do
            if estimate.Doubt.IsSome then
                estimate.Name
    ]

    /// Each experiment's curve for these parameters.
    member _.Comparisons: Comparison list = comparisons

    /// The root mean square of the error over all experiments, each as a share of its measured peak.
    member _.RmsError: float = sqrt (comparisons |> List.averageBy (fun comparison -> comparison.RmsError ** 2.0))

    /// Reasons not to trust the fit, in plain words.
    member _.Warnings: string list = warnings

    /// The number of runs that it took, cached ones included.
    member _.Trials: int = trials

module internal Uncertainty =
    let private poor = 0.1

    /// No curve is known better than the default solver's accuracy.
    let private leastError = 0.002

    /// The variance that independent errors would need to mislead as much as these residuals. A misfit that runs
    /// smoothly along the curve counts as few observations, by its correlation from one bin to the next.
    let private variance (residuals: float array) : float =
        let count = float residuals.Length
        let squares = residuals |> Array.sumBy (fun r -> r * r)
        let correlation = (Array.pairwise residuals |> Array.sumBy (fun (a, b) -> a * b)) / max squares Double.Epsilon
        let run = Math.Clamp((1.0 + correlation) / (1.0 - correlation), 1.0, count / 5.0)
        max (squares / count * run) (leastError * leastError * count)

    let estimates
        (unknowns: Unknown array)
        (values: float array)
        (slopes: Matrix<float>)
        (residuals: float array)
        : Estimate list =
        // The ridge keeps the matrix invertible when a parameter, or a combination of them, has no effect.
        let inverse =
            (slopes.TransposeThisAndMultiply slopes + CreateMatrix.DenseDiagonal(values.Length, 1e-10)).Inverse()

        let correlation (i: int) (j: int) = abs inverse[i, j] / sqrt (inverse[i, i] * inverse[j, j])

        let estimate (i: int) (unknown: Unknown) : Estimate =
            let idle = slopes.Column(i).L2Norm() < 1e-8
            let error = if idle then infinity else sqrt (variance residuals * inverse[i, i])
            let near (bound: float) = abs (unknown.Coordinate values[i] - unknown.Coordinate bound) < 0.005

            let partners = [
                for j in 0 .. values.Length - 1 do
                    if j <> i && correlation i j > 0.9 then
                        unknowns[j].Name
            ]

            {
                Name = unknown.Name
                Value = values[i]
                StandardError = error * unknown.Scale values[i]
                Doubt =
                    if idle then Some "the curves do not depend on it"
                    elif near unknown.Low then Some "it ended on its lower bound"
                    elif near unknown.High then Some "it ended on its upper bound"
                    elif error <= poor then None
                    elif partners.IsEmpty then Some "the curves depend on it too little for their misfit"
                    else Some $"""a change of {String.concat " and " partners} makes up for a change of it"""
            }

        Array.mapi estimate unknowns |> List.ofArray
