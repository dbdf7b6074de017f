/// Finds the readings that a logger made up: its marks for an overload or a lost channel, and spikes.
module internal Ual.WildReadings

open System
open System.Globalization
open System.Text.RegularExpressions

/// A spike leaps by this many usual steps, and by this share of the column's range.
let private leapInSteps, leapOfRange = 10.0, 0.05

let private nines = Regex @"^-?(9\.?){3,}$"

/// Numbers such as −999, 9.999, 32767 and 9.9e37.
let private isMark (value: float) : bool =
    abs value >= 1e30
    || value = 32767.0
    || value = -32768.0
    || value = 65535.0
    || nines.IsMatch(value.ToString("R", CultureInfo.InvariantCulture))

/// Marks that lie clear of all other readings, where no curve would get by its steps or by its sign.
let private marks (values: float array) : bool array =
    let looksLikeOne = Array.map isMark values

    match Array.zip values looksLikeOne |> Array.filter (snd >> not) |> Array.map fst with
    | others when others.Length < 3 -> Array.create values.Length false
    | others ->
        let low, high = Array.min others, Array.max others
        let longestStep = Array.pairwise others |> Array.map (fun (a, b) -> abs (b - a)) |> Array.max

        // A few readings say little of how far the curve can step.
        let reach = longestStep * (if others.Length >= 10 then 3.0 else 1000.0)

        let isClear (value: float) =
            let isOpposed = value * (low + high) < 0.0
            max (low - value) (value - high) > (if isOpposed then 0.25 * (high - low) else reach)

        Array.map2 (fun value isOne -> isOne && isClear value) values looksLikeOne

/// The runs of readings that leap away from a steady curve and back to it, each as its first index and the next.
let private spikes (mayLeapAtEnd: bool) (values: float array) : (int * int) list =
    let count, sorted = values.Length, Array.sort values
    let range = sorted[count - 1 - count / 20] - sorted[count / 20]
    let longest = max 3 (count / 5)

    let middleOf (first: int) (last: int) : float =
        let steps = [| for i in first..last -> abs (values[i] - values[i - 1]) |]
        (Array.sort steps)[steps.Length / 2]

    let anywhere = middleOf 1 (count - 1)

    // The middle one of three steps, as one of them may be another spike's.
    let usualStep (first: int) (last: int) = if first >= 1 && last < count then middleOf first last else anywhere

    let runFrom (first: int) : (int * int) option =
        let before = values[first - 1]
        let leap = abs (values[first] - before)
        let isSudden (step: float) = leap > leapInSteps * step

        if leap <= leapOfRange * range || not (isSudden (usualStep (first - 3) (first - 1))) then
            None
        else
            let reach = seq { first + 1 .. min (first + longest) (count - 1) }

            match reach |> Seq.tryFind (fun next -> abs (values[next] - before) < 0.5 * leap) with
            | Some next when abs (values[next] - values[next - 1]) > 0.5 * leap ->
                // A long run that climbs as it began is the curve itself, before a brittle drop.
                let within = if next - first > 3 then middleOf (first + 1) (next - 1) else 0.0
                Some(first, next) |> Option.filter (fun _ -> isSudden (max within (usualStep (next + 1) (next + 3))))
            | _ -> None

    // At either end there is only one leap, which must then dwarf the whole curve.
    let atEnd (runs: (int * int) list) =
        runs
        |> List.filter (fun (first, next) ->
            let rest = Array.append values[.. first - 1] values[next..]
            let low, high = Array.min rest, Array.max rest

            values[first .. next - 1]
            |> Array.forall (fun value -> max (low - value) (value - high) > 3.0 * (high - low)))

    let rec inner (first: int) (found: (int * int) list) =
        if first >= count - 1 then
            found
        else
            match runFrom first with
            | Some(_, next) -> inner (next + 1) ((first, next) :: found)
            | None -> inner (first + 1) found

    let lengths = if count >= 20 then [ 1..3 ] else []

    inner 1 []
    @ atEnd [
        for length in lengths do
            0, length

            if not mayLeapAtEnd then
                count - length, count
    ]

/// For each reading, whether it is wild. A gauge may leap at the end, when its specimen breaks.
let find (isGauge: bool) (values: float array) : bool array =
    let isWild = marks values
    let rest = Array.init values.Length id |> Array.filter (fun index -> not isWild[index])

    for first, next in (if rest.Length < 10 then [] else spikes isGauge (rest |> Array.map (Array.get values))) do
        for index in rest[first .. next - 1] do
            isWild[index] <- true

    isWild

/// For each row of some columns, the gauge first, whether any of its readings is wild.
let inRows (columns: float array seq) : bool array =
    columns |> Seq.mapi (fun index -> find (index = 0)) |> Seq.reduce (Array.map2 (||))

/// Says what was left out, as in "left out 2 lines with a wild reading: 32, 33".
let tell (context: Context) (source: string) (things: string) (why: string) (numbers: int list) : unit =
    let shown = String.Join(", ", List.truncate 20 numbers) + (if numbers.Length > 20 then ", ..." else "")

    if not numbers.IsEmpty then
        context.Warn
            $"""{source}: left out {numbers.Length} {things}{if numbers.Length > 1 then "s" else ""} {why}: {shown}."""
