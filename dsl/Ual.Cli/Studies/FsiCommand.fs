namespace Ual.Cli

open System
open System.IO
open System.Text.RegularExpressions
open Ual

/// The arguments with which fsi runs a script against the assemblies of this tool.
[<RequireQualifiedAccess>]
module internal FsiCommand =
    let libraries: string list = [ "Ual.Engine"; "Ual.Dsl"; "MathNet.Numerics"; "OxyPlot" ]

    let private literal (path: string) : string = "@\"" + path.Replace("\"", "\"\"") + "\""

    /// Copies the files without their reference to our package, which would need a feed and load Ual a second time.
    /// Messages and __SOURCE_DIRECTORY__ still name the originals. Gives the compiler's options, ending in the script.
    let withoutPackage (scratch: string) (sources: SourceFile list) : string list =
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

        [
            for file in sources do
                let unpinned = PinnedVersion.reference.Replace(file.Text, "")
                let text = ScriptSource.loadDirective.Replace(unpinned, loadCopies file)
                let copy = Directory.CreateDirectory(Path.GetFullPath(Path.Combine(copies[file.Path], "..")))
                let folder = Path.GetFullPath(Path.Combine(file.Path, ".."))
                let text = if text.StartsWith("#!", StringComparison.Ordinal) then "//" + text else text
                File.WriteAllText(copies[file.Path], $"#line 1 {literal file.Path}\n{text}")
                $"--pathmap:\"{copy.FullName}={folder}\""
                $"--lib:\"{folder}\""

            copies[sources.Head.Path]
        ]

    /// Everything between "dotnet" and the script's own words. Files that it needs go into the scratch folder.
    let arguments (scratch: string) (supplier: Supplier) (sources: SourceFile list) : string list = [
        yield! [ "fsi"; "--nologo"; "--utf8output"; "--preferreduilang:en-US"; "--define:UAL_RUN" ]

        if supplier = Supplier.NuGet then
            sources.Head.Path
        else
            let prelude = Path.Combine(scratch, "Prelude.fsx")

            let references = [
                for name in libraries -> "#r " + literal (Path.Combine(AppContext.BaseDirectory, name + ".dll"))
            ]

            File.WriteAllLines(prelude, references @ [ "open Ual"; "Script.start ()" ])
            $"--use:{prelude}"

            if sources |> List.exists (fun file -> PinnedVersion.reference.IsMatch file.Text) then
                yield! withoutPackage scratch sources
            else
                sources.Head.Path
    ]
