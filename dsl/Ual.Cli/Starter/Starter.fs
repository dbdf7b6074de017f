namespace Ual.Cli

open System
open System.IO
open System.Text.Json
open Argu
open Ual
open Ual.Engine

[<RequireQualifiedAccess>]
type internal NewArgument =
    | [<MainCommand; ExactlyOnce>] Name of NAME: string

    interface IArgParserTemplate with
        member _.Usage: string = "the folder to make for a commented starter study."

/// `ual new`: a study that runs as it is, with the versions that it was made with.
[<RequireQualifiedAccess>]
module internal Starter =
    /// The nearest file of this relative path in the tool's folder or above it.
    let private above (relative: string) : string option =
        let rec search (folder: DirectoryInfo | null) =
            match folder with
            | null -> None
            | here when File.Exists(Path.Combine(here.FullName, relative)) ->
                Some(Path.Combine(here.FullName, relative))
            | here -> search here.Parent

        search (DirectoryInfo AppContext.BaseDirectory)

    /// The folder of packages that the tool was installed from, where NuGet can find the library too.
    let private localFeed (installation: string) : string option =
        use metadata = JsonDocument.Parse(File.ReadAllText installation)

        match metadata.RootElement.TryGetProperty "source" with
        | true, source -> source.GetString() |> Option.ofObj |> Option.filter Directory.Exists
        | _ -> None

    /// A tool built in a checkout has no package to offer, so there the script loads the checkout's libraries.
    let private reference (loader: string option) (folder: string) : string =
        let package = $"#r \"nuget: Ual, {Provenance.version}\""

        match loader with
        | None -> package
        | Some path ->
            let relative = Path.GetRelativePath(folder, path).Replace('\\', '/')
            $"// Where Ual is installed as a package, use instead: {package}\n#load \"{relative}\""

    let private script (reference: string) : string =
        use reader = new StreamReader(nonNull (typeof<NewArgument>.Assembly.GetManifestResourceStream "study.fsx"))
        reader.ReadToEnd().Replace("{{reference}}", reference)

    let private sdkVersion: string =
        """{
  "sdk": { "version": "10.0.100", "rollForward": "latestFeature" }
}
"""

    let private toolVersion (version: string) : string =
        $$"""{
  "version": 1,
  "isRoot": true,
  "tools": { "ual.cli": { "version": "{{version}}", "commands": ["ual"] } }
}
"""

    let private packageSources (feed: string) : string =
        $"""<configuration>
  <packageSources>
    <add key="ual" value="{Markup.escape feed}" />
  </packageSources>
</configuration>
"""

    let private files (folder: string) : (string * string) list = [
        let installation = above ".nupkg.metadata"
        let loader = if installation.IsSome then None else above (Path.Combine("scripts", "ual.fsx"))
        "study.fsx", script (reference loader folder)
        "global.json", sdkVersion
        Path.Combine(".config", "dotnet-tools.json"), toolVersion Provenance.version

        for feed in installation |> Option.bind localFeed |> Option.toList do
            "nuget.config", packageSources feed
    ]

    let create (words: string array) : int =
        let name = (Arguments.parse<NewArgument> "new" words).GetResult NewArgument.Name

        if String.IsNullOrWhiteSpace name || name.StartsWith '-' then
            raise (InputException $"'{name}' is no name for a study. Give one as in: ual new beams.")

        if
            File.Exists name || (Directory.Exists name && not (Seq.isEmpty (Directory.EnumerateFileSystemEntries name)))
        then
            raise (
                InputException $"{name}: exists already, and is left as it is. Choose a new name or an empty folder."
            )

        for file, text in files (Path.GetFullPath name) do
            Output.save (Path.Combine(name, file)) text

        let study = Path.Combine(name, "study.fsx")
        Console.WriteLine $"Wrote {study}. Run it with: ual run \"{study}\""
        ExitCode.Complete
