namespace Ual

open System
open System.IO
open System.Reflection
open Ual.Engine

/// The adapter for a script under `dotnet fsi`, which has no way to be given flags or an exit code.
/// It stands in for the tool there, and is the only part of the library that ends a process.
[<RequireQualifiedAccess>]
module internal FsiHost =
    let private isScript (word: string) : bool =
        not (word.StartsWith '-') && word.EndsWith(".fsx", StringComparison.OrdinalIgnoreCase)

    /// Where its language is set, `dotnet fsi` appends this option after the script's own words.
    let private isFromSdk (word: string) : bool = word.StartsWith("--preferreduilang:", StringComparison.Ordinal)

    let private host (script: string) (words: string list) : Session =
        if Flags.asksForHelp words then
            Console.Out.WriteLine(Flags.usage ())
            exit 0

        // fsi calls a script by reflection, which wraps whatever escapes once the script's own handlers have had their turn.
        AppDomain.CurrentDomain.FirstChanceException.Add(fun thrown ->
            if thrown.Exception :? TargetInvocationException && Postponed.caused thrown.Exception then
                exit 0)

        try
            let flags = Flags.parse words

            match Environment.GetEnvironmentVariable ScriptHost.ScriptVariable with
            // `ual run` has checked the words with their "--", which dotnet then drops.
            | NonNull original -> ScriptHost.adopt exit original flags
            | Null ->
                Flags.checkOwn (ScriptSource.read script) flags
                ScriptHost.adopt exit script flags
        with :? InputException as error ->
            Console.Error.WriteLine $"error: {error.Message}"
            exit 2

    /// The session of the script that fsi is running, if this process is that.
    let session: Lazy<Session option> =
        lazy
            let words = List.ofArray (Environment.GetCommandLineArgs())

            match List.skipWhile (isScript >> not) words with
            | script :: rest when Path.GetFileNameWithoutExtension words.Head = "fsi" ->
                Some(host (Path.GetFullPath script) (List.filter (isFromSdk >> not) rest))
            | _ -> None
