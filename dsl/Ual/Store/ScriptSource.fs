namespace Ual

open System
open System.IO
open System.Text.RegularExpressions

/// A script or a file that it loads, as it was when the run began.
type internal SourceFile = {
    Path: string
    Bytes: byte array
} with

    member this.Text: string =
        use reader = new StreamReader(new MemoryStream(this.Bytes))
        reader.ReadToEnd()

/// Finds the files of a script by following its #load lines.
[<RequireQualifiedAccess>]
module internal ScriptSource =
    /// A #load directive, with each of its paths in the group "path".
    let loadDirective: Regex = Regex("""^[ \t]*#load(\s+@?"(?<path>[^"\r\n]+)")+""", RegexOptions.Multiline)

    /// The full path that a directive in a file names.
    let loadedBy (file: SourceFile) (written: string) : string =
        Path.GetFullPath(Path.Combine(file.Path, "..", written.Replace(@"\\", @"\")))

    let rec private collect (found: SourceFile list) (path: string) : SourceFile list =
        if found |> List.exists (fun file -> file.Path = path) || not (File.Exists path) then
            found
        else
            let file = { Path = path; Bytes = File.ReadAllBytes path }

            loadDirective.Matches file.Text
            |> Seq.collect _.Groups["path"].Captures
            |> Seq.fold (fun found written -> collect found (loadedBy file written.Value)) (found @ [ file ])

    /// The script, then everything that it loads.
    let read (script: string) : SourceFile list = collect [] (Path.GetFullPath script)

    /// The file and line of the innermost call in a script that led to an exception, or nothing.
    let placeOf (error: exn) : string option =
        Diagnostics.StackTrace(error, true).GetFrames()
        |> Array.tryPick (fun frame ->
            match frame.GetFileName() with
            | NonNull file when file.EndsWith(".fsx", StringComparison.OrdinalIgnoreCase) ->
                Some $"{Path.GetFileName file}, line {frame.GetFileLineNumber()}"
            | _ -> None)
