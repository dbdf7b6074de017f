namespace Ual

open System
open System.Globalization
open Ual.Engine

/// Values for the fields of a grid. Ranges include their end and are rounded to 12 digits, so that 0.1 + 0.2 is 0.3
/// and a case keeps its identity when a range is refined.
[<RequireQualifiedAccess>]
module Grid =
    [<Literal>]
    let private MostValues = 10_000_000

    /// The nearest number with 12 significant digits.
    let internal round (value: float) : float =
        Double.Parse(value.ToString("E11", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)

    /// Refuses a count that no study could have.
    let internal checkCount (count: int) : unit =
        if count < 1 || count > MostValues then
            raise (InputException $"The number of values must be from 1 to {MostValues}, but is {count}.")

    let private checkEnds (first: float) (last: float) : unit =
        if not (Double.IsFinite first && Double.IsFinite last) then
            raise (InputException $"A range must have finite ends, but goes from %g{first} to %g{last}.")

    /// A sum in which what is left of two terms that cancel counts as zero.
    let private add (first: float) (offset: float) : float =
        if abs (first + offset) < 1e-12 * abs first then 0.0 else round (first + offset)

    let private shares (count: int) : float list =
        checkCount count
        List.init count (fun i -> float i / float (max 1 (count - 1)))

    /// A count of evenly spaced values: linear 0.0 1.0 5 is 0, 0.25, 0.5, 0.75, 1.
    let linear (first: float) (last: float) (count: int) : float list =
        checkEnds first last
        shares count |> List.map (fun share -> add first (share * (last - first)))

    /// Values a step apart, as far as the last: steps 0.1 0.1 0.3 is 0.1, 0.2, 0.3.
    let steps (first: float) (step: float) (last: float) : float list =
        checkEnds first last
        let intervals = (last - first) / step

        if not (Double.IsFinite step && intervals >= 0.0 && intervals < float MostValues) then
            raise (
                InputException $"Steps of %g{step} do not lead from %g{first} to %g{last} in under {MostValues} values."
            )

        List.init (int (intervals + 1e-9) + 1) (fun i -> add first (float i * step))

    /// A count of values in a constant ratio: log 1e-8 1e-6 3 is 1e-8, 1e-7, 1e-6.
    let log (first: float) (last: float) (count: int) : float list =
        checkEnds first last

        if first = 0.0 || sign first <> sign last then
            raise (InputException $"A logarithmic range must not reach zero, but goes from %g{first} to %g{last}.")

        shares count |> List.map (fun share -> round (first * (last / first) ** share))

    /// One record for each row of a CSV file or a workbook whose header names the record's fields. Other columns are
    /// passed over, and a field of option type may be empty or absent.
    let csv<'Case> (path: string) : 'Case list = CaseTable.read<'Case> (Ambient.context ()) path
