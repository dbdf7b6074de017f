namespace Ual

open System
open System.IO
open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Runs

/// The ways in which a case ends.
[<RequireQualifiedAccess>]
module internal Outcomes =
    [<Literal>]
    let BadInput = "bad_input"

    /// The one failure that is remembered. The others depend on the machine, and the next run tries them again.
    [<Literal>]
    let Threw = "error"

    [<Literal>]
    let TimeLimit = "time_limit"

    let private unfinished (reason: string) (message: string) : Outcome = {
        Status = Status.Unfinished
        Reason = reason
        Message = message
        Summary = None
    }

    let notRun: Outcome = unfinished "not_run" "It has not been solved yet."
    let interrupted: Outcome = unfinished "interrupted" "It was started but has not finished."
    let damaged: Outcome = unfinished "damaged" "Its files are damaged or do not belong together."
    let timedOut: Outcome = unfinished TimeLimit "It ran out of time. The next run carries on."

    let failed (reason: string) (message: string) : Outcome = { unfinished reason message with Status = Status.Failed }

    let ofSummary (summary: RunSummary) : Outcome =
        match summary.Reason with
        | StopReason.TimeLimit -> timedOut
        | StopReason.Interrupted -> interrupted
        | reason -> {
            Status = if summary.Complete then Status.Complete else Status.Stopped
            Reason = String.Intern(ResultFile.Word reason)
            Message = summary.Message
            Summary = Some summary
          }

    let rec ofException (error: exn) : Outcome =
        match error, error.InnerException with
        | (:? AggregateException | :? Reflection.TargetInvocationException), NonNull inner -> ofException inner
        | :? InputException as mistakes, _ -> failed BadInput (String.Join(' ', mistakes.Mistakes))
        | :? OutOfMemoryException, _ -> failed "out_of_memory" "It ran out of memory. Try fewer --jobs."
        | _ ->
            let place = ScriptSource.placeOf error |> Option.map (fun place -> $" ({place})")
            failed Threw (error.Message + defaultArg place "")

/// The folders of cases, each named by its hash. A folder depends on nothing outside it, so stores merge by copying.
[<Sealed>]
type internal CaseStore(root: string, cases: string) =
    static let failureFile = "failure.json"

    static let resultText (name: string) (folder: string) : string option =
        StoredFile.tryParse (Json.textOf name) (Path.Combine(folder, ResultFile.Name))

    static let readResult (folder: string) (hash: string) : Outcome =
        try
            let summary = ResultFile.Read folder
            let isWhole = resultText "case" folder = Some hash && PathFile.Reaches(folder, summary.Increments)
            if isWhole then Outcomes.ofSummary summary else Outcomes.damaged
        with
        | :? InputException as error when not (JsonInput.IsNewerFormat error) -> Outcomes.damaged
        | :? FileNotFoundException -> Outcomes.damaged

    static let readFailure (folder: string) : Outcome option =
        Path.Combine(folder, failureFile)
        |> StoredFile.tryRead (fun failure ->
            match Json.textOf "reason" failure with
            | Outcomes.TimeLimit -> Outcomes.timedOut
            | reason -> Outcomes.failed reason (Json.textOf "message" failure))

    let nameOf (hash: string) : string = hash.Substring(0, 16)

    let claimOf (hash: string) : string =
        Path.Combine(OutputFolder.claims root, $"{Path.GetFileName cases}-{nameOf hash}")

    let claimFolder = lazy Directory.CreateDirectory(OutputFolder.claims root)

    new(root: string) = CaseStore(root, OutputFolder.cases root)

    /// The store that the manifest in a folder refers to.
    static member Of(folder: string, manifest: Manifest) : CaseStore =
        let cases = Path.GetFullPath(Path.Combine(folder, manifest.CaseFolder))
        CaseStore(Path.GetFullPath(Path.Combine(cases, "..")), cases)

    member _.Root: string = root
    member _.Cases: string = cases
    member _.FolderOf(hash: string) : string = Path.Combine(cases, nameOf hash)

    member this.Definition(hash: string) : CaseDefinition =
        CaseFile.Read(Path.Combine(this.FolderOf hash, CaseFile.Name))

    /// Whether the files that define a case end as whole ones do. Reading them through would slow a rerun.
    member this.HoldsCase(hash: string) : bool =
        [ CaseFile.Name; MeshJson.Name ]
        |> List.forall (fun name ->
            try
                use file =
                    File.OpenHandle(
                        Path.Combine(this.FolderOf hash, name),
                        share = (FileShare.ReadWrite ||| FileShare.Delete)
                    )

                let ending = Array.zeroCreate 3
                RandomAccess.Read(file, Span ending, max 0L (RandomAccess.GetLength file - 3L)) |> ignore
                ending = "\n}\n"B
            with :? IOException ->
                false)

    /// How a case stands on disk.
    member this.Outcome(hash: string) : Outcome =
        let folder = this.FolderOf hash

        if File.Exists(Path.Combine(folder, ResultFile.Name)) then
            readResult folder hash
        else
            let started = File.Exists(Path.Combine(folder, PathFile.Name))
            readFailure folder |> Option.defaultValue (if started then Outcomes.interrupted else Outcomes.notRun)

    /// Whether a finished case saved all the fields that a selection asks for.
    member this.HasFields(hash: string, wanted: FieldSelection) : bool =
        let saved =
            resultText "fields" (this.FolderOf hash)
            |> Option.map FieldSelection.Parse
            |> Option.defaultValue FieldSelection.None

        wanted = FieldSelection.None
        || wanted = saved
        || (wanted = FieldSelection.Last && saved <> FieldSelection.None)
        || saved.Stride = 1
        || (wanted.Stride > 0 && saved.Stride > 0 && wanted.Stride % saved.Stride = 0)

    /// Takes the right to write in a case's folder, unless a live run has it.
    member _.TryClaim(hash: string, hasEnded: Claimant -> bool) : CaseClaim option =
        claimFolder.Force() |> ignore
        CaseClaim.TryTake(claimOf hash, hasEnded)

    member _.Holder(hash: string) : Claimant option = CaseClaim.Holder(claimOf hash)

    /// Makes a claimed case unfinished again, and with restart drops its checkpoint too.
    member this.Reopen(hash: string, restart: bool) : unit =
        let folder = Directory.CreateDirectory(this.FolderOf hash).FullName
        File.Delete(Path.Combine(folder, failureFile))

        if restart then
            CaseFolder.Discard folder
        else
            File.Delete(Path.Combine(folder, ResultFile.Name))

    /// Notes why the attempt at a claimed case gave no result.
    member this.RecordFailure(hash: string, outcome: Outcome) : unit =
        StoredFile.encodeTexts [ "reason", outcome.Reason; "message", outcome.Message ]
        |> StoredFile.write (Path.Combine(this.FolderOf hash, failureFile))

    member this.RecordProvenance(hash: string, provenance: (string * string) list) : unit =
        StoredFile.encodeTexts provenance |> StoredFile.write (Path.Combine(this.FolderOf hash, Provenance.FileName))
