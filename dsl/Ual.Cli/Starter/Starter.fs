namespace Ual.Cli

open System
open System.IO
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

    /// The libraries' packages, which an installed tool carries.
    let private carriedPackages () : FileInfo array =
        let folder = DirectoryInfo(Path.Combine(AppContext.BaseDirectory, "packages"))
        if folder.Exists then folder.GetFiles "*.nupkg" else [||]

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

    let private packageSources: string =
        """<configuration>
  <packageSources>
    <add key="ual-starter" value=".packages" />
  </packageSources>
</configuration>
"""

    let private write (folder: string) : unit =
        let save (file: string) (text: string) = Output.save (Path.Combine(folder, file)) text
        let packages = carriedPackages ()
        let loader = if packages.Length > 0 then None else above (Path.Combine("scripts", "ual.fsx"))
        save "study.fsx" (script (reference loader folder))
        save "global.json" sdkVersion
        save (Path.Combine(".config", "dotnet-tools.json")) (toolVersion Provenance.version)

        if packages.Length > 0 then
            let feed = Directory.CreateDirectory(Path.Combine(folder, ".packages"))
            save "nuget.config" packageSources

            for package in packages do
                File.Copy(package.FullName, Path.Combine(feed.FullName, package.Name))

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

        write (Path.GetFullPath name)
        let study = Path.Combine(name, "study.fsx")
        Console.WriteLine $"Wrote {study}. Run it with: ual run \"{study}\""
        ExitCode.Complete
