namespace Ual.Cli

open System
open System.IO
open System.Text.RegularExpressions
open Ual

/// The arguments with which fsi runs a script against the assemblies of this tool.
[<RequireQualifiedAccess>]
module internal FsiCommand =
    let libraries: string list = [ "Ual.Engine"; "Ual.Dsl"; "MathNet.Numerics"; "OxyPlot" ]

    /// The compiler takes a list of one point, such as [ 1.0, 2.0 ], for a slip. Where it is one, its types will not fit.
    [<Literal>]
    let QuietOnTuples = "--nowarn:3886"

    let private literal (path: string) : string = "@\"" + path.Replace("\"", "\"\"") + "\""

    let private folderOf (file: SourceFile) : string = Path.GetFullPath(Path.Combine(file.Path, ".."))

    /// Copies the files without their reference to our package, which would need a feed and load Ual a second time.
    /// Messages still name the originals. Their folders are constants in a file of their own, since the compiler's
    /// options cannot carry a path with a comma or a semicolon. Gives that file and the script's copy.
    let withoutPackage (scratch: string) (sources: SourceFile list) : string * string =
        let copies =
            dict [
                for i, file in List.indexed sources ->
                    file.Path, Path.Combine(scratch, string i, string (Path.GetFileName file.Path))
            ]

        let loadCopies (file: SourceFile) (directive: Match) =
            Regex.Replace(
                directive.Value,
                "@?\"([^\"]+)\"",
                fun (path: Match) ->
                    let loaded = ScriptSource.loadedBy file path.Groups[1].Value
                    literal (if copies.ContainsKey loaded then copies[loaded] else loaded)
            )

        // As long as the word that it stands for, which keeps the columns of messages.
        let constantOf (index: int) = $"UalFolders.Folder%03d{index}"

        for index, file in List.indexed sources do
            let placed (found: Match) =
                if found.Groups[1].Success then
                    found.Groups[1].Value + literal (folderOf file)
                else
                    constantOf index

            let loading =
                ScriptSource.loadDirective.Replace(PinnedVersion.reference.Replace(file.Text, ""), loadCopies file)

            let text = Regex.Replace(loading, @"(#I\s+)?\b__SOURCE_DIRECTORY__\b", placed)
            let text = if text.StartsWith("#!", StringComparison.Ordinal) then "//" + text else text

            // A script may leave that out, unless it is a module, before which nothing can stand.
            let opening =
                if Regex.IsMatch(text, @"^(namespace|module [^=\n]*$)", RegexOptions.Multiline) then
                    ""
                else
                    "open Ual\n"

            Output.save copies[file.Path] $"{opening}#line 1 {literal file.Path}\n{text}"

        let folders = Path.Combine(scratch, "Folders.fs")

        File.WriteAllLines(
            folders,
            [
                "module UalFolders"
                for index, file in List.indexed sources do
                    $"let [<Literal>] Folder%03d{index} = {literal (folderOf file)}"
            ]
        )

        folders, copies[sources.Head.Path]

    /// Everything between "dotnet" and the script's own words. Files that it needs go into the scratch folder.
    let arguments (scratch: string) (supplier: Supplier) (sources: SourceFile list) : string list = [
        yield! [ "fsi"; "--nologo"; "--utf8output"; "--preferreduilang:en-US"; "--define:UAL_RUN"; QuietOnTuples ]

        if supplier = Supplier.NuGet then
            sources.Head.Path
        else
            let prelude = Path.Combine(scratch, "Prelude.fsx")
            let isPinned = sources |> List.exists (fun file -> PinnedVersion.reference.IsMatch file.Text)
            let copied = if isPinned then Some(withoutPackage scratch sources) else None

            File.WriteAllLines(
                prelude,
                [
                    for name in libraries do
                        "#r " + literal (Path.Combine(AppContext.BaseDirectory, name + ".dll"))
                    for folders, _ in Option.toList copied do
                        yield! [ for file in sources -> "#I " + literal (folderOf file) ]
                        "#load " + literal folders
                    "open Ual"
                    "Script.start ()"
                ]
            )

            $"--use:{prelude}"
            copied |> Option.map snd |> Option.defaultValue sources.Head.Path
    ]
