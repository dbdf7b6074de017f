namespace Ual

open System
open System.IO
open Ual.Engine
open Ual.Engine.Formats
open Ual.Engine.Runs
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
[<Sealed>]
type internal StudyRun<'Case>(session: Session, study: Study<'Case>) =
    let flags, store = session.Flags, CaseStore session.Root
    let folder = session.FolderFor study.Name
    let fields = flags.Fields |> Option.orElse study.Fields
    let parameters = study.Records |> Array.map Columns.ofCase

    let plan (selected: bool array) (last: Manifest option) (queue: SlurmQueue) : Planned array =
        let request = {
            Plan.everything session store with
                Fields = fields
                Selects = Array.get selected
                Previous = LastRun.hashes last
                HasEnded = queue.HasEnded
        }

        let reached = ref 0

        let define (index: int) =
            reached.Value <- index + 1
            study.Define study.Records[index]

        let planned =
            use _ =
                ProgressDisplay.Every(
                    ProgressDisplay.PlainInterval,
                    fun () -> session.Say [ $"Preparing case {reached.Value} of {parameters.Length}" ]
                )

            Plan.make request session.Interrupt parameters define

        session.Say(Wording.plan study.Name planned)
        planned

    /// Solves the jobs here or on Slurm, and says how many were solved here.
    let execute (queue: SlurmQueue) (jobs: Job array) : int =
        let fields = defaultArg fields FieldSelection.Key

        match flags.Slurm with
        | None -> Runner.run (Runner.settings session store fields) session.Interrupt jobs
        | Some slurm ->
            Slurm.submit session slurm study.Name fields queue jobs

            if slurm.Wait then
                Slurm.wait session jobs

            0

    /// Adds the derived columns. A function that throws leaves its cell empty, rather than lose the table.
    let derive (results: Results<'Case>) : Results<'Case> =
        let errors = ResizeArray()

        let add (results: Results<'Case>) (column: string, value: CaseResult<'Case> -> float) =
            let guarded (case: CaseResult<'Case>) =
                try
                    value case
                with error when not (Postponed.caused error) ->
                    errors.Add $"warning: no '{column}' for case {case.Number}: {(Outcomes.ofException error).Message}"
                    nan

            Results.derive column guarded results

        let derived = List.fold add results study.Derivations
        session.Say(List.ofSeq errors |> Wording.abridged 5 |> List.map Wording.plain)
        derived

    let manifestOf (planned: Planned array) : Manifest = {
        Name = study.Name
        CaseFolder = Path.GetRelativePath(folder, OutputFolder.cases session.Root).Replace('\\', '/')
        Provenance = Provenance.now session.Script
        Entries = planned |> Array.map _.Entry
    }

    let resultsOf (manifest: Manifest) (outcomes: Outcome array) : Results<'Case> =
        Results(
            StoredResults.heading folder manifest,
            StoredResults.cases store study.Records manifest.Entries outcomes
        )

    /// Stores the grid with its derived values, and writes the tables.
    let collate (stored: Manifest option) (manifest: Manifest) (planned: Planned array) : Results<'Case> =
        let cases = (Plan.outcomes flags.Cores store planned |> resultsOf manifest |> derive).Cases
        let entries = [| for case in cases -> { manifest.Entries[case.Number - 1] with Derived = case.Derived } |]
        let manifest = Manifest.update folder stored { manifest with Entries = entries }
        let results = Results(StoredResults.heading folder manifest, cases)
        Collation.update flags.Cores session.Interrupt results
        results

    let list (selected: bool array) (last: Manifest option) : Results<'Case> =
        let planned = plan selected last SlurmQueue.Empty
        session.Say(Wording.grid (Array.get selected) planned)
        planned |> Array.map _.Outcome |> resultsOf (manifestOf planned) |> Conclusion.postponed session

    let preview (selected: bool array) : Results<'Case> =
        let labels = Columns.labels parameters

        Previews.show session folder study.Name [|
            for index, record in Array.indexed study.Records do
                if selected[index] then
                    index + 1, labels[index], (fun () -> study.Define record)
        |]

        Results({ Name = study.Name; Folder = folder; Provenance = [] }, []) |> Conclusion.postponed session

    let solve (selected: bool array) (last: Manifest option) : Results<'Case> =
        let queue = if flags.Slurm.IsSome then Slurm.queue session.Root else SlurmQueue.Empty
        OutputFolder.create session.Root
        let planned = plan selected last queue
        let manifest, jobs = manifestOf planned, Plan.jobs planned
        session.Freeze()

        // The grid is stored first, for `ual status` to follow.
        let stored = if jobs.Length > 0 then Some(Manifest.update folder None manifest) else last
        let solved = execute queue jobs
        collate stored manifest planned |> Conclusion.conclude session study.ExpectsStops selected solved

    member _.Run() : Results<'Case> =
        if study.Records.Length = 0 then
            raise (
                InputException $"The study '{study.Name}' has no cases. Check the ranges and conditions of its grid."
            )

        let last, selected = LastRun.manifest session folder study.Name, session.Select parameters

        if session.Previews then preview selected
        elif flags.List then list selected last
        else solve selected last
