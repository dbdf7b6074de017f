namespace Ual

open System
open Ual.Engine

/// The cases of a sensitivity analysis. Each sample is a base case, and that case with one input at a time drawn anew.
[<Sealed>]
type Design<'Case> internal (cases: 'Case array, inputs: string list, steps: float array array, hasSecondBase: bool) =
    /// A sample's cases are its base, then one for each input, and for Sobol's indices last the one with all drawn anew.
    member internal _.PerSample: int = inputs.Length + (if hasSecondBase then 2 else 1)

    member internal _.HasSecondBase: bool = hasSecondBase

    /// For each sample, by how much the probability of each input changes.
    member internal _.Steps: float array array = steps

    /// The cases to give to `Study.sweep`.
    member val Cases: 'Case list = List.ofArray cases

    /// The columns that each draw changes.
    member _.Inputs: string list = inputs

module internal Designs =
    /// `redraw` gives the probability that replaces one, from that one and from an independent one.
    let make
        (seed: int)
        (samples: int)
        (redraw: float -> float -> float)
        (hasSecondBase: bool)
        (case: Draw -> 'Case)
        : Design<'Case> =
        if samples < 2 then
            raise (InputException $"A sensitivity analysis needs two samples or more, not {samples}.")

        let drawn (probabilityIn: int -> float) : 'Case * int =
            let draw = Draw probabilityIn
            let made = case draw
            made, draw.Count

        let count = snd (drawn (fun _ -> 0.5))

        if count = 0 then
            raise (
                InputException
                    "The cases of a sensitivity analysis draw nothing. Draw each input, as by `draw.Between(2.0, 4.0)`."
            )

        let caseAt (probabilities: float array) : 'Case =
            match drawn (fun input -> probabilities[input % count]) with
            | made, own when own = count -> made
            | _, own ->
                raise (InputException $"Every case must draw the same inputs, but one draws {count} and another {own}.")

        let pairs =
            Sample.sequence seed samples (fun draw -> Array.init (2 * count) (fun _ -> draw.Between(0.0, 1.0)))
            |> Array.ofList
            |> Array.map (fun both -> both[.. count - 1], Array.map2 redraw both[.. count - 1] both[count..])

        let bySample = [|
            for first, second in pairs ->
                [|
                    caseAt first
                    for input in 0 .. count - 1 do
                        caseAt (Array.updateAt input second[input] first)
                    if hasSecondBase then
                        caseAt second
                |]
        |]

        let nameOf (input: int) : string =
            let changed (sample: 'Case array) =
                List.except (Columns.ofCase sample[0]) (Columns.ofCase sample[input + 1])

            match bySample |> Seq.truncate 100 |> Seq.collect changed |> Seq.map fst |> Seq.distinct |> List.ofSeq with
            | [] -> $"draw {input + 1}"
            | columns -> String.Join(" and ", columns)

        Design(
            Array.concat bySample,
            List.init count nameOf,
            [| for first, second in pairs -> Array.map2 (-) second first |],
            hasSecondBase
        )
