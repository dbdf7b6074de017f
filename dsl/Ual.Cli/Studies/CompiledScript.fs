namespace Ual.Cli

open System
open System.IO
open System.Reflection
open System.Security.Cryptography
open System.Text
open System.Text.RegularExpressions
open Ual

/// Compiles a script once, and keeps it under a hash of all that it depends on. What fsi might read otherwise is left to fsi.
[<RequireQualifiedAccess>]
module internal CompiledScript =
    /// The tool's hidden command that runs one.
    [<Literal>]
    let Command = "compiled"

    let private mostKept = 200
    let private pattern (text: string) = Regex(text, RegexOptions.Multiline)
    let private forEditors = lazy pattern @"^#if !UAL_RUN\s*$(\n(?!\s*#(if|else|endif)).*)*\n#endif"

    let private needsFsi =
        lazy pattern @"^\s*#(?!if|else|endif|nowarn|warnon|!)\w|\bfsi\s*\.|\bINTERACTIVE\b|\bCOMPILED\b"

    let private code = lazy pattern @"^[ \t]*(?!//|#|open )\S"

    /// It may refer to nothing but Ual, and load only files that exist, before any code of its own has run.
    let private isPlain (sources: SourceFile list) (file: SourceFile) : bool =
        let text = PinnedVersion.reference.Replace(forEditors.Value.Replace(file.Text, ""), "")
        let loads = ScriptSource.loadDirective.Matches text

        let isKnown (written: Capture) =
            sources |> List.exists (fun source -> source.Path = ScriptSource.loadedBy file written.Value)

        not (needsFsi.Value.IsMatch(ScriptSource.loadDirective.Replace(text, "")))
        && loads
           |> Seq.forall (fun load ->
               Seq.forall isKnown load.Groups["path"].Captures && not (code.Value.IsMatch text[.. load.Index - 1]))

    let private libraries: string list = [
        for name in "FSharp.Core" :: FsiCommand.libraries -> Path.Combine(AppContext.BaseDirectory, name + ".dll")
    ]

    let private hashOf (bytes: byte array) : string = Convert.ToHexStringLower(SHA256.HashData bytes)

    /// A library is known by the identity that its compiler gave it, which changes with its content.
    let private keyOf (sources: SourceFile list) : string =
        [
            string SdkCompiler.folders
            string (Assembly.GetExecutingAssembly().ManifestModule.ModuleVersionId)
            for library in libraries do
                string (Assembly.LoadFrom(library).ManifestModule.ModuleVersionId)
            for file in sources do
                yield! [ file.Path; hashOf file.Bytes ]
        ]
        |> String.concat "\n"
        |> Encoding.UTF8.GetBytes
        |> hashOf

    let private cacheFolder () : string =
        match
            Environment.GetEnvironmentVariable "XDG_CACHE_HOME",
            Environment.GetFolderPath Environment.SpecialFolder.UserProfile
        with
        | NonNull given, _ when Path.IsPathRooted given -> given
        | _ when OperatingSystem.IsWindows() -> Environment.GetFolderPath Environment.SpecialFolder.LocalApplicationData
        | _, "" -> ""
        | _, home -> Path.Combine(home, ".cache")

    let private quietly (work: unit -> 'T) : 'T option =
        try
            Some(work ())
        with
        | :? IOException
        | :? UnauthorizedAccessException -> None

    /// An entry is the hash of its rest on a line, the warnings on another, and then the program; a refused script has none.
    let private tryRead (entry: string) : (string * byte array) option =
        quietly (fun () -> File.ReadAllBytes entry)
        |> Option.filter (fun bytes -> bytes.Length > 65 && Encoding.ASCII.GetString(bytes, 0, 64) = hashOf bytes[65..])
        |> Option.map (fun bytes ->
            let ending = Array.IndexOf(bytes, 10uy, 65)

            Encoding.UTF8.GetString(Convert.FromBase64String(Encoding.ASCII.GetString bytes[65 .. ending - 1])),
            bytes[ending + 1 ..])

    let private keep (entry: string) (warnings: string, program: byte array) : unit =
        let rest =
            Array.append
                (Encoding.ASCII.GetBytes(Convert.ToBase64String(Encoding.UTF8.GetBytes warnings) + "\n"))
                program

        let folder = Directory.CreateDirectory(nonNull (Path.GetDirectoryName entry))
        File.WriteAllBytes(entry, Array.append (Encoding.ASCII.GetBytes(hashOf rest + "\n")) rest)

        for old in
            folder.GetFiles()
            |> Array.sortByDescending _.LastWriteTimeUtc
            |> Seq.indexed
            |> Seq.skipWhile (fun (age, _) -> age < mostKept) do
            (snd old).Delete()

    /// From copies of the bytes that were hashed, so that an edit meanwhile cannot get into the cache.
    let private compile (scratch: string) (sources: SourceFile list) : string * byte array =
        let output, (folders, script) = Path.Combine(scratch, "Compiled.dll"), FsiCommand.withoutPackage scratch sources

        [
            yield! [ "--out:" + output; "--target:exe"; "--define:UAL_RUN"; "--debug:embedded"; "--optimize+" ]
            yield! [ "--nocopyfsharpcore"; "--nowin32manifest"; "--nointerfacedata"; "--preferreduilang:en-US" ]
            FsiCommand.QuietOnTuples
            for library in libraries do
                "-r:" + library
            yield! [ folders; script ]
        ]
        |> SdkCompiler.tryCompile
        |> Option.map (fun warnings ->
            String.concat "" [ for warning in warnings -> warning + "\n" ], File.ReadAllBytes output)
        |> Option.defaultValue ("", [||])

    /// Everything between "dotnet" and the script's own words, if the script compiles. It shows the compiler's warnings.
    let tryArguments (scratch: string) (sources: SourceFile list) : string list option =
        let cached () : string * byte array =
            match cacheFolder () with
            | "" -> compile scratch sources
            | cache ->
                let entry = Path.Combine(cache, "ual", "scripts", keyOf sources)

                tryRead entry
                |> Option.defaultWith (fun () ->
                    let compiled = compile scratch sources
                    quietly (fun () -> keep entry compiled) |> ignore
                    compiled)

        let isWanted = isNull (Environment.GetEnvironmentVariable "UAL_FSI") && SdkCompiler.folders.IsSome

        match (if isWanted && List.forall (isPlain sources) sources then cached () else "", [||]) with
        | _, [||] -> None
        | warnings, program ->
            let path = Path.Combine(scratch, "Script.dll")
            File.WriteAllBytes(path, program)

            if warnings <> "" then
                ScriptErrors.relay sources (new StringReader(warnings)) Console.Error |> ignore

            Some [ Assembly.GetExecutingAssembly().Location; Command; path; sources.Head.Path ]

    /// Runs a compiled script in this process, and ends as fsi would.
    let host (program: string) (script: string) (words: string list) : int =
        ScriptHost.adopt exit (Path.GetFullPath script) (Flags.parse words) |> ignore
        let entry = nonNull (Assembly.LoadFile(program).EntryPoint)

        try
            entry.Invoke(null, [| for _ in entry.GetParameters() -> box Array.empty<string> |]) |> ignore
            0
        with
        | error when Postponed.caused error -> 0
        | :? TargetInvocationException as escaped ->
            Console.Error.WriteLine $"{escaped.InnerException}\nStopped due to error"
            1
