namespace Ual.Cli

open System
open System.Collections.Generic
open System.Diagnostics
open System.IO
open System.IO.Pipes
open System.Text
open Ual
open Ual.Engine

/// `ual run`: starts fsi on a script, and stands between it and the user.
[<RequireQualifiedAccess>]
module internal RunCommand =
    /// The exit code of a process that SIGKILL ended.
    [<Literal>]
    let private Killed = 137

    let private runtimeSettings = [
        // Server collection, fsi's default, holds a heap for every core.
        "DOTNET_gcServer", "0"
        "DOTNET_GCConserveMemory", "7"
        // Guided compilation would take a core from the cases.
        "DOTNET_TieredPGO", "0"
        "DOTNET_NOLOGO", "1"
    ]

    let private startInfo (arguments: string list) (script: string) (pipe: string) : ProcessStartInfo =
        let info =
            ProcessStartInfo(
                Programs.dotnet (),
                arguments,
                RedirectStandardError = true,
                StandardErrorEncoding = Encoding.UTF8
            )

        info.Environment[Sessions.ScriptVariable] <- script
        info.Environment[Interrupts.PipeVariable] <- pipe
        info.Environment[SlurmJob.ToolVariable] <- AppContext.BaseDirectory

        for name, value in runtimeSettings do
            info.Environment.TryAdd(name, value) |> ignore

        info

    let private supervise (arguments: string list) (script: string) : int =
        use pipe = new AnonymousPipeServerStream(PipeDirection.Out, HandleInheritability.Inheritable)
        let interrupted = ref false

        Interrupts.onSignal (fun () ->
            interrupted.Value <- true

            try
                pipe.WriteByte 1uy
            with
            | :? IOException
            | :? ObjectDisposedException ->
                // The script had the signal too, and has gone already.
                ())

        use fsi = nonNull (Process.Start(startInfo arguments script (pipe.GetClientHandleAsString())))
        pipe.DisposeLocalCopyOfClientHandle()
        let failed = ScriptErrors.relay fsi.StandardError Console.Error
        fsi.WaitForExit()

        match fsi.ExitCode with
        | 0 -> ExitCode.Complete
        | _ when interrupted.Value -> ExitCode.Interrupted
        | 1 when failed -> ExitCode.BadInput
        | Killed ->
            Console.Error.WriteLine
                "error: the script was killed, perhaps for lack of memory. The same command carries on; try fewer --jobs."

            ExitCode.Stopped
        | code -> code

    let private runScript (script: string) (words: string list) : int =
        if not (File.Exists script) then
            raise (InputException $"{script}: no such script. Check its name and folder.")

        let sources = ScriptSource.read script
        let flags = Flags.parse words
        Flags.checkOwn sources flags
        let scratch = Directory.CreateTempSubdirectory "ual-"

        try
            let supplier, notice = PinnedVersion.choose scratch.FullName sources flags.Slurm.IsSome
            notice |> Option.iter Console.Error.WriteLine
            supervise (FsiCommand.arguments scratch.FullName supplier sources @ words) sources.Head.Path
        finally
            scratch.Delete true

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
