namespace Ual

open System
open System.IO
open Ual.Engine
open Ual.Engine.Continuation

module internal FitText =
    let percent (share: float) : string = FormattableString.Invariant $"{100.0 * share:F1} %%"

    let progress (unknowns: Unknown array) (values: float array) (misfit: float) : string =
        let settings =
            Array.map2
                (fun (unknown: Unknown) (value: float) -> $"{unknown.Name} = {Mistake.number value}")
                unknowns
                values

        $"""Misfit {percent misfit} at {String.Join(", ", settings)}"""

    /// What would make a search from this start pointless.
    let startMistakes (comparison: Comparison) : string list = [
        let ratio = comparison.Peak / comparison.Measured.Peak

        if comparison.Failed then
            $"'{comparison.Name}' gives no curve for the starting parameters. {comparison.Message}"
        elif comparison.Ending = Some StopReason.LoadFactor && comparison.Coverage < 0.5 then
            $"'{comparison.Name}' reaches its full load after {percent comparison.Coverage} of the measured range. "
            + "Load it further, shorten the curve with Measured.upTo, or convert its units with Measured.scaled."
        elif not (ratio < 100.0 && ratio > 0.01) then
            $"'{comparison.Name}' peaks at {Mistake.number comparison.Peak}, but the measured curve at "
            + $"{Mistake.number comparison.Measured.Peak}. Check the thickness, or convert the units with Measured.scaled."
    ]

    let warnings (settled: bool) (estimates: Estimate list) (comparisons: Comparison list) : string list = [
        if not settled then
            "The search had not settled at its last iteration. Allow more; the trials so far are cached."
        for estimate in estimates do
            if estimate.Doubt.IsSome then
                $"'{estimate.Name}' is poorly determined: {estimate.Doubt.Value}."
        for comparison in comparisons do
            if not comparison.IsWhole then
                $"'{comparison.Name}' covers only {percent comparison.Coverage} of the measured range. {comparison.Message}"

            if comparison.RmsError > 0.1 then
                $"'{comparison.Name}' is still {percent comparison.RmsError} of its peak off. Try another start, wider bounds or another law."
    ]

    let summary (fit: Fit<'Parameters>) : string =
        let parameters =
            // Parameters of all sizes share a column, so each keeps its own decimals.
            let shown (value: float) = if System.Double.IsNaN value then "" else CellText.rounded 5 value

            Table.ofRows [
                for e in fit.Estimates -> e.Name, shown e.Value, shown e.StandardError, defaultArg e.Doubt ""
            ]
            |> Table.headed [ "Parameter"; "Value"; "Standard error"; "Poorly determined" ]

        let curves =
            Table.ofRows [ for c in fit.Comparisons -> c.Name, c.Measured.Peak, c.Peak, percent c.RmsError ]
            |> Table.headed [ "Experiment"; "Measured peak"; "Computed peak"; "RMS error / peak" ]

        String.concat "\n" [
            Table.markdown parameters
            Table.markdown curves
            $"RMS error {percent fit.RmsError} of the peak, after {fit.Trials} runs.\n"
            for warning in fit.Warnings do
                $"Warning: {warning}\n"
        ]

/// Fits parameters to measured curves. Every run goes through the study cache, so a repeated fit solves nothing.
[<AbstractClass; Sealed>]
type Calibration =
    /// Fits the float fields of a record whose bounds differ, to experiments that share them. Each experiment
    /// counts alike, whatever its peak. `iterations` limits the search, to 30 by default.
    static member fit
        (start: 'Parameters, lower: 'Parameters, upper: 'Parameters, ?iterations: int)
        : Experiment<'Parameters> list -> Fit<'Parameters> =
        fun experiments ->
            if experiments.IsEmpty then
                Mistake.refuse "A fit needs at least one experiment."

            let space = ParameterSpace(start, lower, upper)
            let misfit = Misfit(space, experiments)
            let origin = Search.inside misfit (Array.zeroCreate space.Unknowns.Length)
            InputException.ThrowIfAny(List.collect FitText.startMistakes (misfit.Comparisons origin))

            let shown = Collections.Generic.HashSet<string>()

            let progress () =
                let line = FitText.progress space.Unknowns (space.Values misfit.Best) (misfit.Size misfit.Best)

                if shown.Add line then
                    Sessions.current().Output.WriteLine line

            let settled = Search.run misfit (max 1 (defaultArg iterations 30)) progress origin
            let best = misfit.Best
            let values, comparisons = space.Values best, misfit.Comparisons best

            let estimates =
                Uncertainty.estimates space.Unknowns values (misfit.CentralSlopes best) (misfit.Residuals best)

            Fit(
                space.Record values,
                estimates,
                comparisons,
                FitText.warnings settled estimates comparisons,
                misfit.Runs
            )

    /// Solves experiments for given parameters without fitting: a prediction, or a check of published values.
    static member compare(parameters: 'Parameters) : Experiment<'Parameters> list -> Comparison list =
        fun experiments ->
            let comparisons = if experiments.IsEmpty then [] else (Trials.run experiments [ parameters ]).Head

            InputException.ThrowIfAny [
                for c in comparisons do
                    if c.Failed then
                        $"'{c.Name}' gives no curve. {c.Message}"
            ]

            comparisons

    /// Computed curves over the measured ones, which are dashed, or shaded if they are envelopes.
    static member overlay(comparisons: Comparison list) : Chart =
        let x, y = comparisons |> List.tryHead |> Option.map _.Measured.Labels |> Option.defaultValue ("", "")

        Plot.chart x y [
            for index, comparison in List.indexed comparisons do
                let measured, label = comparison.Measured, $"{comparison.Name}, measured"

                (if measured.IsEnvelope then
                     Plot.band label measured.Band
                 else
                     Plot.dashed label measured.Points)
                |> Plot.coloured index

                Plot.line $"{comparison.Name}, computed" comparison.Points |> Plot.coloured index
        ]

    /// Prints a fit with its residual and warnings, and writes it to the output folder as NAME.md and NAME.svg.
    static member report(name: string) : Fit<'Parameters> -> unit =
        fun fit ->
            let path, summary = Path.Combine(Script.out (), Output.fileName name), FitText.summary fit
            Sessions.current().Output.WriteLine summary
            Output.save (path + ".md") summary
            Calibration.overlay fit.Comparisons |> Plot.save (path + ".svg")
