namespace Ual

open System
open MathNet.Numerics.RootFinding
open Ual.Engine

/// One level of a convergence study. What cannot be worked out is NaN.
type ConvergenceRow = {
    /// The element size, step or tolerance.
    Size: float
    /// The result at that size; NaN unless the case is complete.
    Value: float
    /// The change from the coarser level, relative to this value.
    Change: float
    /// The order p of an error in size^p, from this level and the two before it.
    Order: float
    /// Richardson's estimate of the value at size zero, with that order.
    Extrapolated: float
}

/// Makes convergence tables.
[<RequireQualifiedAccess>]
module Convergence =
    /// Solves (f₁ − f₂)/(f₂ − f₃) = (h₁^p − h₂^p)/(h₂^p − h₃^p), which allows uneven refinement.
    let private order (h1: float, f1: float) (h2: float, f2: float) (h3: float, f3: float) : float =
        let observed = (f1 - f2) / (f2 - f3)
        let mismatch p = ((h1 / h2) ** p - 1.0) / (1.0 - (h3 / h2) ** p) - observed

        if Double.IsFinite observed && mismatch 0.01 < 0.0 && mismatch 20.0 > 0.0 then
            Brent.FindRoot(Func<float, float> mismatch, 0.01, 20.0, 1e-10, 200)
        else
            nan

    /// The rows for pairs of size and value, coarsest first.
    let internal ofLevels (levels: (float * float) list) : ConvergenceRow list =
        let levels = levels |> List.sortByDescending fst |> Array.ofList
        let level i = if i >= 0 then levels[i] else nan, nan

        [
            for i, (size, value) in Array.indexed levels do
                let coarserSize, coarser = level (i - 1)
                let p = order (level (i - 2)) (level (i - 1)) (size, value)

                {
                    Size = size
                    Value = value
                    Change = (value - coarser) / abs value
                    Order = p
                    Extrapolated = value + (value - coarser) / ((coarserSize / size) ** p - 1.0)
                }
        ]

    /// A result against a size, coarsest first. Each size must occur once: split others off with Results.groupBy.
    let table
        (size: 'Case -> float)
        (value: CaseResult<'Case> -> float)
        (results: Results<'Case>)
        : ConvergenceRow list =
        let levels = [ for case in results.Cases -> size case.Case, (if case.IsComplete then value case else nan) ]

        InputException.ThrowIfAny [
            for size, count in List.countBy fst levels do
                if count > 1 then
                    $"A convergence table takes one case of each size, but {count} have size {Cell.Number size}. "
                    + "Choose among them with Results.where or Results.groupBy."
        ]

        ofLevels levels
