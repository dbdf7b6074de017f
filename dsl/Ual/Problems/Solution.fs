namespace Ual

open Ual.Engine.Assembly
open Ual.Engine.Continuation

/// One problem solved in memory.
[<Sealed>]
type Solution internal (definition: CaseDefinition, points: PathPoint array, summary: RunSummary, fields: Fields) =
    let mesh = fields.Mesh |> Option.ofObj |> Option.defaultValue definition.Problem.Mesh
    let snapshot = lazy Snapshot((Array.last points).Increment, mesh, fields)

    /// The case that was solved, with its mesh.
    member _.Definition: CaseDefinition = definition

    /// The converged states, the unloaded one first.
    member _.Points: PathPoint array = points

    /// Why the run ended, with its peak, dissipation, events and warnings.
    member _.Summary: RunSummary = summary

    /// The fields of the last state.
    member _.Fields: Fields = fields

    /// The mesh of the last state, which an adaptive run has refined.
    member _.Mesh: Ual.Engine.Meshes.Mesh = mesh

    /// The last state, with its cracks and its fields by position.
    member _.Snapshot: Snapshot = snapshot.Value

    /// The displacement of each state.
    member _.Displacement: float array = points |> Array.map _.Displacement

    /// The force of each state.
    member _.Force: float array = points |> Array.map _.Force

    /// A monitor's value in each state.
    member _.Monitor(name: string) : float array =
        let names = [ for gauge in definition.Problem.Monitors -> gauge.Name ]

        match List.tryFindIndex ((=) name) names with
        | Some index -> points |> Array.map (fun point -> point.Monitors[index])
        | None ->
            Mistake.refuse $"""The problem has no monitor "{name}". Its monitors are [{String.concat "; " names}]."""
