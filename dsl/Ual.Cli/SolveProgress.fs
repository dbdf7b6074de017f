namespace Ual.Cli

open System
open System.Diagnostics
open System.Runtime.CompilerServices
open Spectre.Console
open Ual.Engine.Continuation

/// Shows how far a solve has come: live on a terminal, in plain lines elsewhere.
[<RequireQualifiedAccess>]
module internal SolveProgress =
    let private describe (level: MeshLevel option) (point: PathPoint) : string =
        let stage = if point.Stage > 0 then $", stage {point.Stage}" else ""
        let mesh = level |> Option.fold (fun _ level -> $"{level}, ") ""

        FormattableString.Invariant
            $"{mesh}increment {point.Increment}{stage}: displacement {point.Displacement:G5}, force {point.Force:G5}, damage {point.MaxDamage:F3}"

    /// Lines come ever more seldom, so that the log of a long run stays short.
    let private inLines (solve: (MeshLevel option -> PathPoint -> unit) -> 'Result) : 'Result =
        let clock = Stopwatch.StartNew()
        let due = ref 0.0

        solve (fun level point ->
            let now = clock.Elapsed.TotalSeconds

            if point.Increment > 0 && now >= due.Value then
                due.Value <- now + Math.Clamp(now / 10.0, 1.0, 60.0)
                Console.Out.WriteLine(describe level point))

    // Kept apart, so that Spectre is loaded only for a terminal.
    [<MethodImpl(MethodImplOptions.NoInlining)>]
    let private live (reach: float) (solve: (MeshLevel option -> PathPoint -> unit) -> 'Result) : 'Result =
        let columns: ProgressColumn array = [|
            ProgressBarColumn(Width = 12)
            ElapsedTimeColumn()
            TaskDescriptionColumn()
        |]

        AnsiConsole
            .Progress()
            .AutoClear(true)
            .Columns(columns)
            .Start(fun (context: ProgressContext) ->
                let bar = context.AddTask("preparing", maxValue = 1.0)

                solve (fun level point ->
                    bar.Description <- describe level point
                    bar.Value <- min 0.999 (abs point.LoadFactor / reach)))

    /// Calls `solve` with a function to report each state to. The bar is full at the history's largest load factor.
    let show (loadHistory: float seq) (solve: (MeshLevel option -> PathPoint -> unit) -> 'Result) : 'Result =
        if Console.IsOutputRedirected || Environment.GetEnvironmentVariable "TERM" = "dumb" then
            inLines solve
        else
            live (loadHistory |> Seq.map abs |> Seq.fold max Double.Epsilon) solve
