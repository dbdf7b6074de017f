/// Wording and gathering of the mistakes in a problem.
module internal Ual.Mistake

open System
open System.Globalization
open Ual.Engine

let number (value: float) : string = value.ToString("G10", CultureInfo.InvariantCulture)

let position (coordinates: float seq) : string = "(" + String.Join(", ", Seq.map number coordinates) + ")"

let axisName (axis: int) : string = "xyz".Substring(axis, 1)

let refuse (message: string) : 'T = raise (InputException message)

let unlessPositive (name: string) (value: float) : string list =
    if value > 0.0 && Double.IsFinite value then
        []
    else
        [ $"{name} must be a positive number, but is {number value}." ]

let unlessFinite (name: string) (values: float list) : string list =
    if List.forall Double.IsFinite values then
        []
    else
        [ $"{name} must be finite, but is {position values}." ]

/// The result of some work, or the mistakes that it raised.
let attempt (work: unit -> 'T) : Result<'T, string list> =
    try
        Ok(work ())
    with :? InputException as error ->
        Error(List.ofSeq error.Mistakes)
