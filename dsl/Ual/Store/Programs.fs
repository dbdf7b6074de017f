namespace Ual

open System
open System.ComponentModel
open System.Diagnostics
open System.IO
open System.Runtime.InteropServices

/// How another program ended, and what it printed.
type internal ProgramResult = { ExitCode: int; Output: string; Errors: string }

/// Runs other programs, with no shell in between.
[<RequireQualifiedAccess>]
module internal Programs =
    /// The dotnet program that belongs to the running runtime.
    let dotnet () : string =
        let name = if OperatingSystem.IsWindows() then "dotnet.exe" else "dotnet"
        let host = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", name))
        if File.Exists host then host else name

    let isInstalled (program: string) : bool =
        (string (Environment.GetEnvironmentVariable "PATH")).Split Path.PathSeparator
        |> Array.exists (fun folder -> File.Exists(Path.Combine(folder, program)))

    /// Runs a program to its end, without some variables of the environment; nothing where it is not installed.
    let tryRunWithout (isHidden: string -> bool) (program: string) (arguments: string list) : ProgramResult option =
        try
            use child = new Process()

            child.StartInfo <-
                ProcessStartInfo(program, arguments, RedirectStandardOutput = true, RedirectStandardError = true)

            for name in child.StartInfo.Environment.Keys |> Seq.filter isHidden |> List.ofSeq do
                child.StartInfo.Environment.Remove name |> ignore

            child.Start() |> ignore
            let errors = child.StandardError.ReadToEndAsync()
            let output = child.StandardOutput.ReadToEnd()
            child.WaitForExit()
            Some { ExitCode = child.ExitCode; Output = output.Trim(); Errors = errors.Result.Trim() }
        with :? Win32Exception ->
            None

    let tryRun (program: string) (arguments: string list) : ProgramResult option =
        tryRunWithout (fun _ -> false) program arguments

    /// What a program printed, if it is installed and succeeded.
    let tryOutput (program: string) (arguments: string list) : string option =
        tryRun program arguments |> Option.filter (fun result -> result.ExitCode = 0) |> Option.map _.Output
