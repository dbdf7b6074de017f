/// Runs the built tool as a user does.
module Ual.Tests.UalTool

open System
open System.Diagnostics
open System.IO
open Expecto

let start (variables: (string * string) list) (arguments: string list) =
    let info =
        ProcessStartInfo("dotnet", toolPath :: arguments, RedirectStandardOutput = true, RedirectStandardError = true)

    variables |> List.iter (fun (name, value) -> info.Environment[name] <- value)
    Process.Start info

/// Waits for an exit code, and gives the output and the errors, which never hold a stack trace.
let finish (expected: int) (child: Process) =
    use child = child
    let output, errors = child.StandardOutput.ReadToEndAsync(), child.StandardError.ReadToEndAsync()

    if not (child.WaitForExit(TimeSpan.FromMinutes 3.0)) then
        child.Kill true
        failtest "ual did not end"

    Expect.equal child.ExitCode expected $"the exit code, after:\n{output.Result}{errors.Result}"
    Expect.isFalse (errors.Result.Contains "   at ") "a stack trace"
    output.Result, errors.Result

let output expected arguments = start [] arguments |> finish expected |> fst

let errors expected arguments = start [] arguments |> finish expected |> snd

let plate (scratch: Scratch) n = AuthorsFiles.write scratch.Path AuthorsFiles.parameters (AuthorsFiles.mesh n)

let expectAll (parts: string list) (text: string) =
    parts |> List.iter (fun part -> Expect.stringContains text part "the text")
