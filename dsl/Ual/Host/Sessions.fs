namespace Ual

open System
open System.IO

/// Finds the session that the calling code belongs to.
[<RequireQualifiedAccess>]
module internal Sessions =
    /// A session for a program, a notebook or a test. It finds files as the code around it does.
    let ofWords (words: string list) (output: TextWriter) : Session =
        let outer = Ambient.context ()
        Session(Flags.parse words, [], None, output, outer.Places, outer)

    /// Outside a script, each call makes a session of its own, in a folder named after the study.
    let forStudy (name: string) : Session =
        let ownSession () = ofWords [ "--out"; Path.Combine("out", OutputFolder.slug name) ] Console.Out

        match Ambient.context () with
        | :? Session as session -> session
        | _ -> FsiHost.session.Value |> Option.defaultWith ownSession

    let current () : Session = forStudy "study"
