namespace Ual

open System
open Ual.Engine
open Ual.Engine.Continuation

/// The converged states of one case, as in its path.csv.
[<Sealed>]
type Curve internal (points: PathPoint array, monitors: string list) =
    static let standard: (string * (PathPoint -> float)) list = [
        "increment", (fun point -> float point.Increment)
        "load_factor", _.LoadFactor
        "displacement", _.Displacement
        "force", _.Force
        "iterations", (fun point -> float point.Iterations)
        "arc_length", _.ArcLength
        "dissipation", _.Dissipation
        "max_damage", _.MaxDamage
    ]

    let further: (string * (PathPoint -> float)) list = [
        if points.Length > 0 && points[0].Stage > 0 then
            "stage", (fun point -> float point.Stage)
        for i, name in List.indexed monitors do
            name, (fun point -> point.Monitors[i])
    ]

    let columns () : (string * (PathPoint -> float)) list = standard @ further

    /// The columns after those that every path has.
    member internal _.Further: (string * (PathPoint -> float)) list = further

    /// The part that belongs to one stage, counted from 1. Each stage has its own load factor, displacement and force.
    member _.Stage(number: int) : Curve =
        Curve(points |> Array.filter (fun point -> max 1 point.Stage = number), monitors)

    /// The last stage that the run reached, which figures, bands and calibration take. Without stages, the whole curve.
    member this.LastStage: Curve =
        match Array.tryLast points with
        | Some last when last.Stage > 1 -> this.Stage last.Stage
        | _ -> this

    /// The states, the unloaded one first. Empty for a case that never started.
    member _.Points: PathPoint array = points

    /// The names of the monitors.
    member _.Monitors: string list = monitors

    /// The names of all numeric columns: those of path.csv, monitors last.
    member _.Columns: string list = columns () |> List.map fst

    /// The displacement of each state.
    member _.Displacement: float array = points |> Array.map _.Displacement

    /// The force of each state.
    member _.Force: float array = points |> Array.map _.Force

    /// A numeric column of path.csv, such as "dissipation", or a monitor.
    member this.Column(name: string) : float array =
        let find comparison = columns () |> List.tryFind (fun (column, _) -> String.Equals(column, name, comparison))

        match find StringComparison.Ordinal |> Option.orElse (find StringComparison.OrdinalIgnoreCase) with
        | Some(_, read) -> Array.map read points
        | None when points.Length = 0 -> [||]
        | None ->
            let known = String.Join(", ", this.Columns)
            raise (InputException $"The curve has no column '{name}'. Its columns are {known}.")
