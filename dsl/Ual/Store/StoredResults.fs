namespace Ual

open System.IO
open Ual.Engine
open Ual.Engine.Formats
open Ual

/// Makes typed results from what a study keeps on disk.
[<RequireQualifiedAccess>]
module internal StoredResults =
    /// The files of a case; none where the folder is empty.
    let private dataIn (folder: string) (outcome: Outcome) : ICaseData = {
        new ICaseData with
            member _.Curve() =
                try
                    if folder <> "" && File.Exists(Path.Combine(folder, PathFile.Name)) then
                        let path = PathFile.Read folder
                        Curve(Array.ofSeq path.Points, List.ofSeq path.Monitors)
                    else
                        Curve([||], [])
                with :? InputException when outcome.Summary.IsNone ->
                    // Another run may be rewriting a case that is not finished.
                    Curve([||], [])

            member _.SavedIncrements() = List.ofArray (FieldFiles.Increments folder)

            member _.Snapshot(increment: int) =
                let fields = FieldFiles.Read(folder, increment)

                match fields.Mesh with
                | null -> Snapshot(increment, CaseFile.Read(Path.Combine(folder, CaseFile.Name)).Problem.Mesh, fields)
                | refined -> Snapshot(increment, refined, fields)
    }

    /// How the case of an entry stands on disk.
    let outcomeOf (store: CaseStore) (entry: Entry) : Outcome =
        match entry.Identity with
        | Identity.Hash hash -> store.Outcome hash
        | Identity.Undefined(reason, message) -> Outcomes.failed reason message

    /// Puts records, entries and outcomes side by side.
    let cases
        (store: CaseStore)
        (records: 'Case array)
        (entries: Entry array)
        (outcomes: Outcome array)
        : CaseResult<'Case> list =
        let labels = Columns.labels (entries |> Array.map _.Parameters)

        List.init entries.Length (fun i ->
            let hash, folder =
                match entries[i].Identity with
                | Identity.Hash hash -> hash, store.FolderOf hash
                | Identity.Undefined _ -> "", ""

            let row = {
                Number = i + 1
                Label = labels[i]
                Parameters = entries[i].Parameters
                Hash = hash
                Folder = folder
                Outcome = outcomes[i]
                Derived = entries[i].Derived
                Data = dataIn folder outcomes[i]
            }

            CaseResult(records[i], row))

    let heading (folder: string) (manifest: Manifest) : StudyHeading = {
        Name = manifest.Name
        Folder = folder
        Provenance = manifest.Provenance
    }

    let private records<'Case> (folder: string) (entries: Entry array) : 'Case array =
        let record (entry: Entry) =
            let cell (column: string) =
                match List.tryFind (fst >> (=) column) entry.Parameters with
                | Some(_, cell) -> cell
                | None ->
                    let known = Spelling.Suggest(column, entry.Parameters |> List.map fst |> Array.ofList)
                    raise (InputException $"{folder}: the study has no column '{column}'. {known}")

            CaseBuilder.build<'Case> cell
            |> Result.defaultWith (fun mistakes ->
                raise (InputException [ for mistake in mistakes -> $"{folder}: {mistake}" ]))

        Array.map record entries

    /// The results of a stored study as they stand now.
    let load<'Case> (folder: string) (manifest: Manifest) : Results<'Case> =
        let store = CaseStore.Of(folder, manifest)
        let outcomes = manifest.Entries |> Array.map (outcomeOf store)
        Results(heading folder manifest, cases store (records<'Case> folder manifest.Entries) manifest.Entries outcomes)
