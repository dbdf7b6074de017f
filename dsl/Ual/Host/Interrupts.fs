namespace Ual

open System
open System.Diagnostics
open System.IO.Pipes
open System.Runtime.InteropServices
open System.Threading

/// The ways in which a process is asked to stop.
[<RequireQualifiedAccess>]
module internal Interrupts =
    /// Names the pipe on which `ual run` passes its signals to the script, since .NET cannot send one.
    [<Literal>]
    let PipeVariable = "UAL_INTERRUPT_PIPE"

    [<Literal>]
    let ExitCode = 130

    // A registration ends when it is collected.
    let private registrations = ResizeArray<PosixSignalRegistration>()

    /// Calls a function on SIGTERM or Ctrl-C instead of ending. Ctrl-C again ends the process at once.
    let onSignal (stop: unit -> unit) : unit =
        let presses = ref 0

        for signal in [ PosixSignal.SIGINT; PosixSignal.SIGTERM ] do
            let handle (context: PosixSignalContext) =
                context.Cancel <- signal = PosixSignal.SIGTERM || Interlocked.Increment &presses.contents = 1
                stop ()

            registrations.Add(PosixSignalRegistration.Create(signal, handle))

    /// Calls a function when `ual run` is asked to stop. If it is killed, the script dies with it.
    let onLauncher (stop: unit -> unit) : unit =
        let watch (handle: string) () =
            use pipe = new AnonymousPipeClientStream(PipeDirection.In, handle)

            while pipe.ReadByte() >= 0 do
                stop ()

            Process.GetCurrentProcess().Kill()

        for handle in Environment.GetEnvironmentVariable PipeVariable |> Option.ofObj |> Option.toList do
            Environment.SetEnvironmentVariable(PipeVariable, null)
            Thread(watch handle, IsBackground = true).Start()
