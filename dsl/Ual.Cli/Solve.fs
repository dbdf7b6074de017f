namespace Ual.Cli

open System
open System.IO
open System.Threading
open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Runs

/// `ual solve`: one case into one folder.
[<RequireQualifiedAccess>]
module internal Solve =
    let private refuse (message: string) : 'Never = raise (InputException message)

    let private readCase (request: SolveRequest) : CaseDefinition =
        let input = InputFile.Read(request.File, request.Solver)

        for note in input.Notes do
            Console.Out.WriteLine("note: " + note)

        match input.Definition, request.Accuracy with
        | null, _ ->
            refuse $"{request.File}: this is only a mesh. Name a *_parameters.txt or a case.json, or use a script."
        | definition, None -> definition
        | definition, Some accuracy when (definition.Solver :? AutoSolver) -> definition.With(AutoSolver accuracy)
        | _ -> refuse "--accuracy is a setting of the auto solver. Add --solver auto."

    /// Hidden files, and logs that a shell or a scheduler opens before the run, do not make a folder someone else's.
    let private isIncidental (entry: FileSystemInfo) : bool =
        let name = entry.Name.ToLowerInvariant()

        name.StartsWith '.'
        || Array.contains name [| "thumbs.db"; "desktop.ini"; "solve.lock" |]
        || Array.contains (Path.GetFileNameWithoutExtension name) [| "log"; "stdout"; "stderr" |]
        || Array.contains (Path.GetExtension name) [| ".log"; ".out"; ".err"; ".tmp" |]

    let private checkFolder (folder: string) : unit =
        if String.IsNullOrWhiteSpace folder then
            refuse "--out needs the name of a folder."
        elif File.Exists folder then
            refuse $"{folder}: this is a file, and --out needs a folder."
        elif Directory.Exists folder && not (File.Exists(Path.Combine(folder, CaseFile.Name))) then
            for other in DirectoryInfo(folder).EnumerateFileSystemInfos() |> Seq.filter (isIncidental >> not) do
                refuse
                    $"{folder}: this folder holds something else ({other.Name}) and is left as it is. Choose a new or empty one."

        for picture in [ Ual.Picture.CurveFile; Ual.Picture.DamageFile ] do
            ForeignFiles.Refuse(folder, picture, "<svg xmlns=\"http://www.w3.org/2000/svg\" width=")

    /// A case.json that is solved in its own folder may be the user's only copy, so a changed one may not replace it.
    let private checkForce (request: SolveRequest) : unit =
        let isInput (place: string) = Path.GetRelativePath(place, request.File) = "."
        let isChanged = request.Solver.HasValue || request.Accuracy.IsSome

        if
            request.Force
            && isChanged
            && (isInput request.Folder || isInput (Path.Combine(request.Folder, CaseFile.Name)))
        then
            refuse $"{request.File}: --force would overwrite this case with a changed one. Choose another folder."

    /// Loads the solver and the plotting library on a core that would be idle while the case is read.
    let private rehearse (threads: int) : unit =
        let run () =
            let outcome, mesh = Rehearsal.Run()
            Ual.Picture.curve outcome.Points outcome.Summary.Events |> ignore
            Ual.Picture.damage mesh outcome.Fields |> ignore

        if threads > 1 then
            Thread(run, IsBackground = true).Start()

    let private solve
        (request: SolveRequest)
        (definition: CaseDefinition)
        (cancel: CancellationToken)
        (progress: MeshLevel option -> PathPoint -> unit)
        : RunSummary option =
        let draw (outcome: CaseOutcome) =
            Ual.Picture.writeCase
                request.Folder
                definition.Problem.Mesh
                outcome.Points
                outcome.Summary.Events
                (Some outcome.Fields)

        let level = ref None

        let options =
            SolveOptions(
                Threads = request.Threads,
                Fields = request.Fields,
                TimeLimit = request.TimeLimit,
                Replace = request.Force,
                Exclusive = true,
                Progress = (fun point -> progress level.Value point),
                MeshProgress = (fun now -> level.Value <- Some now),
                Pictures = draw
            )

        try
            Ual.Threads.bounded Ual.Threads.grace (Option.ofNullable (options.LimitOf definition)) cancel (fun () ->
                CaseFolder.Solve(definition, request.Folder, options, cancel))
        with
        | :? InputException as error ->
            raise (InputException [| $"{request.File} was not solved:"; yield! error.Mistakes |])
        | :? IOException as error when not (Directory.Exists request.Folder) -> refuse error.Message

    /// `first` is the first state that this process solved, if any.
    let private report (folder: string) (first: PathPoint option) (summary: RunSummary) : unit =
        let say (line: FormattableString) = Console.Out.WriteLine(FormattableString.Invariant line)
        let isPaused = summary.Reason = StopReason.Interrupted || summary.Reason = StopReason.TimeLimit
        let status = if summary.Complete then "complete" else ResultFile.Word summary.Reason

        match first with
        | Some point when point.Increment > 0 -> say $"Resumed from the checkpoint at increment {point.Increment - 1}."
        | None when not isPaused -> Console.Out.WriteLine "The folder held this run already; --force solves it again."
        | _ -> ()

        say $"{status}: {summary.Message}"

        say
            $"  peak force {summary.PeakForce:G6}, dissipation {summary.Dissipation:G4}, energy error {summary.EnergyError:P2}"

        say $"  {summary.Increments} increments, {summary.Factorizations} factorizations, {summary.Seconds:F2} s"

        match summary.MeshLevel with
        | null -> ()
        | level when summary.MeshError.HasValue -> say $"  mesh error {summary.MeshError.Value:P2} at {level}"
        | level -> say $"  mesh error unknown at {level}"

        for index in 0 .. summary.Warnings.Count - 1 do
            let code = if index < summary.WarningCodes.Count then $" [{summary.WarningCodes[index]}]" else ""
            say $"warning: {summary.Warnings[index]}{code}"

        if isPaused then
            say $"The path so far is in {folder}; the same command carries on."
        else
            say $"Results are in {folder}"

    let run (words: string array) : int =
        let request = SolveRequest.parse words
        rehearse request.Threads
        checkFolder request.Folder
        checkForce request
        let interrupt = new CancellationTokenSource()
        Ual.Interrupts.onSignal interrupt.Cancel
        let definition = readCase request
        let first = ref None

        let summary =
            SolveProgress.show definition.Problem.Stages[0].LoadHistory (fun show ->
                solve request definition interrupt.Token (fun level point ->
                    first.Value <- first.Value |> Option.orElse (Some point)
                    show level point))

        match summary with
        | Some summary -> report request.Folder first.Value summary
        | None ->
            Console.Out.WriteLine "A step did not end in time. The same command carries on from the last checkpoint."

        if summary |> Option.exists _.Complete then ExitCode.Complete
        elif interrupt.IsCancellationRequested then ExitCode.Interrupted
        else ExitCode.Stopped
