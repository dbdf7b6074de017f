namespace Ual

open System
open System.Collections.Generic
open System.IO
open Ual.Engine
open Ual.Engine.Continuation

/// A column of results.csv.
[<NoComparison; NoEquality>]
type internal ResultColumn = { Heading: string; Read: CaseRow -> Cell }

/// The columns of results.csv, which tables, figures and the report share.
module internal ResultColumns =
    let private text (heading: string) (read: CaseRow -> string) = {
        Heading = heading
        Read =
            fun row ->
                match read row with
                | "" -> Cell.Missing
                | text -> Cell.Text text
    }

    let private measured (heading: string) (read: RunSummary -> float) = {
        Heading = heading
        Read =
            fun row ->
                match Option.map read row.Outcome.Summary with
                | Some value when not (Double.IsNaN value) -> Cell.Number value
                | _ -> Cell.Missing
    }

    let private number = { Heading = "case"; Read = fun row -> Cell.Number(float row.Number) }

    let private outcome = [
        text "status" (fun row -> row.Outcome.Status.ToString())
        text "reason" _.Outcome.Reason
        measured "peak_force" _.PeakForce
        measured "dissipation" _.Dissipation
        measured "energy_error" _.EnergyError
    ]

    /// Only a study with an adaptive case has these, so that no other loses the names for its own columns.
    let private refinement (results: Results<'Case>) = [
        if results.Cases |> List.exists (_.Summary >> Option.exists (_.MeshLevel >> isNull >> not)) then
            measured "mesh_error" (fun summary -> summary.MeshError.GetValueOrDefault nan)
            measured "unknowns" (_.Unknowns >> float)
    ]

    let private effort = [
        measured "increments" (_.Increments >> float)
        measured "iterations" (_.Iterations >> float)
        measured "factorizations" (_.Factorizations >> float)
        measured "seconds" _.Seconds
    ]

    let private notes (folder: string) = [
        text "message" _.Outcome.Message
        text "warnings" (fun row -> String.Join(' ', row.Outcome.Summary |> Option.toList |> Seq.collect _.Warnings))
        text "hash" _.Hash
        text "folder" (fun row ->
            if row.Folder = "" then
                ""
            else
                Path.GetRelativePath(folder, row.Folder).Replace('\\', '/'))
        text "warning_codes" (fun row ->
            String.Join(' ', row.Outcome.Summary |> Option.toList |> Seq.collect _.WarningCodes))
    ]

    /// A heading that is not yet taken, made by prefixing the wanted one if need be.
    let rec freeHeading (taken: HashSet<string>) (prefix: string) (wanted: string) : string =
        if taken.Add wanted then wanted else freeHeading taken prefix (prefix + wanted)

    let private users
        (taken: HashSet<string>)
        (prefix: string)
        (cells: CaseRow -> (string * Cell) list)
        (results: Results<'Case>)
        = [
        for first in List.truncate 1 results.Cases do
            for index, (name, _) in List.indexed (cells first.Row) do
                { Heading = freeHeading taken prefix name; Read = fun row -> snd (List.item index (cells row)) }
    ]

    /// The case's number and parameters. A parameter that has the name of another column becomes "case.name".
    let identifying (others: string seq) (results: Results<'Case>) : ResultColumn list =
        number :: users (HashSet(Seq.append [ number.Heading ] others)) "case." _.Parameters results

    let all (results: Results<'Case>) : ResultColumn list =
        let outcome, notes = outcome @ refinement results, notes results.Folder
        let standard = outcome @ effort @ notes |> List.map _.Heading
        let front = identifying standard results
        let derived = users (HashSet(standard @ List.map _.Heading front)) "derived." _.Derived results
        front @ outcome @ derived @ effort @ notes

    let find (heading: string) (results: Results<'Case>) : ResultColumn =
        let columns = all results

        match columns |> List.tryFind (fun column -> column.Heading = heading) with
        | Some column -> column
        | None when results.Cases.IsEmpty -> { Heading = heading; Read = fun _ -> Cell.Missing }
        | None ->
            let known = String.Join(", ", columns |> List.map _.Heading)
            raise (InputException $"The study has no column '{heading}'. Its columns are {known}.")
