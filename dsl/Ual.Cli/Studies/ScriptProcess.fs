namespace Ual.Cli

open System
open System.Collections.Generic
open System.Diagnostics
open System.IO
open System.IO.Pipes
open System.Text
open System.Threading
open Ual

/// The process of a script, compiled or under fsi. The tool stands between it and the user.
[<RequireQualifiedAccess>]
module internal ScriptProcess =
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
        // Without libicu, fsi would end silently on being asked for English.
        "DOTNET_SYSTEM_GLOBALIZATION_PREDEFINED_CULTURES_ONLY", "false"
    ]

    let private startInfo
        (arguments: string list)
        (script: string)
        (scratch: string)
        (pipe: string)
        : ProcessStartInfo =
        let info =
            ProcessStartInfo(
                Programs.dotnet (),
                arguments,
                RedirectStandardError = true,
                StandardErrorEncoding = Encoding.UTF8
            )

        info.Environment[ScriptHost.ScriptVariable] <- script
        info.Environment[Interrupts.PipeVariable] <- pipe
        info.Environment[SlurmJob.ToolVariable] <- AppContext.BaseDirectory

        for name, value in (if arguments.Head = "fsi" then BareNode.homeVariables scratch else []) do
            info.Environment[name] <- value

        for name, value in runtimeSettings do
            info.Environment.TryAdd(name, value) |> ignore

        info

    /// Runs it to its end, and gives the exit code. An interrupt asks it to stop.
    let run (arguments: string list) (sources: SourceFile list) (scratch: string) (interrupt: CancellationToken) : int =
        use pipe = new AnonymousPipeServerStream(PipeDirection.Out, HandleInheritability.Inheritable)

        use child =
            nonNull (Process.Start(startInfo arguments sources.Head.Path scratch (pipe.GetClientHandleAsString())))

        pipe.DisposeLocalCopyOfClientHandle()

        use _ =
            interrupt.Register(fun () ->
                try
                    pipe.WriteByte 1uy
                with :? IOException ->
                    // The script had the signal too, and has gone already.
                    ())

        let failed = ScriptErrors.relay sources child.StandardError Console.Error
        child.WaitForExit()

        match child.ExitCode with
        | 0 -> ExitCode.Complete
        | _ when interrupt.IsCancellationRequested -> ExitCode.Interrupted
        | 1 when failed -> ExitCode.BadInput
        | Killed ->
            Console.Error.WriteLine
                "error: the script was killed, perhaps for lack of memory. The same command carries on; try fewer --jobs."

            ExitCode.Stopped
        | code -> code
