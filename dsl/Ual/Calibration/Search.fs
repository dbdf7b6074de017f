/// Minimises a misfit by MathNet's bounded Levenberg-Marquardt method.
module internal Ual.Search

open System
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.Optimization

let private maxRestarts = 5

let private vector (values: float array) : Vector<float> = CreateVector.DenseOfArray values

/// The point, moved a little inside the bounds, on which the minimiser's change of variables has no slope.
let inside (misfit: Misfit<'Parameters>) (point: float array) : float array =
    let clamp (value: float) (low: float) (high: float) =
        let margin = 0.02 * (high - low)
        Math.Clamp(value, low + margin, high - margin)

    Array.map3 clamp point misfit.Lower misfit.Upper

let private descend
    (misfit: Misfit<'Parameters>)
    (iterations: int)
    (progress: unit -> unit)
    (start: float array)
    : bool =
    let model (point: Vector<float>) (_: Vector<float>) = vector (misfit.Residuals(point.ToArray()))

    let jacobian (point: Vector<float>) (_: Vector<float>) =
        progress ()
        misfit.Slopes(point.ToArray())

    let zeros = vector (Array.zeroCreate (misfit.Residuals start).Length)
    let objective = ObjectiveFunction.NonlinearModel(Func<_, _, _> model, Func<_, _, _> jacobian, zeros, zeros)

    let minimiser =
        LevenbergMarquardtMinimizer(initialMu = 0.01, stepTolerance = 1e-5, maximumIterations = iterations)

    let result = minimiser.FindMinimum(objective, vector start, vector misfit.Lower, vector misfit.Upper)
    result.ReasonForExit <> ExitCondition.ExceedIterations

/// Gauss-Newton steps that each hold one parameter, to slide along a wall of trials that fail.
let private sidesteps (misfit: Misfit<'Parameters>) (point: float array) : float array list = [
    for held in 0 .. point.Length - 1 do
        let slopes = misfit.Slopes point
        slopes.ClearColumn held
        let step = slopes.PseudoInverse() * vector (misfit.Residuals point)

        for share in [ 1.0; 0.3 ] do
            inside misfit ((vector point - share * step).ToArray())
]

/// Searches from a point, and says whether it settled. The outcome is the misfit's best point.
let run (misfit: Misfit<'Parameters>) (iterations: int) (progress: unit -> unit) (start: float array) : bool =
    let rec from (restarts: int) (start: float array) : bool =
        let mishaps = misfit.Mishaps
        let settled = descend misfit iterations progress start
        let reached = misfit.Best

        if misfit.Mishaps > mishaps then
            misfit.Try(sidesteps misfit reached)

        if misfit.Size misfit.Best < 0.98 * misfit.Size reached then
            restarts > 0 && from (restarts - 1) (inside misfit misfit.Best)
        else
            settled

    from maxRestarts start
