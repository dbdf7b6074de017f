namespace Ual

open System
open System.IO

/// What the owner of a process does to run a script in it. The owner is the tool, or the adapter for fsi.
[<RequireQualifiedAccess>]
module internal ScriptHost =
    /// Names the user's script, where `ual run` runs a copy of it.
    [<Literal>]
    let ScriptVariable = "UAL_SCRIPT"

    /// Makes a script's session the context of the process, and gives it the signals. Raises an InputException for bad flags.
    let adopt (ending: int -> unit) (script: string) (flags: Flags) : Session =
        Environment.SetEnvironmentVariable(ScriptVariable, null)

        let places = {
            ScriptFolder = Some(Path.GetFullPath(Path.Combine(script, "..")))
            FrozenCopyOf = FrozenCopy.redirection script |> Option.defaultValue (fun _ -> None)
        }

        let session = Session(flags, ScriptSource.read script, Some ending, Console.Out, places, Ambient.context ())
        Ambient.adopt session
        Interrupts.onSignal session.Stop
        Interrupts.onLauncher session.Stop

        // A script may end the process itself, with no objection to its cases.
        AppDomain.CurrentDomain.ProcessExit.Add(fun _ ->
            match session.FilterComplaint with
            | _ when Environment.ExitCode <> 0 -> ()
            | Some complaint ->
                Console.Error.WriteLine $"error: {complaint}"
                Environment.ExitCode <- 2
            | _ -> Environment.ExitCode <- session.ExitCode)

        AppDomain.CurrentDomain.UnhandledException.Add(fun thrown ->
            match thrown.ExceptionObject with
            | :? exn as error when Postponed.caused error -> ending 0
            | _ -> ())

        session
