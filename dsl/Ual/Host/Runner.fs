namespace Ual

open System
open System.Collections.Concurrent
open System.IO
open System.Threading
open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Runs

/// How stored cases are solved.
[<NoComparison; NoEquality>]
type internal RunSettings = {
    Store: CaseStore
    Cores: int
    Fields: FieldSelection
    TimeLimit: TimeSpan option
    Provenance: unit -> (string * string) list
    Output: TextWriter
}

/// Solves cases from their folders, several at a time. A laptop and a compute node go the same way.
[<RequireQualifiedAccess>]
module internal Runner =
    /// Below this, a second thread costs more than it gives.
    [<Literal>]
    let private BytesWorthThreads = 2_000_000L

    let private pause = TimeSpan.FromSeconds 0.25

    exception private ClaimLostException

    let settings (session: Session) (store: CaseStore) (fields: FieldSelection) : RunSettings = {
        Store = store
        Cores = session.Flags.Cores
        Fields = fields
        TimeLimit = session.Flags.TimeLimit
        Provenance = fun () -> Provenance.now session.Script
        Output = session.Output
    }

    let private storedDefinition (store: CaseStore) (hash: string) : CaseDefinition =
        let definition = store.Definition hash

        if CaseFile.Identity definition <> hash then
            raise (
                InputException
                    $"{store.FolderOf hash}: this case was edited, or written by another version of Ual. Run the script again."
            )

        definition

    let private solve (settings: RunSettings) (job: Job) (options: SolveOptions) (cancel: CancellationToken) : Outcome =
        let store = settings.Store
        store.Reopen(job.Hash, job.Cause.Restarts)
        store.RecordProvenance(job.Hash, settings.Provenance())

        let outcome =
            try
                let definition = storedDefinition store job.Hash
                let run () = Outcomes.ofSummary (CaseFolder.Solve(definition, store.FolderOf job.Hash, options, cancel))

                match options.LimitOf definition |> Option.ofNullable with
                | None -> run ()
                | limit -> Threads.bounded Threads.grace limit cancel run |> Option.defaultValue Outcomes.interrupted
            with error when not (error :? IOException || error :? ClaimLostException) ->
                Outcomes.ofException error

        if outcome.Summary.IsNone && outcome <> Outcomes.interrupted then
            store.RecordFailure(job.Hash, outcome)

        outcome

    /// The outcome of a job and whether it was solved here; nothing while another run has the case.
    let private attempt
        (settings: RunSettings)
        (progress: ProgressDisplay)
        (job: Job)
        (threads: int)
        (cancel: CancellationToken)
        : (Outcome * bool) option =
        let underClaim (claim: CaseClaim) =
            let level = ref None

            let reached (point: PathPoint) =
                if claim.IsLost then
                    raise ClaimLostException
                else
                    progress.Reached(job, Some point, level.Value)

            let options =
                SolveOptions(
                    Threads = (if job.Bytes < BytesWorthThreads then 1 else threads),
                    Fields = settings.Fields,
                    OwnsFolder = true,
                    TimeLimit = Option.toNullable settings.TimeLimit,
                    Progress = Action<PathPoint> reached,
                    MeshProgress = Action<MeshLevel>(fun now -> level.Value <- Some now)
                )

            try
                use _ = claim
                progress.Reached(job, None, None)

                match settings.Store.Outcome job.Hash with
                | stored when stored.Summary.IsSome && not job.Cause.Restarts -> Some(stored, false)
                | _ -> Some(solve settings job options cancel, true)
            with ClaimLostException ->
                None

        let result = settings.Store.TryClaim(job.Hash, (fun _ -> false)) |> Option.bind underClaim
        progress.Left job
        result

    /// Solves jobs until all are done or the token stops them, and counts those that were solved here.
    let run (settings: RunSettings) (cancel: CancellationToken) (jobs: Job array) : int =
        let queue = ConcurrentQueue(jobs |> Seq.map (fun job -> job, false))
        let resources = Resources(settings.Cores, Resources.AvailableMemory)
        let left, solved = ref jobs.Length, ref 0

        let rec work (progress: ProgressDisplay) (stop: CancellationToken) =
            match queue.TryDequeue() with
            | true, (job, putOff) when not stop.IsCancellationRequested ->
                let attempt threads =
                    if stop.IsCancellationRequested then None else attempt settings progress job threads stop

                match resources.Use(job.Bytes, left.Value, attempt) with
                | Some(outcome, solvedHere) ->
                    Interlocked.Decrement &left.contents |> ignore

                    Interlocked.Add(&solved.contents, if solvedHere && outcome <> Outcomes.interrupted then 1 else 0)
                    |> ignore

                    progress.Finished(job, outcome)
                | None ->
                    if putOff then
                        progress.Waiting()
                        stop.WaitHandle.WaitOne pause |> ignore

                    queue.Enqueue((job, true))

                work progress stop
            | _ -> ()

        ProgressDisplay.Show(
            settings.Output,
            jobs.Length,
            fun progress -> Threads.run (min settings.Cores jobs.Length) cancel (work progress)
        )

        solved.Value
