namespace Ual

open System
open System.IO
open Ual.Engine
open Ual.Engine.Formats
open Ual

/// A grid of cases with the problem that each stands for. Make one with Study.sweep.
[<NoComparison; NoEquality>]
type Study<'Case> = internal {
    Name: string
    Records: 'Case array
    Define: 'Case -> Problem
    Derivations: (string * (CaseResult<'Case> -> float)) list
    ExpectsStops: bool
    Fields: FieldSelection option
}

/// Takes a study through its steps: plan, solve or submit, collate.
[<RequireQualifiedAccess>]
module internal StudyRun =
    let private say (session: Session) (lines: string seq) : unit =
        lines |> Seq.iter (fun line -> session.Output.WriteLine line)

    /// Which rows --filter and --shard leave. A filter may name columns of only some of a script's studies.
    let private selection (session: Session) (parameters: (string * Cell) list array) : bool array =
        let filter = Filter.compile session.Flags.Filters (List.map fst parameters[0])
        let matches = parameters |> Array.map (filter |> Result.defaultValue (fun _ -> false))
        session.FilterMatched <- session.FilterMatched || Array.contains true matches

        session.FilterComplaint <-
            match filter with
            | Error complaint -> Some complaint
            | Ok _ -> Some "--filter matches no case. See the grid with --list."

        let inShard index = session.Flags.Shard |> Option.forall (fun (share, shares) -> index % shares = share - 1)
        matches |> Array.mapi (fun index matched -> matched && inShard index)

    /// The manifest of the last run. The same name or the same script makes it this study's; another's is refused.
    let private lastManifest (session: Session) (folder: string) (name: string) : Manifest option =
        let scriptIn (provenance: (string * string) list) =
            provenance |> List.tryFind (fst >> (=) "script") |> Option.map snd

        OutputFolder.check session.Root

        if folder <> session.Root && not (File.Exists(Path.Combine(folder, Manifest.FileName))) then
            OutputFolder.checkUsable Manifest.FileName folder

        match Manifest.tryRead folder with
        | Some other when
            other.Name <> name && (session.Sources.IsEmpty || scriptIn other.Provenance <> scriptIn session.Script)
            ->
            raise (
                InputException
                    $"{folder}: this folder holds another study, '{Wording.plain other.Name}', which is left as it is. Name a new or empty one with --out."
            )
        | stored -> stored

    let private previousHashes (stored: Manifest option) : (string * Cell) list -> string option =
        let hashes =
            lazy
                dict [
                    for manifest in Option.toList stored do
                        for entry in manifest.Entries do
                            match entry.Identity with
                            | Identity.Hash hash -> entry.Parameters, hash
                            | Identity.Undefined _ -> ()
                ]

        fun parameters -> if hashes.Value.ContainsKey parameters then Some hashes.Value[parameters] else None

    /// What a session wants of a store, were it to solve every row and know of no earlier run.
    let request (session: Session) (store: CaseStore) : Request = {
        Store = store
        Flags = session.Flags
        Fields = None
        Selects = fun _ -> true
        Previous = fun _ -> None
        MayRestart = session.MayRestart
        HasEnded = fun _ -> false
    }

    let settings (session: Session) (store: CaseStore) (fields: FieldSelection) : RunSettings = {
        Store = store
        Cores = session.Flags.Cores
        Fields = fields
        TimeLimit = session.Flags.TimeLimit
        Provenance = fun () -> Provenance.now session.Script
        Output = session.Output
    }

    /// Solves the jobs here or on Slurm, and says how many were solved here.
    let private execute
        (session: Session)
        (name: string)
        (request: Request)
        (queue: SlurmQueue)
        (jobs: Job array)
        : int =
        let fields = defaultArg request.Fields FieldSelection.Key

        match session.Flags.Slurm with
        | None -> Runner.run (settings session request.Store fields) session.Interrupt jobs
        | Some slurm ->
            Slurm.submit session slurm name fields queue jobs

            if slurm.Wait then
                Slurm.wait session jobs

            0

    /// Adds the derived columns. A function that throws leaves its cell empty, rather than lose the table.
    let private derive (session: Session) (study: Study<'Case>) (results: Results<'Case>) : Results<'Case> =
        let errors = ResizeArray()

        let add (results: Results<'Case>) (column: string, value: CaseResult<'Case> -> float) =
            let guarded (case: CaseResult<'Case>) =
                try
                    value case
                with error ->
                    errors.Add(
                        Wording.plain
                            $"warning: no '{column}' for case {case.Number}: {(Outcomes.ofException error).Message}"
                    )

                    nan

            Results.derive column guarded results

        let derived = List.fold add results study.Derivations
        say session (Wording.abridged 5 (List.ofSeq errors))
        derived

    let private exitCode (study: Study<'Case>) (cases: CaseResult<'Case> list) : int =
        let isExpected (case: CaseResult<'Case>) =
            case.IsComplete || (study.ExpectsStops && case.Status = Status.Stopped)

        if List.forall isExpected cases then
            0
        elif cases |> List.forall (fun case -> case.Hash = "" || case.Reason = Outcomes.BadInput) then
            2
        else
            3

    let private closingLines (results: Results<'Case>) (judged: CaseResult<'Case> list) (solved: int) : string list = [
        let warnings = results.Cases |> List.choose _.Summary |> List.collect (_.Warnings >> List.ofSeq)
        let failures = judged |> List.filter (fun case -> case.Status = Status.Failed)

        yield!
            Wording.abridged 10 [
                for case in failures -> Wording.plain $"case {case.Number} ({case.Label}) failed: {case.Message}"
            ]

        yield!
            Wording.abridged 5 [
                for warning, number in List.countBy id warnings ->
                    $"""warning ({Wording.count number "case"}): {warning}"""
            ]

        $"{Wording.plain results.Name}: {Wording.tally (results.Cases |> Seq.map (_.Status >> string))}; {solved} solved in this run"
        $"""Report: {Path.Combine(results.Folder, "report.html")}"""
    ]

    /// Results that flags have left incomplete. The script goes on to its other studies, and ends where it uses these.
    let private postponed (session: Session) (results: Results<'Case>) : Results<'Case> =
        let cases =
            lazy
                session.End 0
                results.Cases

        Results(results.Heading, cases)

    /// Judges the rows that this run answers for: those selected, but for any that it leaves to Slurm.
    let private conclude
        (session: Session)
        (study: Study<'Case>)
        (selected: bool array)
        (solved: int)
        (results: Results<'Case>)
        : Results<'Case> =
        let submitsOnly = session.Flags.Slurm |> Option.exists (fun slurm -> not slurm.Wait)

        let isPostponed (case: CaseResult<'Case>) =
            case.Status = Status.Unfinished && (submitsOnly || not selected[case.Number - 1])

        let judged = results.Cases |> List.filter (fun case -> selected[case.Number - 1] && not (isPostponed case))
        let anyPostponed = List.exists isPostponed results.Cases
        say session (closingLines results judged solved)

        if submitsOnly && anyPostponed then
            say session [
                "Follow the job with ual status. The same command then submits what is missing, or collates."
            ]
        else
            session.ExitCode <- max session.ExitCode (exitCode study judged)

        if anyPostponed then postponed session results else results

    let private manifestOf (session: Session) (folder: string) (name: string) (entries: Entry array) : Manifest = {
        Name = name
        CaseFolder = Path.GetRelativePath(folder, OutputFolder.cases session.Root).Replace('\\', '/')
        Provenance = Provenance.now session.Script
        Entries = entries
    }

    /// Writes the grid, then has it solved, then writes it again with the derived values and collates.
    let private carryOut
        (session: Session)
        (study: Study<'Case>)
        (folder: string)
        (stored: Manifest option)
        (store: CaseStore)
        (planned: Planned array)
        (execute: Job array -> int)
        : Results<'Case> * int =
        let entries, jobs = planned |> Array.map _.Entry, Plan.jobs planned
        let manifest = manifestOf session folder study.Name entries
        session.Freeze()
        let stored = if jobs.Length > 0 then Some(Manifest.update folder None manifest) else stored
        let solved = execute jobs
        let cases = StoredResults.cases store study.Records entries (Plan.outcomes store planned)
        let derived = derive session study (Results(StoredResults.heading folder manifest, cases))
        let entries = [| for case in derived.Cases -> { entries[case.Number - 1] with Derived = case.Derived } |]
        let manifest = Manifest.update folder stored { manifest with Entries = entries }
        let results = Results(StoredResults.heading folder manifest, derived.Cases)
        Collation.update session.Flags.Cores results
        results, solved

    let private list
        (session: Session)
        (study: Study<'Case>)
        (folder: string)
        (request: Request)
        (planned: Planned array)
        : Results<'Case> =
        say session (Wording.grid request.Selects planned)

        let cases =
            StoredResults.cases
                request.Store
                study.Records
                (planned |> Array.map _.Entry)
                (planned |> Array.map _.Outcome)

        postponed session (Results({ Name = study.Name; Folder = folder; Provenance = [] }, cases))

    let run (session: Session) (study: Study<'Case>) : Results<'Case> =
        if study.Records.Length = 0 then
            raise (
                InputException $"The study '{study.Name}' has no cases. Check the ranges and conditions of its grid."
            )

        let folder = session.FolderFor study.Name
        let stored = lastManifest session folder study.Name
        let parameters = study.Records |> Array.map Columns.ofCase
        let selected = selection session parameters
        let submits = session.Flags.Slurm.IsSome && not session.Flags.List

        if submits then
            Slurm.checkInstalled ()

        if not session.Flags.List then
            OutputFolder.create session.Root

        let queue = if submits then SlurmQueue.Read session.Root else SlurmQueue.Empty

        let request = {
            request session (CaseStore session.Root) with
                Fields = session.Flags.Fields |> Option.orElse study.Fields
                Selects = Array.get selected
                Previous = previousHashes stored
                HasEnded = queue.HasEnded
        }

        let planned = Plan.make request session.Interrupt parameters (fun index -> study.Define study.Records[index])
        say session (Wording.plan study.Name planned)

        if session.Flags.List then
            list session study folder request planned
        else
            let results, solved =
                carryOut session study folder stored request.Store planned (execute session study.Name request queue)

            conclude session study selected solved results
