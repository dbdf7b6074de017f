namespace Ual.Cli

open System
open System.Diagnostics
open System.IO
open System.Text.Json
open System.Text.RegularExpressions
open System.Xml.Linq
open Ual

/// Asks NuGet for a package as fsi would, but before the script starts, so that a refusal can be acted on.
[<RequireQualifiedAccess>]
module internal PackageFeeds =
    /// On a node without a network, a feed may neither answer nor refuse.
    let private patience = TimeSpan.FromMinutes 2.0

    let private feedDirective =
        Regex("""^[ \t]*#i[ \t]+@?"+\s*nuget\s*:\s*(?<feed>[^"\r\n]+?)\s*"+""", RegexOptions.Multiline)

    /// A project that uses the feeds of the script's folder and of its #i lines.
    let private project (sources: SourceFile list) (package: string) (version: string) : XElement =
        let element (name: string) (content: obj list) = XElement(XName.Get name, content)
        let attribute (name: string) (value: string) = XAttribute(XName.Get name, value)

        let feeds = [
            for file in sources do
                for directive in feedDirective.Matches file.Text -> directive.Groups["feed"].Value
        ]

        element "Project" [
            attribute "Sdk" "Microsoft.NET.Sdk"
            element "PropertyGroup" [
                element "TargetFramework" [ $"net{Environment.Version.Major}.0" ]
                element "NuGetAudit" [ "false" ]
                element "RestoreRootConfigDirectory" [ Path.GetFullPath(Path.Combine(sources.Head.Path, "..")) ]
                element "RestoreAdditionalProjectSources" [ String.concat ";" feeds ]
            ]
            element "ItemGroup" [
                element "PackageReference" [ attribute "Include" package; attribute "Version" version ]
            ]
        ]

    let private restores (project: string) : bool =
        let words = [ "restore"; project; "--disable-build-servers"; "-p:ImportDirectoryBuildProps=false" ]

        try
            Programs.tryRunWithin patience (ProcessStartInfo(Programs.dotnet (), words))
            |> Option.exists (fun restore -> restore.ExitCode = 0)
        with :? TimeoutException ->
            false

    let private versionIn (package: string) (assets: JsonElement) : string option =
        assets.GetProperty("libraries").EnumerateObject()
        |> Seq.map _.Name.Split('/')
        |> Seq.tryFind (fun parts -> parts[0].Equals(package, StringComparison.OrdinalIgnoreCase))
        |> Option.map Array.last

    /// The version that NuGet gives for the one asked for, which may be a later one; nothing if it has none.
    let tryFetch (scratch: string) (sources: SourceFile list) (package: string) (version: string) : string option =
        let folder = Directory.CreateDirectory(Path.Combine(scratch, "pinned")).FullName
        let path = Path.Combine(folder, "pinned.csproj")
        File.WriteAllText(path, string (project sources package version))

        if restores path then
            Path.Combine(folder, "obj", "project.assets.json")
            |> StoredFile.tryParse (versionIn package)
            |> Option.flatten
        else
            None
