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

    let columns () : (string * (PathPoint -> float)) list =
        standard @ (monitors |> List.mapi (fun i name -> name, (fun (point: PathPoint) -> point.Monitors[i])))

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
