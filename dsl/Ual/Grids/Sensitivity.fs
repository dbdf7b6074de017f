namespace Ual

open System
open MathNet.Numerics.Random
open MathNet.Numerics.Statistics
open Ual.Engine

/// An estimate with its 95 % confidence interval.
[<Sealed>]
type Influence internal (value: float, low: float, high: float) =
    /// The estimate.
    member _.Value: float = value

    /// The lower end of its interval.
    member _.Low: float = low

    /// The upper end of its interval.
    member _.High: float = high

    /// The three numbers.
    override _.ToString() : string = $"{value:G3} ({low:G3} to {high:G3})"

/// What each input does to one result, by two measures: see `Sensitivity.indices` and `Sensitivity.effects`.
[<Sealed>]
type Influences
    internal
    (output: string, measures: string list, inputs: (string * int * Influence list) list, cases: int, failed: int) =
    let find (measure: string) (input: string) : Influence =
        match List.tryFindIndex ((=) measure) measures, inputs |> List.tryFind (fun (name, _, _) -> name = input) with
        | Some place, Some(_, _, estimates) -> estimates[place]
        | None, _ ->
            raise (InputException $"""This analysis gives '{String.Join("' and '", measures)}', not '{measure}'.""")
        | _ ->
            raise (
                InputException
                    $"""There is no input '{input}'. The inputs are {String.Join(", ", [ for name, _, _ in inputs -> name ])}."""
            )

    /// The names of the inputs.
    member _.Inputs: string list = [ for name, _, _ in inputs -> name ]

    /// Sobol's first-order index: the share of the variance that an input causes alone.
    member _.FirstOrder(input: string) : Influence = find "first order" input

    /// Sobol's total index: the share that it causes alone and with others.
    member _.Total(input: string) : Influence = find "total" input

    /// Of a screening: the mean size of the result's change, were the input to cross its whole range at that rate.
    member _.MeanEffect(input: string) : Influence = find "mean effect" input

    /// Of a screening: the standard deviation of that change, which is 0 for a linear input that acts alone.
    member _.Spread(input: string) : Influence = find "spread" input

    /// The number of cases.
    member _.Cases: int = cases

    /// How many of them are not complete or have no value. The samples that need them are left out.
    member _.Failed: int = failed

    /// A row for each input, with the samples that it rests on and those that failed cases have cost it.
    member _.Table: Table = {
        Headings = [
            "input"
            yield! List.collect (fun measure -> [ measure; "from"; "to" ]) measures
            "samples"
            "lost"
        ]
        Rows = [
            let samples = cases / (inputs.Length + (if measures.Head = "first order" then 2 else 1))

            let step =
                10.0
                ** floor (log10 (List.max [ for _, _, estimates in inputs -> max 1e-300 estimates.Head.High ]) - 2.0)

            for name, used, estimates in inputs ->
                [
                    Cell.Text name
                    for estimate in estimates do
                        for value in [ estimate.Value; estimate.Low; estimate.High ] do
                            Cell.Number(step * round (value / step))
                    Cell.Number(float used)
                    Cell.Number(float (samples - used))
                ]
        ]
        Digits = 5
    }

    /// Both measures of each input with their intervals. Its title counts the failed cases.
    member _.Chart: Chart =
        let rows = List.rev inputs

        let chart =
            Plot.chart
                (if measures.Head = "first order" then
                     $"Share of the variance of {output}"
                 else
                     $"Effect on {output}")
                ""
                [
                    for place, measure in List.indexed measures do
                        let placed =
                            rows
                            |> List.mapi (fun row (_, _, estimates) ->
                                estimates[place], float row + 0.1 - 0.2 * float place)

                        Plot.line "" [
                            for estimate, y in placed do
                                yield! [ estimate.Low, y; estimate.High, y; nan, nan ]
                        ]
                        |> Plot.coloured place

                        Plot.markers measure [ for estimate, y in placed -> estimate.Value, y ] |> Plot.coloured place
                ]
            |> Plot.yRange -0.6 (float rows.Length - 0.4)
            |> Plot.titled $"{cases} cases, {failed} of them failed; 95 %% intervals"

        { chart with Vertical.Names = [ for name, _, _ in rows -> name ] }

/// Which inputs matter to a result. Make a design, solve its `Cases` as a study, and analyse any column of that.
[<RequireQualifiedAccess>]
module Sensitivity =
    let private resamples = 500

    /// A design for `indices`, with samples × (inputs + 2) cases. More samples keep the cases of fewer.
    let sobol (seed: int) (samples: int) (case: Draw -> 'Case) : Design<'Case> =
        Designs.make seed samples (fun _ fresh -> fresh) true case

    /// A design for `effects`, with samples × (inputs + 1) cases. Ten samples tell which inputs can be ignored.
    let screening (seed: int) (samples: int) (case: Draw -> 'Case) : Design<'Case> =
        // Morris' step is half of the range.
        Designs.make seed samples (fun first _ -> (first + 0.5) % 1.0) false case

    /// A statistic of some samples, with the interval of its values over samples drawn from those.
    let private bootstrap (samples: 'Sample array) (statistic: 'Sample array -> float) : Influence =
        let random = MersenneTwister(1, false)
        let counts, drawn = Array.zeroCreate<int> samples.Length, Array.copy samples

        // The samples are drawn as counts and laid out in their order, which keeps a large set in the cache.
        let resample _ =
            Array.Clear counts
            let mutable next = 0

            for _ in samples do
                let index = random.Next samples.Length
                counts[index] <- counts[index] + 1

            for index in 0 .. samples.Length - 1 do
                Array.fill drawn next counts[index] samples[index]
                next <- next + counts[index]

            statistic drawn

        let values = Array.init resamples resample |> Array.filter Double.IsFinite
        Influence(statistic samples, values.Quantile 0.025, values.Quantile 0.975)

    /// `sampleOf` picks from a sample's values what an input needs, and `measures` are statistics of those.
    let private analyse
        (output: string)
        (design: Design<'Case>)
        (values: float array)
        (sampleOf: int -> int -> float array -> float array)
        (measures: (string * (float array array -> float)) list)
        : Influences =
        if values.Length <> design.Cases.Length then
            raise (
                InputException
                    $"The design has {design.Cases.Length} cases, but there are {values.Length} results. Analyse the whole study of its cases."
            )

        let failed = values |> Array.filter (Double.IsFinite >> not) |> Array.length
        let bySample = Array.chunkBySize design.PerSample values

        let ofInput (input: int) (name: string) =
            let samples = bySample |> Array.mapi (sampleOf input) |> Array.filter (Array.forall Double.IsFinite)

            if samples.Length < 2 then
                raise (
                    InputException
                        $"{failed} of {values.Length} cases have no '{output}', which leaves too few to judge '{name}' by."
                )

            name, samples.Length, [ for _, statistic in measures -> bootstrap samples statistic ]

        let influences =
            Influences(output, List.map fst measures, List.mapi ofInput design.Inputs, values.Length, failed)

        if failed > 0 then
            Ambient.context().Warn
                $"{failed} of {values.Length} cases are not complete or have no '{output}'. The samples that need them are left out, which can bias the sensitivities."

        influences

    let private valuesOf (column: string) (design: Design<'Case>) (results: Results<'Case>) : float array =
        let read = (ResultColumns.find column results).Read

        if
            results.Cases.Length = design.Cases.Length
            && List.map (fun (result: CaseResult<'Case>) -> result.Parameters) results.Cases
               <> List.map Columns.ofCase design.Cases
        then
            raise (InputException $"The cases of '{results.Name}' are not those of the design, in its order.")

        [|
            for result in results.Cases do
                match read result.Row with
                | Cell.Number value when result.IsComplete -> value
                | _ -> nan
        |]

    /// As `indices`, from a value for each of the design's cases; NaN for one that failed.
    let indicesOf (output: string) (design: Design<'Case>) (values: float seq) : Influences =
        if not design.HasSecondBase then
            raise (
                InputException
                    "Sobol's indices need a design by `Sensitivity.sobol`; a screening gives `Sensitivity.effects`."
            )

        if values |> Seq.filter Double.IsFinite |> Seq.distinct |> Seq.length = 1 then
            raise (InputException $"'{output}' is the same in every case, so it has no variance to share out.")

        // A sample is the values at the base, with the input redrawn, and with all redrawn.
        let share (part: float -> float array -> float) (samples: float array array) : float =
            let mean = samples |> Array.averageBy (fun own -> (own[0] + own[2]) / 2.0)
            let squares = samples |> Array.sumBy (fun own -> pown (own[0] - mean) 2 + pown (own[2] - mean) 2)
            let variance = squares / float (2 * samples.Length - 1)
            Array.averageBy (part mean) samples / variance

        // The estimators of Saltelli et al. (2010) and of Jansen (1999).
        analyse output design (Array.ofSeq values) (fun input _ own -> [| own[0]; own[input + 1]; Array.last own |]) [
            "first order", share (fun mean own -> (own[2] - mean) * (own[1] - own[0]))
            "total", share (fun _ own -> pown (own[1] - own[0]) 2 / 2.0)
        ]

    /// Sobol's first-order and total indices of a column of results.csv, such as "peak_force" or a derived one.
    let indices (column: string) (design: Design<'Case>) (results: Results<'Case>) : Influences =
        indicesOf column design (valuesOf column design results)

    /// As `effects`, from a value for each of the design's cases; NaN for one that failed.
    let effectsOf (output: string) (design: Design<'Case>) (values: float seq) : Influences =
        if design.HasSecondBase then
            raise (
                InputException "Effects need a design by `Sensitivity.screening`; this one gives `Sensitivity.indices`."
            )

        analyse
            output
            design
            (Array.ofSeq values)
            (fun input sample own -> [| (own[input + 1] - own[0]) / design.Steps[sample][input] |])
            [
                "mean effect", Array.averageBy (Array.head >> abs)
                "spread", Array.map Array.head >> ArrayStatistics.StandardDeviation
            ]

    /// Morris' elementary effects on a column of results.csv: μ* and σ, in the column's own unit.
    let effects (column: string) (design: Design<'Case>) (results: Results<'Case>) : Influences =
        effectsOf column design (valuesOf column design results)
