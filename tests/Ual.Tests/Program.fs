module Ual.Tests.Program

open System
open System.IO
open Expecto
open Expecto.Impl

[<EntryPoint>]
let main arguments =
    let finished = ref None
    let keep = Append_Summary_Handler(SummaryHandler(fun summary -> finished.Value <- Some summary))
    let exitCode = runTestsInAssemblyWithCLIArgs [ keep ] arguments

    match finished.Value with
    | None -> exitCode
    | Some(summary: TestRunSummary) ->
        // Expecto has taken over the console, and puts colour codes in front of every line.
        Console.Out.Flush()
        use plain = new StreamWriter(Console.OpenStandardOutput())
        plain.WriteLine()

        for reason, tests in summary.ignored |> List.groupBy (snd >> _.result >> string) do
            let names = [ for test, _ in tests -> String.concat "." test.name ]
            let more = if names.Length > 1 then $" and {names.Length - 1} more" else ""
            plain.WriteLine $"Skipped {List.min names}{more}: {reason}"

        let failed = summary.failed.Length + summary.errored.Length
        let skipped = if summary.ignored.IsEmpty then "" else $", {summary.ignored.Length} skipped"
        plain.WriteLine $"{summary.passed.Length} passed, {failed} failed{skipped}"
        // A run that found no test has proved nothing.
        if summary.results.IsEmpty then 1 else exitCode
