namespace Ual.Cli

open System
open System.IO
open System.Text.RegularExpressions
open Ual

/// Passes on what a script's process writes to its error stream. A compiler's message gains its line with a caret and
/// a hint, and a stack trace is cut down to the lines of the user's script.
[<RequireQualifiedAccess>]
module internal ScriptErrors =
    let private exceptionStart = Regex @"^(\s*---> )?[\w.+]+Exception( \(\w+\))?: "
    let private frame = Regex @"^   at \S.*\(.*\)|^\s*--- End of "
    let private scriptFrame = Regex @" in (?<file>.+\.fsx):line (?<line>\d+)$"
    let private failure = Regex @"\berror FS\d+|^Stopped due to error$"
    let private diagnostic = Regex @"^(?<file>.+)\((?<line>\d+),(?<column>\d+)\): \w+ FS\d+: "

    /// The source and a place's line in it, if it is one of the script's files.
    let private tryLocate (sources: SourceFile list) (place: Match) : (string array * int) option =
        sources
        |> List.tryFind (fun file -> file.Path = Path.GetFullPath place.Groups["file"].Value)
        |> Option.map (fun file -> file.Text.ReplaceLineEndings("\n").Split '\n', int place.Groups["line"].Value)
        |> Option.filter (fun (source, number) -> number >= 1 && number <= source.Length)

    /// What follows a compiler's message.
    let private explain (sources: SourceFile list) (message: string) : string list = [
        let place = diagnostic.Match message

        for source, number in Option.toList (tryLocate sources place) do
            let line, column = Wording.plain source[number - 1], int place.Groups["column"].Value
            $"%5d{number} | {line}"
            $"      | {String(' ', Math.Clamp(column - 1, 0, line.Length))}^"

            for hint in Option.toList (ScriptHints.tryFind source number message) do
                $"hint: {hint}"
    ]

    let private rewrite (sources: SourceFile list) (line: string) : string option =
        let place = scriptFrame.Match line

        if frame.IsMatch line && place.Success then
            let text =
                tryLocate sources place
                |> Option.map (fun (source, number) -> ": " + Wording.plain (source[number - 1].Trim()))

            Some(place.Result "  in ${file}, line ${line}" + defaultArg text "")
        elif frame.IsMatch line || line = "Stopped due to error" then
            None
        else
            Some(exceptionStart.Replace(line, "error: "))

    /// Copies lines until they end. True if they told of an error in the script.
    let relay (sources: SourceFile list) (errors: TextReader) (output: TextWriter) : bool =
        // A compiler's message lasts until an empty line or the next one.
        let rec copy (failed: bool) (last: string) (message: string) =
            let read = errors.ReadLine()
            let endsMessage = String.IsNullOrWhiteSpace read || diagnostic.IsMatch(string read)

            if endsMessage && message <> "" then
                explain sources message |> List.iter output.WriteLine

            match read with
            | null -> failed
            | line ->
                let shown =
                    rewrite sources line |> Option.filter (fun shown -> shown <> last || not (frame.IsMatch line))

                Option.iter<string> output.WriteLine shown

                (if diagnostic.IsMatch line then line
                 elif endsMessage || message = "" then ""
                 else $"{message}\n{line}")
                |> copy (failed || failure.IsMatch line) (defaultArg shown last)

        copy false "" ""
