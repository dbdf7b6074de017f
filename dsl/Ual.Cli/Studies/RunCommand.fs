namespace Ual.Cli

open System
open System.IO
open System.Threading
open System.Threading.Tasks
open Ual
open Ual.Engine

/// `ual run`: runs a script once, or again whenever it is saved.
[<RequireQualifiedAccess>]
module internal RunCommand =
    /// Files are compared, since editors save in many ways, and network drives tell of none.
    let private pollingMilliseconds = 40

    let private runOnce (sources: SourceFile list) (words: string list) (interrupt: CancellationToken) : int =
        let flags = Flags.parse words
        Flags.checkOwn sources flags
        let scratch = Directory.CreateTempSubdirectory "ual-"

        try
            let supplier, notice = PinnedVersion.choose scratch.FullName sources flags.Slurm.IsSome
            notice |> Option.iter Console.Error.WriteLine

            let arguments =
                (if supplier = Supplier.Tool then
                     CompiledScript.tryArguments scratch.FullName sources
                 else
                     None)
                |> Option.defaultWith (fun () -> FsiCommand.arguments scratch.FullName supplier sources)

            if interrupt.IsCancellationRequested then
                ExitCode.Interrupted
            else
                ScriptProcess.run (arguments @ words) sources scratch.FullName interrupt
        finally
            scratch.Delete true

    /// Waits until a script or a file that it loads has changed and is whole, and gives them; nothing if interrupted.
    let rec private nextEdit
        (sources: SourceFile list)
        (seen: SourceFile list)
        (interrupt: CancellationToken)
        : SourceFile list option =
        if interrupt.WaitHandle.WaitOne pollingMilliseconds then
            None
        else
            let now =
                try
                    ScriptSource.read sources.Head.Path
                with :? IOException -> []

            if now = seen && now <> sources && not now.IsEmpty then
                Some now
            else
                nextEdit sources now interrupt

    /// An edit interrupts the run under way, whose finished cases and checkpoints serve the next.
    [<TailCall>]
    let rec private watch (words: string list) (interrupt: CancellationToken) (sources: SourceFile list) : int =
        let edited = CancellationTokenSource.CreateLinkedTokenSource interrupt

        let next =
            Task.Run(fun () ->
                let found = nextEdit sources sources interrupt
                edited.Cancel()
                found)

        try
            runOnce sources words edited.Token |> ignore
        with :? InputException as error ->
            Console.Error.WriteLine $"error: {error.Message}"

        if not edited.IsCancellationRequested then
            Console.Error.WriteLine $"Watching {Path.GetFileName sources.Head.Path} for changes. Ctrl-C ends that."

        match next.Result with
        | Some changed -> watch words interrupt changed
        | None -> ExitCode.Interrupted

    let private runScript (script: string) (words: string list) : int =
        if not (File.Exists script) then
            raise (InputException $"{script}: no such script. Check its name and folder.")

        let interrupt, sources = new CancellationTokenSource(), ScriptSource.read script
        Interrupts.onSignal interrupt.Cancel

        match List.tryFindIndex ((=) "--watch") words with
        | Some index when Flags.has words "--watch" ->
            if (Flags.parse words).Slurm.IsSome then
                raise (InputException "--watch would submit jobs at every edit; drop it or --slurm.")

            watch (List.removeAt index words) interrupt.Token sources
        | _ -> runOnce sources words interrupt.Token

    let run (words: string list) : int =
        match words |> List.tryFindIndex _.EndsWith(".fsx", StringComparison.OrdinalIgnoreCase) with
        | _ when Flags.asksForHelp words ->
            Console.Out.WriteLine(Flags.usage ())
            ExitCode.Complete
        | Some index -> runScript words[index] (List.removeAt index words)
        | None ->
            raise (
                InputException
                    "Name a script that ends in .fsx, as in: ual run study.fsx. For a single case file, use ual solve."
            )
