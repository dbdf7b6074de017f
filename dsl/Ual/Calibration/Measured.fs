namespace Ual

open System

/// How gauges and load cells are read, for measured and computed curves alike.
module internal Readings =
    /// 1 or -1, whichever makes the values mostly positive. Labs often log compression as negative.
    let direction (values: float array) : float = if Array.sum values < 0.0 then -1.0 else 1.0

    let upright (values: float array) : float array = Array.map ((*) (direction values)) values

    /// The readings at which a gauge passes all its earlier ones, with their values. This leaves out steps backwards
    /// and unloading loops; the median of three keeps one spike from hiding the readings after it.
    let advancing (gauge: float array) : (int * float) array =
        let steady (i: int) =
            if i = 0 then min gauge[0] gauge[1]
            elif i = gauge.Length - 1 then gauge[i]
            else (Array.sort gauge[i - 1 .. i + 1])[1]

        let values = Array.init gauge.Length steady
        let farthest = Array.scan max -infinity values
        values |> Array.indexed |> Array.filter (fun (i, value) -> value > farthest[i])

    /// The net change of some values over their whole travel: 1 if they never turn.
    let steadiness (values: float array) : float =
        let coarse = values |> Array.chunkBySize (1 + values.Length / 50) |> Array.map Array.average
        abs (Array.last coarse - coarse[0]) / (Array.pairwise coarse |> Array.sumBy (fun (a, b) -> abs (b - a)))

/// A measured curve, or the envelope of several: a response, usually the force, against a gauge.
/// Both axes are made positive, and readings at which the gauge had stepped back are left out.
[<Sealed>]
type Measured private (labels: string * string, rows: (float * float * float) array) =
    static let create
        (source: string)
        (labels: string * string)
        (x: float array)
        (low: float array)
        (high: float array)
        =
        if x.Length < 3 then
            Mistake.refuse $"{source}: a curve needs three complete rows or more, but there are {x.Length}."

        if not (Seq.concat [ x; low; high ] |> Seq.forall Double.IsFinite) then
            Mistake.refuse $"{source}: a value is not a finite number."

        let sign = Readings.direction (Array.append low high)

        let rows = [|
            for i, gauge in Readings.advancing (Readings.upright x) ->
                gauge, min (sign * low[i]) (sign * high[i]), max (sign * low[i]) (sign * high[i])
        |]

        if rows.Length < 3 then
            Mistake.refuse
                $"{source}: the gauge '{fst labels}' does not advance. Are the rows in the order of the test?"

        if rows |> Array.forall (fun (_, low, high) -> low + high <= 0.0) then
            Mistake.refuse $"{source}: '{snd labels}' never rises above zero."

        Measured(labels, rows)

    static let readColumns (path: string) (wanted: (string * string option) list) : (string * float array) array =
        let columns = LabFile.read (Ambient.context().Locate path) wanted |> Array.ofList
        let (first, gauge), others = columns[0], columns[1..]
        let turns = gauge.Length >= 3 && Readings.steadiness gauge < 0.9

        match others |> Array.tryFind (fun (_, values) -> turns && Readings.steadiness values > 0.99) with
        | Some(other, _) when wanted |> List.forall (snd >> Option.isNone) ->
            Mistake.refuse (
                $"{path}: the first column, '{first}', rises and falls while '{other}' does not. "
                + "Say which is the gauge, with x = \"...\"."
            )
        | _ -> columns

    /// The titles of the gauge and the response, for plots.
    member _.Labels: string * string = labels

    /// The curve; for an envelope, its middle.
    member val Points: (float * float) array = [| for x, low, high in rows -> x, (low + high) / 2.0 |]

    /// The gauge with the lowest and highest response, which are equal for a single curve.
    member _.Band: (float * float * float) array = rows

    /// Whether it is an envelope rather than one curve.
    member _.IsEnvelope: bool = rows |> Array.exists (fun (_, low, high) -> low < high)

    /// The largest response; for an envelope, of its middle.
    member this.Peak: float = this.Points |> Seq.map snd |> Seq.max

    /// A curve from a CSV file. Columns are chosen by title or by number ("3"); a file with two needs neither.
    static member read(path: string, ?x: string, ?y: string) : Measured =
        let titles, values = readColumns path [ "x", x; "y", y ] |> Array.unzip
        create path (titles[0], titles[1]) values[0] values[1] values[1]

    /// An envelope from a CSV file: the gauge, and the lowest and highest response of a series of tests.
    static member envelope(path: string, ?x: string, ?low: string, ?high: string) : Measured =
        let titles, values = readColumns path [ "x", x; "low", low; "high", high ] |> Array.unzip
        create path (titles[0], $"{titles[1]} to {titles[2]}") values[0] values[1] values[2]

    /// A curve from pairs of gauge and response.
    static member ofPoints(points: (float * float) seq) : Measured =
        let x, y = Array.unzip (Array.ofSeq points)
        create "The measured points" ("Gauge", "Force") x y y

    /// Changes units, as in `Measured.scaled (y = 1000.0)` from kN to N.
    static member scaled(?x: float, ?y: float) : Measured -> Measured =
        fun measured ->
            let gauge, low, high = Array.unzip3 measured.Band
            let times (factor: float option) = Array.map ((*) (defaultArg factor 1.0))

            let label (factor: float option) (text: string) =
                if factor.IsSome then $"{text} × {Mistake.number factor.Value}" else text

            let labels = label x (fst measured.Labels), label y (snd measured.Labels)
            create "The scaled curve" labels (times x gauge) (times y low) (times y high)

    /// The part up to a value of the gauge.
    static member upTo(limit: float) : Measured -> Measured =
        fun measured ->
            let gauge, low, high = measured.Band |> Array.filter (fun (x, _, _) -> x <= limit) |> Array.unzip3
            create $"The curve up to {Mistake.number limit}" measured.Labels gauge low high
