/// Runs other programs.
module Ual.Tests.Commands

open System
open System.Diagnostics
open System.IO
open Expecto

/// The first of these programs that is installed. The test is skipped where none is.
let onPath (names: string list) =
    let folders = (string (Environment.GetEnvironmentVariable "PATH")).Split Path.PathSeparator

    List.allPairs (names @ [ for name in names -> name + ".exe" ]) (List.ofArray folders)
    |> List.map (fun (name, folder) -> Path.Combine(folder, name))
    |> List.tryFind File.Exists
    |> Option.defaultWith (fun () -> skiptest $"{names.Head} is not installed")

/// The exit code, output and errors of a program, which is ended if it hangs.
let run (program: string) (arguments: string list) =
    use child =
        Process.Start(ProcessStartInfo(program, arguments, RedirectStandardOutput = true, RedirectStandardError = true))

    let output, errors = child.StandardOutput.ReadToEndAsync(), child.StandardError.ReadToEndAsync()

    if not (child.WaitForExit(TimeSpan.FromMinutes 10.0)) then
        child.Kill true
        failtest $"{program} did not end"

    child.ExitCode, output.Result, errors.Result

/// The output of a program that must exit with 0.
let succeed program arguments =
    match run program arguments with
    | 0, output, _ -> output
    | code, output, errors -> failtest $"{program} exited with {code}:\n{output}\n{errors}"
