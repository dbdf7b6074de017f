namespace Ual

open System
open System.Collections.Generic
open MathNet.Numerics.LinearAlgebra

/// The misfit of some experiments as a function of the parameters' coordinates, with every trial remembered.
[<Sealed>]
type internal Misfit<'Parameters>(space: ParameterSpace<'Parameters>, experiments: Experiment<'Parameters> list) =
    /// Differences are taken over 4 %, far above the noise that adaptive steps leave in a curve.
    static let difference = 0.04

    let lower = space.Unknowns |> Array.map (fun unknown -> unknown.Coordinate unknown.Low)
    let upper = space.Unknowns |> Array.map (fun unknown -> unknown.Coordinate unknown.High)
    let tried = OrderedDictionary<float array, float array * Comparison list>(HashIdentity.Structural)
    let mutable lastSlopes: (float array * Matrix<float>) option = None

    let solve (points: float array list) : unit =
        match points |> List.distinctBy space.Values |> List.filter (space.Values >> tried.ContainsKey >> not) with
        | [] -> ()
        | fresh ->
            Trials.run experiments (List.map (space.Values >> space.Record) fresh)
            |> List.iter2 (fun point comparisons -> tried[space.Values point] <- point, comparisons) fresh

    let at (point: float array) : Comparison list =
        solve [ point ]
        snd tried[space.Values point]

    let residuals (point: float array) : float array = at point |> Seq.collect _.Residuals |> Seq.toArray
    let responses (point: float array) : float array = at point |> Seq.collect _.Response |> Seq.toArray
    let size (point: float array) : float = residuals point |> Array.averageBy (fun r -> r * r) |> sqrt

    /// The points on either side of one along an axis, the one with more room first.
    let neighbours (point: float array) (axis: int) : float array list =
        [ min (point[axis] + difference) upper[axis]; max (point[axis] - difference) lower[axis] ]
        |> List.sortBy (fun moved -> -Math.Round(abs (moved - point[axis]), 6))
        |> List.filter (fun moved -> abs (moved - point[axis]) > 1e-3)
        |> List.map (fun moved -> Array.updateAt axis moved point)

    /// One column of the Jacobian, from one side or two. Where the first fails or stops early, the other fills in.
    let slope (sides: int) (point: float array) (axis: int) : float array =
        let here, all = responses point, neighbours point axis
        let gaps (values: float array) = values |> Seq.filter Double.IsNaN |> Seq.length
        let isShort (neighbour: float array) = gaps (responses neighbour) > gaps here + here.Length / 10

        let towards (neighbour: float array) =
            Array.map2 (fun there here -> (there - here) / (neighbour[axis] - point[axis])) (responses neighbour) here

        let used = List.truncate sides all
        let slopes = List.map towards (if List.exists isShort used then all else used)

        Array.init here.Length (fun bin ->
            match slopes |> List.map (Array.item bin) |> List.filter Double.IsFinite with
            | [] -> 0.0
            | known -> List.average known)

    let jacobian (sides: int) (point: float array) : Matrix<float> =
        solve (List.init point.Length (neighbours point) |> List.collect (List.truncate sides))
        CreateMatrix.DenseOfColumnArrays(Array.init point.Length (slope sides point))

    member _.Lower: float array = lower
    member _.Upper: float array = upper
    member _.Runs: int = tried.Count * experiments.Length

    /// The number of runs so far that failed or stopped early.
    member _.Mishaps: int =
        tried.Values |> Seq.collect snd |> Seq.filter (fun comparison -> not comparison.IsComplete) |> Seq.length

    /// The best point tried so far.
    member _.Best: float array = tried.Values |> Seq.map fst |> Seq.minBy size

    /// Solves some points together, in parallel.
    member _.Try(points: float array list) : unit = solve points

    member _.Comparisons(point: float array) : Comparison list = at point
    member _.Residuals(point: float array) : float array = residuals point
    member _.Size(point: float array) : float = size point

    /// The Jacobian by central differences, whose error does not hide parameters that trade off.
    member _.CentralSlopes(point: float array) : Matrix<float> = jacobian 2 point

    /// The Jacobian by forward differences, kept while the point moves by much less than they span.
    member _.Slopes(point: float array) : Matrix<float> =
        let isNear (known: float array, _) =
            Array.forall2 (fun (a: float) b -> abs (a - b) < difference / 2.0) known point

        let known = lastSlopes |> Option.filter isNear |> Option.defaultWith (fun () -> point, jacobian 1 point)
        lastSlopes <- Some known
        (snd known).Clone()
