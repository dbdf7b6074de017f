namespace Ual

open System
open System.Globalization
open System.IO
open System.Reflection
open System.Runtime.InteropServices
open Ual.Engine.Continuation

/// What made a result: versions, script, commit, machine and time.
[<RequireQualifiedAccess>]
module internal Provenance =
    /// In a case's folder.
    [<Literal>]
    let FileName = "provenance.json"

    let private versionOf (kind: Type) : string =
        match kind.Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>() with
        | null -> string (kind.Assembly.GetName().Version)
        | attribute -> attribute.InformationalVersion

    /// The version of the packages, without the commit that they were built from.
    let version: string = versionOf(typeof<Cell>).Split('+')[0]

    let private commit (script: SourceFile) : (string * string) list =
        let git arguments =
            Programs.tryOutput
                "git"
                ([ "--no-optional-locks"; "-C"; Path.GetFullPath(Path.Combine(script.Path, "..")) ] @ arguments)

        [
            for head in Option.toList (git [ "rev-parse"; "HEAD" ]) do
                let edited = git [ "status"; "--porcelain"; "--untracked-files=no" ] <> Some ""
                let tracked = (git [ "ls-files"; "--error-unmatch"; "--"; script.Path ]).IsSome
                "commit", (if edited || not tracked then $"{head} (with uncommitted changes)" else head)
        ]

    /// The script's name, its digest and its repository's commit.
    let ofScript (sources: SourceFile list) : (string * string) list = [
        for script in List.truncate 1 sources do
            "script", string (Path.GetFileName script.Path)
            "script_sha256", StoredFile.digest script.Bytes
            yield! commit script
    ]

    let private software: (string * string) list = [
        "ual", versionOf typeof<Cell>
        "numerical_version", string Simulation.NumericalVersion
        "dotnet", string Environment.Version
        "fsharp_core", versionOf(typeof<unit>).Split('+')[0]
        "mathnet", versionOf(typeof<MathNet.Numerics.Control>).Split('+')[0]
        "system", $"{RuntimeInformation.OSDescription} {RuntimeInformation.ProcessArchitecture}"
        "machine", Environment.MachineName
    ]

    /// The versions, the machine and the time now, after what is known of the script.
    let now (script: (string * string) list) : (string * string) list =
        script
        @ software
        @ [ "time", DateTime.UtcNow.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture) ]

    /// The version of Ual and the numerical version that solved the case in a folder, if they are on record.
    let versionsOf (folder: string) : (string * int) option =
        Path.Combine(folder, FileName)
        |> StoredFile.tryParse (fun root ->
            Json.textOf "ual" root, Int32.TryParse(Json.textOf "numerical_version" root))
        |> Option.bind (fun (ual, (isNumber, numerical)) ->
            if isNumber then Some(ual.Split('+')[0], numerical) else None)
