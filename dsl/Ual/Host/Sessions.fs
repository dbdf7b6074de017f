namespace Ual

open System
open System.IO
open Ual.Engine

/// Finds the session that the calling code belongs to.
[<RequireQualifiedAccess>]
module internal Sessions =
    /// Names the user's script, where `ual run` runs a copy of it.
    [<Literal>]
    let ScriptVariable = "UAL_SCRIPT"

    let private isScript (word: string) : bool =
        not (word.StartsWith '-') && word.EndsWith(".fsx", StringComparison.OrdinalIgnoreCase)

    /// Where its language is set, `dotnet fsi` appends this option after the script's own words.
    let private isFromSdk (word: string) : bool = word.StartsWith("--preferreduilang:", StringComparison.Ordinal)

    /// Takes over the context, the signals and the exit code of the process.
    let private adopt (session: Session) : unit =
        Ambient.adopt session
        Interrupts.onSignal session.Stop
        Interrupts.onLauncher session.Stop

        Uncaught.watch (fun error ->
            if Postponed.caused error then
                session.End 0)

        AppDomain.CurrentDomain.ProcessExit.Add(fun _ ->
            match session.FilterComplaint with
            | _ when Environment.ExitCode <> 0 -> ()
            | Some complaint ->
                Console.Error.WriteLine $"error: {complaint}"
                Environment.ExitCode <- 2
            | _ -> Environment.ExitCode <- session.ExitCode)

    let private placesOf (script: string) : Places = {
        ScriptFolder = Some(Path.GetFullPath(Path.Combine(script, "..")))
        FrozenCopyOf = FrozenCopy.redirection script |> Option.defaultValue (fun _ -> None)
    }

    let private ofScript (script: string) (isChecked: bool) (words: string list) : Session =
        if Flags.asksForHelp words then
            Console.Out.WriteLine(Flags.usage ())
            exit 0

        try
            let flags, sources = Flags.parse words, ScriptSource.read script

            // `ual run` has checked the words with their "--", which dotnet then drops.
            if not isChecked then
                Flags.checkOwn sources flags

            let session = Session(flags, sources, true, Console.Out, placesOf script, Ambient.context ())
            adopt session
            session
        with :? InputException as error ->
            Console.Error.WriteLine $"error: {error.Message}"
            exit 2

    /// A session for a program, a notebook or a test. It finds files as the code around it does.
    let ofWords (words: string list) (output: TextWriter) : Session =
        let outer = Ambient.context ()
        Session(Flags.parse words, [], false, output, outer.Places, outer)

    let private ofProcess =
        lazy
            let words = List.ofArray (Environment.GetCommandLineArgs())
            let original = Environment.GetEnvironmentVariable ScriptVariable |> Option.ofObj
            let runsScript = original.IsSome || Path.GetFileNameWithoutExtension words.Head = "fsi"

            match List.skipWhile (isScript >> not) words with
            | script :: rest when runsScript ->
                Environment.SetEnvironmentVariable(ScriptVariable, null)
                let own = List.filter (isFromSdk >> not) rest
                Some(ofScript (Path.GetFullPath(defaultArg original script)) original.IsSome own)
            | _ -> None

    /// Outside a script, each call makes a session of its own, in a folder named after the study.
    let forStudy (name: string) : Session =
        let ownSession () = ofWords [ "--out"; Path.Combine("out", OutputFolder.slug name) ] Console.Out

        match Ambient.context () with
        | :? Session as session -> session
        | _ -> ofProcess.Value |> Option.defaultWith ownSession

    let current () : Session = forStudy "study"
