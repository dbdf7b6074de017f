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

    /// Runs a program to its end; nothing where it is not installed. It is ended with this process, or with a
    /// TimeoutException once it has taken too long.
    let tryRunWithin (patience: TimeSpan) (options: ProcessStartInfo) : ProgramResult option =
        options.RedirectStandardOutput <- true
        options.RedirectStandardError <- true

        try
            use child = nonNull (Process.Start options)
            use _ = AppDomain.CurrentDomain.ProcessExit.Subscribe(fun _ -> child.Kill true)
            let output, errors = child.StandardOutput.ReadToEndAsync(), child.StandardError.ReadToEndAsync()

            if not (child.WaitForExit patience) then
                child.Kill true
                child.WaitForExit()
                raise (TimeoutException())

            Some { ExitCode = child.ExitCode; Output = output.Result.Trim(); Errors = errors.Result.Trim() }
        with :? Win32Exception ->
            None

    /// The same without some variables of the environment, for as long as it takes.
    let tryRunWithout (isHidden: string -> bool) (program: string) (arguments: string list) : ProgramResult option =
        let options = ProcessStartInfo(program, arguments)

        for name in options.Environment.Keys |> Seq.filter isHidden |> List.ofSeq do
            options.Environment.Remove name |> ignore

        tryRunWithin Threading.Timeout.InfiniteTimeSpan options

    let tryRun (program: string) (arguments: string list) : ProgramResult option =
        tryRunWithout (fun _ -> false) program arguments

    /// What a program printed, if it is installed and succeeded.
    let tryOutput (program: string) (arguments: string list) : string option =
        tryRun program arguments |> Option.filter (fun result -> result.ExitCode = 0) |> Option.map _.Output
