namespace Ual

open System.Collections.Generic
open Ual.Engine
open Ual.Engine.Continuation

/// How far a case has got.
[<RequireQualifiedAccess>]
type Status =
    /// It reached an end that was asked for.
    | Complete
    /// Its solver gave up before the end. The partial curve is kept.
    | Stopped
    /// Its problem has mistakes, or defining or solving it threw.
    | Failed
    /// It has not been solved yet, was interrupted or ran out of time. The next run carries on.
    | Unfinished

    /// The word used in tables.
    override this.ToString() : string =
        match this with
        | Complete -> "complete"
        | Stopped -> "stopped"
        | Failed -> "failed"
        | Unfinished -> "unfinished"

/// The large parts of a result, read anew on each use so that a study of any size fits in memory.
type internal ICaseData =
    abstract Curve: unit -> Curve
    abstract SavedIncrements: unit -> int list
    abstract Snapshot: increment: int -> Snapshot

/// How a case ended. The reason is a word for tables, and the message a sentence.
type internal Outcome = { Status: Status; Reason: string; Message: string; Summary: RunSummary option }

/// A row of a study, apart from the user's record.
[<NoComparison; NoEquality>]
type internal CaseRow = {
    Number: int
    Label: string
    Parameters: (string * Cell) list
    Hash: string
    Folder: string
    Outcome: Outcome
    Derived: (string * Cell) list
    Data: ICaseData
}

/// One case of a study with its result. Its curve and fields are read from disk on each use.
[<Sealed>]
type CaseResult<'Case> internal (case: 'Case, row: CaseRow) =
    let measure (read: RunSummary -> float) : float = row.Outcome.Summary |> Option.map read |> Option.defaultValue nan

    member internal _.Row: CaseRow = row

    /// The value from the grid.
    member _.Case: 'Case = case

    /// Its place in the grid, from 1.
    member _.Number: int = row.Number

    /// The parameters that vary in the study, as in "lc=3, clamped=true".
    member _.Label: string = row.Label

    /// The fields of the case, by column.
    member _.Parameters: (string * Cell) list = row.Parameters

    /// The values that the user derived, by column.
    member _.Derived: (string * Cell) list = row.Derived

    /// The identity of the resolved problem; empty where it could not be defined.
    member _.Hash: string = row.Hash

    /// The full path of the folder with its files; empty where it could not be defined.
    member _.Folder: string = row.Folder

    /// How far it got.
    member _.Status: Status = row.Outcome.Status

    /// Whether it reached an end that was asked for.
    member _.IsComplete: bool = row.Outcome.Status = Status.Complete

    /// Why it ended, in a word such as "load_factor", "no_convergence", "bad_input" or "not_run".
    member _.Reason: string = row.Outcome.Reason

    /// Why it ended, in a sentence.
    member _.Message: string = row.Outcome.Message

    /// Counts, events and warnings of a case that is complete or stopped.
    member _.Summary: RunSummary option = row.Outcome.Summary

    /// The largest force; NaN without a summary.
    member _.PeakForce: float = measure _.PeakForce

    /// The energy dissipated by the end; NaN without a summary.
    member _.Dissipation: float = measure _.Dissipation

    /// The relative error that an adaptive run estimates for its mesh; NaN where there is none.
    member _.MeshError: float = measure (fun summary -> summary.MeshError.GetValueOrDefault nan)

    /// The curve, as far as it got.
    member _.Curve: Curve = row.Data.Curve()

    /// The increments whose fields were saved, in order.
    member _.SavedIncrements: int list = row.Data.SavedIncrements()

    /// The fields at one of the saved increments.
    member this.FieldsAt(increment: int) : Snapshot =
        match this.SavedIncrements with
        | saved when List.contains increment saved -> row.Data.Snapshot increment
        | saved ->
            let kept = if saved.IsEmpty then "none" else saved |> List.map string |> String.concat ", "

            raise (
                InputException
                    $"Case {row.Number} has no fields at increment {increment} (saved: {kept}). Run it with --fields all."
            )

    /// The last fields that were saved, if any.
    member this.LastFields: Snapshot option = this.SavedIncrements |> List.tryLast |> Option.map row.Data.Snapshot

    /// The cracks in the last fields that were saved, the longest first.
    member this.Cracks: Crack list =
        match this.LastFields with
        | Some last -> last.Cracks
        | None ->
            raise (InputException $"Case {row.Number} has no fields to find cracks in. Run it with --fields last.")

    /// A parameter or derived value by its column; NaN where it is not a number.
    member _.Value(column: string) : float =
        let cells = row.Parameters @ row.Derived

        match cells |> List.tryFind (fun (name, _) -> name = column) with
        | Some(_, Cell.Number value) -> value
        | Some _ -> nan
        | None ->
            let known = cells |> List.map fst |> String.concat ", "
            raise (InputException $"The study has no column '{column}'. Its columns are {known}.")

    /// The label and the status.
    override _.ToString() : string = $"{row.Label}: {row.Outcome.Status}"

/// Lets `Summary.Warnings` and `Summary.WarningCodes` read alike on a solution and on a study's case.
[<AutoOpen>]
module SummaryWarnings =
    let private listed (summary: 'Summary option) (pick: RunSummary -> IReadOnlyList<string>) : IReadOnlyList<string> =
        match summary |> Option.map box with
        | Some(:? RunSummary as found) -> pick found
        | _ -> [||]

    // F# has no extension properties for one kind of option alone.
    type Option<'Summary> with
        /// The reasons not to trust a case's result; none if it has no summary.
        member this.Warnings: IReadOnlyList<string> = listed this _.Warnings

        /// Their codes, in the same order.
        member this.WarningCodes: IReadOnlyList<string> = listed this _.WarningCodes
