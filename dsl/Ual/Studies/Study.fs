namespace Ual

open System.IO
open Ual.Engine
open Ual.Engine.Formats
open Ual

/// Defines, runs and loads parameter studies.
[<RequireQualifiedAccess>]
module Study =
    /// A study keeps about so many bytes for each case.
    let private bytesPerCase = 4000L

    let private recordsOf (name: string) (cases: 'Case seq) : 'Case array =
        let most = int (min 10_000_000L (System.GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / bytesPerCase))
        let records = cases |> Seq.truncate (most + 1) |> Array.ofSeq

        if records.Length > most then
            raise (
                InputException
                    $"The study '{name}' has over {most} cases, more than fit in the memory. Draw a `Sample` of its grid."
            )

        records

    /// A study of the problem that a function gives for each case. The fields of the cases become table columns.
    let sweep (name: string) (define: 'Case -> Problem) (cases: 'Case seq) : Study<'Case> = {
        Name = name
        Records = recordsOf name cases
        Define = define
        Derivations = []
        ExpectsStops = false
        Fields = None
    }

    /// Adds a column to results.csv and the report, worked out on each run for the cases that are complete or stopped.
    let derive (column: string) (value: CaseResult<'Case> -> float) (study: Study<'Case>) : Study<'Case> = {
        study with
            Derivations = study.Derivations @ [ column, value ]
    }

    /// Says that solvers may stop early, as when they are compared, so that stopped cases leave the exit code at 0.
    let expectStops (study: Study<'Case>) : Study<'Case> = { study with ExpectsStops = true }

    /// The states whose fields are saved unless --fields says otherwise: "none", "last", "key", "all", or a number N
    /// for every N-th.
    let fields (selection: string) (study: Study<'Case>) : Study<'Case> = {
        study with
            Fields = Some(FieldSelection.Parse selection)
    }

    /// Solves the cases that are not in the output folder yet, as the script's flags say, and writes results.csv,
    /// curves.csv and report.html. Where --list, --preview, --filter, --shard or --slurm leave cases unsolved, reading
    /// them raises an exception that ends the script quietly.
    let run (study: Study<'Case>) : Results<'Case> =
        let session = Sessions.forStudy study.Name
        session.Run(fun () -> StudyRun(session, study).Run())

    /// Runs one problem as a study of one case.
    let solve (name: string) (problem: Problem) : CaseResult<unit> =
        (sweep name (fun () -> problem) [ () ] |> run).Cases.Head

    /// The results in a study's folder, without solving. The record may have any of the study's columns as fields;
    /// use unit for none.
    let load<'Case> (folder: string) : Results<'Case> =
        let folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath folder)
        StoredResults.load<'Case> folder (Manifest.read folder)

    /// Solves a batch for a search that chooses its cases as it goes, such as a calibration: in parallel and through
    /// the cache, but without fields, output or report. A failure is a row, and leaves the exit code alone.
    let trials (define: 'Case -> Problem) (cases: 'Case list) : CaseResult<'Case> list =
        let session = Sessions.current ()

        if session.Flags.List then
            session.Output.WriteLine "The script now chooses its cases as it solves them, so there is no grid to list."
            session.End 0

        if session.Previews then
            let first = [| for case in List.truncate 1 cases -> 1, "", (fun () -> define case) |]
            session.Run(fun () -> Previews.show session session.Root "the first trial" first)
            session.End session.ExitCode

        session.Run(fun () ->
            if session.Flags.Slurm.IsSome || session.Flags.Shard.IsSome then
                raise (
                    InputException
                        "This script chooses its cases as it solves them, so --slurm and --shard cannot share them out. Run it as one job, with --jobs."
                )

            let store, records = CaseStore(session.Root, OutputFolder.trials session.Root), Array.ofList cases
            let settings = { Runner.settings session store FieldSelection.None with Output = TextWriter.Null }
            OutputFolder.create session.Root

            let planned =
                Plan.make
                    (Plan.everything session store)
                    session.Interrupt
                    (Array.map Columns.ofCase records)
                    (Array.get records >> define)

            session.Freeze()
            Runner.run settings session.Interrupt (Plan.jobs planned) |> ignore

            StoredResults.cases
                store
                records
                (planned |> Array.map _.Entry)
                (Plan.outcomes session.Flags.Cores store planned))
