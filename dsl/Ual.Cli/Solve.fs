namespace Ual.Cli

open System
open System.IO
open System.Threading
open Argu
open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Formats

[<RequireQualifiedAccess>]
type internal SolveArgument =
    | [<MainCommand; ExactlyOnce>] File of FILE: string
    | [<ExactlyOnce; EqualsAssignmentOrSpaced>] Out of DIR: string
    | [<Unique; EqualsAssignmentOrSpaced>] Solver of NAME: string
    | [<Unique; EqualsAssignmentOrSpaced>] Accuracy of SHARE: string
    | [<Unique; EqualsAssignmentOrSpaced>] Threads of N: int
    | [<Unique; EqualsAssignmentOrSpaced>] Fields of WHICH: string
    | [<Unique; EqualsAssignmentOrSpaced; CustomCommandLine "--time-limit">] TimeLimit of SECONDS: string
    | Force

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | File _ -> "the case: a *_parameters.txt of the authors' codes, or a case.json."
            | Out _ -> "the folder for the results. An unfinished run in it is carried on."
            | Solver _ -> "auto, ual-pc, ual-pnc, fal or nr, in place of the file's solver."
            | Accuracy _ -> "of the auto solver, as a share of the curve's extent (default 0.002)."
            | Threads _ -> "how many threads solve (default: the cores, up to 8). The curve is the same."
            | Fields _ -> "the states to save for ParaView: none, last, key (default), all, or every N-th."
            | TimeLimit _ -> "pause after this long; the same command carries on."
            | Force -> "replace the run that the folder holds, even if it is of another case."

/// `ual solve`: one case into one folder.
[<RequireQualifiedAccess>]
module internal Solve =
    let private solverNames: string array = [| "auto"; "ual-pc"; "ual-pnc"; "fal"; "nr" |]

    let private refuse (message: string) : 'Never = raise (InputException message)

    let private solverKind (name: string) : SolverKind =
        match solverNames |> Array.tryFindIndex (fun known -> Spelling.Fold known = Spelling.Fold name) with
        | Some index -> enum<SolverKind> index
        | None -> refuse $"""--solver must be one of {String.Join(", ", solverNames)}, but is {Spelling.Quote name}."""

    let private readCase (arguments: ParseResults<SolveArgument>) (path: string) : CaseDefinition =
        let kind = arguments.TryGetResult SolveArgument.Solver |> Option.map solverKind
        let input = InputFile.Read(path, Option.toNullable kind)

        for note in input.Notes do
            Console.Out.WriteLine("note: " + note)

        match input.Definition, arguments.TryGetResult SolveArgument.Accuracy with
        | null, _ ->
            refuse $"{path}: this is only a mesh. Name a *_parameters.txt or a case.json, or load the mesh in a script."
        | definition, None -> definition
        | definition, Some accuracy when (definition.Solver :? AutoSolver) ->
            let solver = AutoSolver(Arguments.positive "--accuracy" accuracy)
            CaseDefinition(definition.Problem, Solver = solver, Stop = definition.Stop)
        | _ -> refuse "--accuracy is a setting of the auto solver. Add --solver auto."

    /// Hidden files, and the logs that a shell or a scheduler opens before the run, do not make a folder someone else's.
    let private isIncidental (entry: FileSystemInfo) : bool =
        let name = entry.Name.ToLowerInvariant()

        name.StartsWith '.'
        || name = "thumbs.db"
        || name = "desktop.ini"
        || Array.contains (Path.GetFileNameWithoutExtension name) [| "log"; "stdout"; "stderr" |]
        || Array.contains (Path.GetExtension name) [| ".log"; ".out"; ".err"; ".tmp"; ".lock" |]

    let private checkFolder (folder: string) : unit =
        if String.IsNullOrWhiteSpace folder then
            refuse "--out needs the name of a folder."
        elif File.Exists folder then
            refuse $"{folder}: this is a file, and --out needs a folder."
        elif Directory.Exists folder && not (File.Exists(Path.Combine(folder, CaseFile.Name))) then
            for other in DirectoryInfo(folder).EnumerateFileSystemInfos() |> Seq.filter (isIncidental >> not) do
                refuse
                    $"{folder}: this folder holds something else ({other.Name}), which is left as it is. Choose a new or empty folder."

    /// A case.json that is solved in its own folder is the user's only copy, so another solver may not replace it.
    let private checkForce (arguments: ParseResults<SolveArgument>) (path: string) (folder: string) : unit =
        let isInput (place: string) = Path.GetRelativePath(place, path) = "."
        let isChanged = arguments.Contains SolveArgument.Solver || arguments.Contains SolveArgument.Accuracy

        if isChanged && (isInput folder || isInput (Path.Combine(folder, CaseFile.Name))) then
            refuse $"{path}: --force would overwrite this case with a changed one. Choose another folder."

    let private threads (arguments: ParseResults<SolveArgument>) : int =
        match arguments.TryGetResult SolveArgument.Threads with
        | None -> min Environment.ProcessorCount 8
        | Some count when count >= 1 && count <= 1024 -> count
        | Some count -> refuse $"--threads must be from 1 to 1024, but is {count}."

    let private timeLimit (arguments: ParseResults<SolveArgument>) : Nullable<TimeSpan> =
        match arguments.TryGetResult SolveArgument.TimeLimit with
        | Some seconds -> Nullable(TimeSpan.FromSeconds(min 1e9 (Arguments.positive "--time-limit" seconds)))
        | None -> Nullable()

    let private report (folder: string) (first: PathPoint option) (summary: RunSummary) : int =
        let say (line: FormattableString) = Console.Out.WriteLine(FormattableString.Invariant line)
        let isPaused = summary.Reason = StopReason.Interrupted || summary.Reason = StopReason.TimeLimit
        let status = if summary.Complete then "complete" else ResultFile.Word summary.Reason

        match first with
        | Some point when point.Increment > 0 -> say $"Resumed from the checkpoint at increment {point.Increment - 1}."
        | None when not isPaused -> Console.Out.WriteLine "The folder held this run already; --force solves it again."
        | _ -> ()

        say $"{status}: {summary.Message}"

        say
            $"  peak force {summary.PeakForce:G6}, dissipation {summary.Dissipation:G4}, energy error {100.0 * summary.EnergyError:F2} %%"

        say
            $"  {summary.Increments} increments, {summary.Iterations} iterations, {summary.Factorizations} factorizations, {summary.Seconds:F2} s"

        for warning in summary.Warnings do
            say $"warning: {warning}"

        say (
            if isPaused then
                $"The path so far is in {folder}; the same command carries on."
            else
                $"Results are in {folder}"
        )

        if summary.Complete then ExitCode.Complete
        elif summary.Reason = StopReason.Interrupted then ExitCode.Interrupted
        else ExitCode.Stopped

    let run (words: string array) : int =
        let arguments = Arguments.parse<SolveArgument> "solve" words
        let path, folder = arguments.GetResult SolveArgument.File, arguments.GetResult SolveArgument.Out
        let fields = FieldSelection.Parse(arguments.GetResult(SolveArgument.Fields, "key"))
        let threads, timeLimit, force = threads arguments, timeLimit arguments, arguments.Contains SolveArgument.Force
        checkFolder folder

        if force then
            checkForce arguments path folder

        let interrupt = new CancellationTokenSource()
        Ual.Interrupts.onSignal interrupt.Cancel
        let definition = readCase arguments path
        let first = ref None

        let draw (outcome: CaseOutcome) =
            Ual.Picture.writeCase
                folder
                definition.Problem.Mesh
                outcome.Points
                outcome.Summary.Events
                (Some outcome.Fields)

        let solve (show: PathPoint -> unit) =
            let progress (point: PathPoint) =
                first.Value <- first.Value |> Option.orElse (Some point)
                show point

            let options =
                SolveOptions(
                    Threads = threads,
                    Fields = fields,
                    TimeLimit = timeLimit,
                    Replace = force,
                    Exclusive = true,
                    Progress = progress,
                    Pictures = draw
                )

            try
                CaseFolder.Solve(definition, folder, options, interrupt.Token)
            with :? InputException as error ->
                raise (InputException [| $"{path} cannot be solved:"; yield! error.Mistakes |])

        let summary =
            SolveProgress.show
                (definition.Problem.LoadHistory |> Seq.fold (fun most factor -> max most (abs factor)) 1e-300)
                solve

        report folder first.Value summary
