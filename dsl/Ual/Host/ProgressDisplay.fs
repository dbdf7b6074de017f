namespace Ual

open System
open System.Collections.Generic
open System.IO
open System.Threading
open Spectre.Console
open Ual.Engine.Continuation

/// Tells how a run is going: a line for each case, unless there are very many, and what is running now.
[<Sealed>]
type internal ProgressDisplay private (total: int, write: string -> unit) =
    static let mostLines = 200

    let clock = Diagnostics.Stopwatch.StartNew()
    let running = Dictionary<string, Job * PathPoint option * MeshLevel option>()
    let mutable finished, waiting = 0, false

    let describe (job: Job, point: PathPoint option, level: MeshLevel option) : string =
        let name = level |> Option.fold (fun label level -> $"{label} ({level})") job.Label

        match point with
        | Some point ->
            $"{name}: step {point.Increment}, displacement %.4g{point.Displacement}, force %.4g{point.Force}"
        | None -> name

    member _.Reached(job: Job, point: PathPoint option, level: MeshLevel option) : unit =
        lock running (fun () -> running[job.Hash] <- (job, point, level))

    member _.Left(job: Job) : unit = lock running (fun () -> running.Remove job.Hash |> ignore)

    member _.Finished(job: Job, outcome: Outcome) : unit =
        lock running (fun () ->
            finished <- finished + 1

            if total <= mostLines then
                write $"[{finished}/{total}] {Wording.plain job.Label}: {Wording.outcome outcome}")

    member _.Waiting() : unit =
        lock running (fun () ->
            if not waiting then
                waiting <- true
                write "Waiting for cases that another run is solving.")

    member _.Status: string =
        lock running (fun () ->
            let left = clock.Elapsed.TotalMinutes * float (total - finished) / float finished
            let estimate = if finished >= 3 && left >= 1.0 then $", about %.0f{left} min to go" else ""
            let now = running.Values |> Seq.truncate 2 |> Seq.map (fun case -> " | " + describe case)
            Wording.plain $"{finished} of {total} done{estimate}{String.Concat now}")

    /// The milliseconds between status lines in a log.
    static member PlainInterval: int = 10_000

    /// Calls a function at an interval of milliseconds, until disposed.
    static member Every(interval: int, show: unit -> unit) : IDisposable =
        new Timer((fun _ -> show ()), null, interval, interval)

    /// Does work with a live status line on a terminal, and with a plain one every ten seconds elsewhere.
    static member Show(output: TextWriter, total: int, work: ProgressDisplay -> 'T) : 'T =
        let repeating (interval: int) (show: string -> unit) (progress: ProgressDisplay) =
            use _ = ProgressDisplay.Every(interval, fun () -> show progress.Status)
            work progress

        if
            total > 0
            && obj.ReferenceEquals(output, Console.Out)
            && not Console.IsOutputRedirected
            && AnsiConsole.Profile.Capabilities.Interactive
        then
            let live (context: StatusContext) =
                ProgressDisplay(total, AnsiConsole.WriteLine)
                |> repeating 200 (fun status -> context.Status <- Markup.Escape status)

            AnsiConsole.Status().Start<'T>("Solving", Func<_, _> live)
        else
            let write (line: string) = lock output (fun () -> output.WriteLine line)
            ProgressDisplay(total, write) |> repeating ProgressDisplay.PlainInterval write
