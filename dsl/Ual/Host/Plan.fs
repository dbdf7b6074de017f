namespace Ual

open System
open System.Threading
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual

/// Why a case has to be solved.
[<RequireQualifiedAccess>]
type internal Cause =
    | New
    | Changed of what: string
    | Unfinished
    | Damaged
    | MoreFields
    | Retried
    | Forced

    /// Whether it sets aside a result that is there.
    member this.Restarts: bool = this.IsMoreFields || this.IsRetried || this.IsForced

    override this.ToString() : string =
        match this with
        | New -> "new"
        | Changed what -> $"changed: {what}"
        | Unfinished -> "left unfinished by an earlier run"
        | Damaged -> "found damaged"
        | MoreFields -> "without the fields asked for"
        | Retried -> "tried again"
        | Forced -> "forced"

/// A case to solve, whose definition is in its folder. Bytes is the memory that it is expected to take.
type internal Job = { Hash: string; Label: string; Cause: Cause; Bytes: int64 }

/// A row of the grid before solving.
type internal Planned = { Entry: Entry; Outcome: Outcome; Job: Job option }

/// What a run wants from a store.
[<NoComparison; NoEquality>]
type internal PlanRequest = {
    Context: Context
    Store: CaseStore
    Flags: Flags
    /// The fields that a finished case must have to be reused.
    Fields: FieldSelection option
    /// Whether the row at an index is to be solved in this run.
    Selects: int -> bool
    /// The hash that a row with these parameters had in the last run.
    Previous: (string * Cell) list -> string option
    MayRestart: string -> bool
    HasEnded: Claimant -> bool
}

/// Resolves a grid and finds what is left to solve. Each problem goes to its folder and is then forgotten, so
/// memory does not grow with the grid, and later edits to the script or its files change nothing.
[<RequireQualifiedAccess>]
module internal Plan =
    /// What a session wants of a store, were it to solve every row and know of no earlier run.
    let everything (session: Session) (store: CaseStore) : PlanRequest = {
        Context = session
        Store = store
        Flags = session.Flags
        Fields = None
        Selects = fun _ -> true
        Previous = fun _ -> None
        MayRestart = session.MayRestart
        HasEnded = fun _ -> false
    }

    let private causeOf (request: PlanRequest) (hash: string) (outcome: Outcome) : Cause option =
        let restart (cause: Cause) = if request.MayRestart(request.Store.FolderOf hash) then Some cause else None
        let lacks (fields: FieldSelection) = not (request.Store.HasFields(hash, fields))

        match outcome.Status with
        | _ when request.Flags.Force && request.MayRestart(request.Store.FolderOf hash) && outcome <> Outcomes.notRun ->
            Some Cause.Forced
        | Status.Unfinished when outcome = Outcomes.notRun -> Some Cause.New
        | Status.Unfinished when outcome = Outcomes.damaged -> Some Cause.Damaged
        | Status.Unfinished -> Some Cause.Unfinished
        | Status.Failed when outcome.Reason <> Outcomes.Threw -> Some Cause.Unfinished
        | Status.Failed
        | Status.Stopped when request.Flags.RetryFailed -> restart Cause.Retried
        | Status.Complete
        | Status.Stopped when Option.exists lacks request.Fields -> Some Cause.MoreFields
        | _ -> None

    let private explain (request: PlanRequest) (entry: Entry) (definition: CaseDefinition) (cause: Cause) : Cause =
        match cause, request.Previous entry.Parameters with
        | Cause.New, Some before when Identity.Hash before <> entry.Identity ->
            Changes.since (request.Store.FolderOf before) definition
            |> Option.fold (fun _ what -> Cause.Changed what) cause
        | _ -> cause

    /// Writes a definition into its folder, unless another run is at work there and so has done it.
    let private stage (request: PlanRequest) (hash: string) (definition: CaseDefinition) : unit =
        for claim in Option.toList (request.Store.TryClaim(hash, request.HasEnded)) do
            use _ = claim
            CaseFile.Write(definition, request.Store.FolderOf hash)

    let private planRow
        (request: PlanRequest)
        (selected: bool)
        (parameters: (string * Cell) list)
        (label: string)
        (definition: CaseDefinition)
        : Planned =
        let hash = CaseFile.Identity definition
        let entry = { Parameters = parameters; Identity = Identity.Hash hash; Derived = [] }
        let outcome = request.Store.Outcome hash
        let cause = if selected then causeOf request hash outcome else None

        if
            (cause.IsSome || (selected && outcome.Summary.IsSome && not (request.Store.HoldsCase hash)))
            && not request.Flags.List
        then
            stage request hash definition

        let job (cause: Cause) = {
            Hash = hash
            Label = label
            Cause = explain request entry definition cause
            Bytes = Simulation.EstimateBytes definition
        }

        { Entry = entry; Outcome = outcome; Job = Option.map job cause }

    let private attempt (work: unit -> 'T) : Result<'T, Outcome> =
        try
            Ok(work ())
        with error when not (Postponed.caused error) ->
            Error(Outcomes.ofException error)

    /// Plans every row. The user's function is called in the grid's order and one at a time, so it may keep state.
    let make
        (request: PlanRequest)
        (cancel: CancellationToken)
        (parameters: (string * Cell) list array)
        (define: int -> Problem)
        : Planned array =
        let labels = Columns.labels parameters
        let planned = Array.zeroCreate<Planned> parameters.Length
        let next = ref 0

        let take () =
            lock next (fun () ->
                let index = next.Value
                next.Value <- index + 1
                if index < planned.Length then Some(index, attempt (fun () -> define index)) else None)

        let resolve (problem: Problem) = attempt (fun () -> Problem.resolveIn request.Context problem)

        let rec work (stop: CancellationToken) =
            match if stop.IsCancellationRequested then None else take () with
            | None -> ()
            | Some(index, problem) ->
                planned[index] <-
                    match Result.bind resolve problem with
                    | Ok definition ->
                        planRow request (request.Selects index) parameters[index] labels[index] definition
                    | Error failure ->
                        let identity = Identity.Undefined(failure.Reason, failure.Message)

                        {
                            Entry = { Parameters = parameters[index]; Identity = identity; Derived = [] }
                            Outcome = failure
                            Job = None
                        }

                work stop

        Threads.abandonable cancel (fun () -> Threads.run (min request.Flags.Cores planned.Length) cancel work)
        cancel.ThrowIfCancellationRequested()
        planned

    /// The cases to solve, each once.
    let jobs (planned: Planned array) : Job array = planned |> Array.choose _.Job |> Array.distinctBy _.Hash

    /// The outcomes of the rows as they stand now. What was settled when planning is not read again.
    let outcomes (cores: int) (store: CaseStore) (planned: Planned array) : Outcome array =
        let solved = Collections.Generic.HashSet(jobs planned |> Seq.map (fun job -> Identity.Hash job.Hash))

        planned
        |> Threads.map cores (fun row ->
            let isSettled = row.Outcome.Summary.IsSome && not (solved.Contains row.Entry.Identity)
            if isSettled then row.Outcome else StoredResults.outcomeOf store row.Entry)
