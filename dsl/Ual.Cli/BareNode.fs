namespace Ual.Cli

open System
open System.IO
open System.Runtime.InteropServices

/// What compute nodes often lack, and .NET expects. Programs that the tool starts inherit the remedies.
[<RequireQualifiedAccess>]
module internal BareNode =
    /// For this process alone. It must come before anything that formats or compares text.
    let doWithoutCultures () : unit = AppContext.SetSwitch("System.Globalization.Invariant", true)

    /// The same if there is no libicu.
    let allowForNoIcu () : unit =
        let isPresent (version: int) =
            let digits = [| char (int '0' + version / 10); char (int '0' + version % 10) |]
            fst (NativeLibrary.TryLoad(String.Concat("libicuuc.so.", String digits)))

        let variable = "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"

        if
            OperatingSystem.IsLinux()
            && isNull (Environment.GetEnvironmentVariable variable)
            && not (Seq.exists isPresent (seq { 60..99 }))
        then
            doWithoutCultures ()
            Environment.SetEnvironmentVariable(variable, "1")

    let private isWritable (folder: string) : bool =
        try
            File.Create(Path.Combine(folder, $".ual-{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose).Dispose()
            true
        with
        | :? IOException
        | :? UnauthorizedAccessException -> false

    /// Gives the dotnet command a home in a scratch folder, if the user's is missing or cannot be written.
    let homeVariables (scratch: string) : (string * string) list =
        match Environment.GetEnvironmentVariable "HOME" with
        | _ when OperatingSystem.IsWindows() -> []
        | NonNull home when home <> "" && isWritable home -> []
        | NonNull home when Directory.Exists home -> [ "DOTNET_CLI_HOME", scratch; "XDG_DATA_HOME", scratch ]
        | _ -> [ "DOTNET_CLI_HOME", scratch; "HOME", scratch ]
