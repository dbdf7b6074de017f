namespace Ual

open System
open Ual.Engine

/// A script's own arguments and files. In `ual run fit.fsx beam.csv --quick --jobs 4`, beam.csv and --quick are its own.
[<RequireQualifiedAccess>]
module Script =
    let private own () : string list = Sessions.current().Flags.Own |> List.filter ((<>) "--")
    let private dashed (name: string) : string = "--" + name.TrimStart '-'
    let private isFlag (word: string) : bool = word.StartsWith("--", StringComparison.Ordinal)

    /// Reads the flags and takes over Ctrl-C now, instead of at the first study. `ual run` does so for every script.
    let start () : unit = Sessions.current () |> ignore

    /// Whether the script was given --name.
    let flag (name: string) : bool = own () |> List.contains (dashed name)

    /// The word after --name, if the script was given that.
    let option (name: string) : string option =
        Sessions.current().DeclareOption(dashed name)

        match own () |> List.skipWhile ((<>) (dashed name)) with
        | [] -> None
        | _ :: value :: _ when not (isFlag value) -> Some value
        | _ -> raise (InputException $"{dashed name} needs a value after it.")

    /// The words that are neither flags nor the values of options asked for so far.
    let arguments () : string list = [
        let session = Sessions.current ()

        for before, word in List.pairwise ("" :: own ()) do
            if not (isFlag word || session.IsOption before) then
                word
    ]

    /// The full path of a file that the script reads itself, which is then kept with the study.
    /// A relative path is looked for in the current folder and then in the script's.
    let file (path: string) : string = Sessions.current().Locate path

    /// The full path of the output folder, which is created, for files that the script writes itself.
    let out () : string =
        let session = Sessions.current ()

        session.Run(fun () ->
            OutputFolder.create session.Root
            session.Freeze()
            session.Root)

    /// Runs studies from a program or a notebook, with these words for a command line. It never ends the process.
    let within (words: string list) (work: unit -> 'T) : 'T = Ambient.within (Sessions.ofWords words Console.Out) work
