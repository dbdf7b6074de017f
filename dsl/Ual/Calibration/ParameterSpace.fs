namespace Ual

open System
open System.Globalization
open FSharp.Reflection
open Ual.Engine

/// A fitted field of the parameters' record. Its coordinate is zero at the start, and logarithmic where the field
/// must be positive, so that equal steps are equal shares of it.
[<Sealed>]
type internal Unknown(field: int, name: string, start: float, low: float, high: float) =
    let span = (high - low) / 2.0

    member _.Field: int = field
    member _.Name: string = name
    member _.Low: float = low
    member _.High: float = high
    member _.Coordinate(value: float) : float = if low > 0.0 then log (value / start) else (value - start) / span

    /// The change of the value with its coordinate.
    member _.Scale(value: float) : float = if low > 0.0 then value else span

    /// Rounded to about 0.05 %, so that the search does not chase the solver's noise and meets its own trials again.
    member _.Value(coordinate: float) : float =
        let snapped = Math.Round(coordinate * 2000.0) / 2000.0
        let exact = if low > 0.0 then start * exp snapped else start + snapped * span
        Math.Clamp(float (exact.ToString("G6", CultureInfo.InvariantCulture)), low, high)

/// The records between two bounds, as points of a box.
[<Sealed>]
type internal ParameterSpace<'Parameters>(start: 'Parameters, lower: 'Parameters, upper: 'Parameters) =
    let kind = typeof<'Parameters>

    do
        if not (FSharpType.IsRecord(kind, true)) then
            Mistake.refuse
                $"The parameters of a fit must be a record, such as {{ young = 30000.0; strength = 3.0 }}, not {kind.Name}."

    let fields (record: 'Parameters) : objnull array = FSharpValue.GetRecordFields(nonNull (box record), true)
    let names = FSharpType.GetRecordFields(kind, true) |> Array.map _.Name

    let unknown (field: int) (name: string) : Result<Unknown option, string> =
        match (fields start)[field], (fields lower)[field], (fields upper)[field] with
        | (:? float as value), (:? float as low), (:? float as high) ->
            if low <= value && value <= high && Double.IsFinite(high - low) then
                Ok(if low < high then Some(Unknown(field, name, value, low, high)) else None)
            else
                Error
                    $"'{name}' must start between finite bounds, but its lower bound, start and upper bound are {Mistake.position [ low; value; high ]}."
        | _, low, high when Object.Equals(low, high) -> Ok None
        | _ -> Error $"'{name}' is not a float, so it cannot be fitted; give it the same value in both bounds."

    let unknowns =
        let found = Array.mapi unknown names

        InputException.ThrowIfAny(
            found
            |> Array.choose (function
                | Error mistake -> Some mistake
                | Ok _ -> None)
        )

        match found |> Array.choose (Result.defaultValue None) with
        | [||] -> Mistake.refuse "There is nothing to fit: give some float field a lower bound below its upper one."
        | some -> some

    member _.Unknowns: Unknown array = unknowns

    member _.Values(coordinates: float array) : float array =
        Array.map2 (fun (unknown: Unknown) -> unknown.Value) unknowns coordinates

    /// The start with these values in its fitted fields.
    member _.Record(values: float array) : 'Parameters =
        let all = fields start
        Array.iter2 (fun (unknown: Unknown) (value: float) -> all[unknown.Field] <- box value) unknowns values
        FSharpValue.MakeRecord(kind, all, true) |> unbox
