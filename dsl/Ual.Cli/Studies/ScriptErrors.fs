namespace Ual.Cli

open System.IO
open System.Text.RegularExpressions

/// Passes on what fsi writes to its error stream, with a stack trace cut down to the lines of the user's script.
[<RequireQualifiedAccess>]
module internal ScriptErrors =
    let private exceptionStart = Regex @"^(\s*---> )?[\w.+]+Exception( \(\w+\))?: "
    let private frame = Regex @"^   at \S.*\(.*\)|^\s*--- End of "
    let private scriptFrame = Regex @" in (?<file>.+\.fsx):line (?<line>\d+)$"
    let private failure = Regex @"\berror FS\d+|^Stopped due to error$"

    let private rewrite (line: string) : string option =
        let place = scriptFrame.Match line

        if frame.IsMatch line && place.Success then
            Some(place.Result "  in ${file}, line ${line}")
        elif frame.IsMatch line || line = "Stopped due to error" then
            None
        else
            Some(exceptionStart.Replace(line, "error: "))

    /// Copies lines until they end. True if they told of an error in the script.
    let relay (errors: TextReader) (output: TextWriter) : bool =
        let rec copy (failed: bool) (last: string) =
            match errors.ReadLine() with
            | null -> failed
            | line ->
                let shown = rewrite line |> Option.filter (fun shown -> shown <> last || not (frame.IsMatch line))
                Option.iter<string> output.WriteLine shown
                copy (failed || failure.IsMatch line) (defaultArg shown last)

        copy false ""
