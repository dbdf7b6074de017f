/// Small studies, and ways to run them in this process or through the tool.
module Ual.Tests.Sweeps

open System
open System.Diagnostics
open System.IO
open System.Text.Json.Nodes
open System.Threading
open Expecto
open Ual

type Weakness = { phi: float; elements: int }

/// A local bar, whose peak force is 3 phi.
let weakBar (case: Weakness) = Paper.bar (elements = case.elements, phi = case.phi)

let weaknesses phis = [ for phi in phis -> { phi = phi; elements = 11 } ]
let bars phis = weaknesses phis |> Study.sweep "bars" weakBar

type Ran<'Case> = { Results: Results<'Case>; Printed: string; Code: int }

/// Runs a study as a script with these flags would.
let runIn (folder: string) flags (study: Study<'Case>) =
    use output = new StringWriter()
    let session = Sessions.ofWords ("--out" :: folder :: flags) output
    let results = Ambient.within session (fun () -> Study.run study)
    { Results = results; Printed = output.ToString(); Code = session.ExitCode }

let expectSolved count (printed: string) = Expect.stringContains printed $"; {count} solved in this run" "cases solved"

let statuses (results: Results<'Case>) = results.Cases |> List.map _.Status

let expectRefusal (part: string) (work: unit -> 'T) =
    Expect.throwsC (work >> ignore) (fun error ->
        Expect.isTrue (error :? Engine.InputException) $"bad input, not {error}"
        Expect.stringContains error.Message part "the message")

/// results.csv without its column of times, which precedes all free text.
let timelessTable folder =
    let rows = File.ReadAllLines(Path.Combine(folder, "results.csv")) |> Array.map _.Split(',')
    rows |> Array.map (Array.removeAt (Array.IndexOf(rows[0], "seconds")) >> String.concat ",")

let expectSameResults folder undisturbed =
    let curves folder = File.ReadAllText(Path.Combine(folder, "curves.csv"))
    Expect.sequenceEqual (timelessTable folder) (timelessTable undisturbed) "results.csv, times aside"
    Expect.isTrue (curves folder = curves undisturbed) "curves.csv is the same"

let filesNamed (name: string) folder =
    if Directory.Exists folder then
        Directory.GetFiles(folder, name, SearchOption.AllDirectories)
    else
        [||]

let copyFolder source target =
    for file in filesNamed "*" source do
        let copy = FileInfo(Path.Combine(target, Path.GetRelativePath(source, file)))
        copy.Directory.Create()
        File.Copy(file, copy.FullName, true)

let setFormat (format: int) path =
    let json = JsonNode.Parse(File.ReadAllText path)
    json["format"] <- JsonValue.Create format
    File.WriteAllText(path, json.ToJsonString())

let waitUntil (what: string) (holds: unit -> bool) =
    let clock = Stopwatch.StartNew()

    while not (holds ()) do
        if clock.Elapsed > TimeSpan.FromMinutes 5.0 then
            failtest $"Gave up waiting until {what}"

        Thread.Sleep 10

/// The exit code, output and errors of the tool.
let tool words = Commands.run (Programs.dotnet ()) (toolPath :: words)

let toolOutput words = Commands.succeed (Programs.dotnet ()) (toolPath :: words)

/// A variable whose value is null is taken out of the environment.
let startToolWith (variables: (string * string) list) words =
    let info =
        ProcessStartInfo(
            Programs.dotnet (),
            toolPath :: words,
            RedirectStandardOutput = true,
            RedirectStandardError = true
        )

    variables
    |> List.iter (fun (name, value) ->
        if isNull value then
            info.Environment.Remove name |> ignore
        else
            info.Environment[name] <- value)

    Process.Start info

/// The exit code, output and errors of a process that `startToolWith` started.
let outcomeOf (child: Process) =
    use child = child
    let output, errors = child.StandardOutput.ReadToEndAsync(), child.StandardError.ReadToEndAsync()

    if not (child.WaitForExit(TimeSpan.FromMinutes 5.0)) then
        child.Kill true
        failtest "ual did not end"

    child.ExitCode, output.Result.Trim(), errors.Result

let startTool words =
    let child = startToolWith [] words
    child.BeginOutputReadLine()
    child.BeginErrorReadLine()
    child

/// Bars of many small steps, which take long enough to be stopped on the way.
let slowBarsScript =
    """
[ for phi in Grid.linear 0.5 0.8 7 -> {| phi = phi |} ]
|> Study.sweep "slow bars" (fun c -> Paper.bar (phi = c.phi, lc = 5.0) |> solvedBy (Solver.newton (maxStep = 2e-4)))
|> Study.expectStops
|> Study.run
|> ignore
"""

/// The folder of an undisturbed run of that script's study.
let slowBars =
    lazy
        let folder = Directory.CreateTempSubdirectory "ual-test-"
        AppDomain.CurrentDomain.ProcessExit.Add(fun _ -> folder.Delete true)

        [ for phi in Grid.linear 0.5 0.8 7 -> {| phi = phi |} ]
        |> Study.sweep "slow bars" (fun c ->
            Paper.bar (phi = c.phi, lc = 5.0) |> solvedBy (Solver.newton (maxStep = 2e-4)))
        |> runIn folder.FullName [ "--jobs"; "1" ]
        |> _.Results.Folder
