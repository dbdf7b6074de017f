namespace Ual

open System

/// How gauges and load cells are read, for measured and computed curves alike.
module internal Readings =
    /// 1 or -1, whichever makes the values mostly positive. Labs often log compression as negative.
    let direction (values: float array) : float = if Array.sum values < 0.0 then -1.0 else 1.0

    let upright (values: float array) : float array = Array.map ((*) (direction values)) values

    /// Whether a test starts without load.
    let startsUnloaded (response: float array) : bool =
        abs response[0] <= 0.1 * (response |> Array.map abs |> Array.max)

    /// A gauge that rises as the test goes on. One that was not zeroed can have either sign, and shows its sense by its travel.
    let rising (gauge: float array) (response: float array) : float array =
        let travel = gauge |> Array.map (fun value -> value - gauge[0])
        let endsAtZero = abs (Array.last gauge) < 0.05 * abs (Array.last travel)
        Array.map ((*) (direction (if startsUnloaded response && not endsAtZero then travel else gauge))) gauge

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

    /// The numbers of the rows that `advancing` leaves out.
    let heldBack (numbers: int array) (gauge: float array) (response: float array) : int list =
        let kept = advancing (rising gauge response) |> Array.map (fst >> Array.get numbers)
        List.ofArray (Array.except kept numbers)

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
            for i, gauge in Readings.advancing (Readings.rising x high) ->
                gauge, min (sign * low[i]) (sign * high[i]), max (sign * low[i]) (sign * high[i])
        |]

        if rows.Length < 3 then
            Mistake.refuse
                $"{source}: the gauge '{fst labels}' does not advance. Are the rows in the order of the test?"

        if rows |> Array.forall (fun (_, low, high) -> low + high <= 0.0) then
            Mistake.refuse $"{source}: '{snd labels}' never rises above zero."

        Measured(labels, rows)

    /// The curve or envelope of each specimen in a file, with its first line.
    static let readAll (path: string) (wanted: (string * string option) list) : (int * Lazy<Measured>) list =
        let context = Ambient.context ()

        let curveOf (specimen: LabFile.Specimen) : Measured =
            let (first, gauge), others = specimen.Columns[0], specimen.Columns[1..]
            let turns = gauge.Length >= 3 && Readings.steadiness gauge < 0.9

            for other, values in others do
                if turns && Readings.steadiness values > 0.99 && wanted |> List.forall (snd >> Option.isNone) then
                    Mistake.refuse (
                        $"{specimen.Source}: the first column, '{first}', rises and falls while '{other}' does not. "
                        + "Say which is the gauge, with x = \"...\"."
                    )

            let measured =
                create
                    specimen.Source
                    (first, String.Join(" to ", Array.map fst others))
                    gauge
                    (snd others[0])
                    (snd (Array.last others))

            Readings.heldBack specimen.Lines gauge (snd (Array.last others))
            |> WildReadings.tell context specimen.Source "line" "at which the gauge does not pass its earlier readings"

            measured.Offset |> Option.iter (fun words -> context.Warn $"{specimen.Source}: {words}")
            measured

        [
            for specimen in LabFile.read context path wanted ->
                defaultArg (Array.tryHead specimen.Lines) 0, lazy curveOf specimen
        ]

    static let readOne (path: string) (wanted: (string * string option) list) : Measured =
        match readAll path wanted with
        | [ (_, only) ] -> only.Value
        | several ->
            Mistake.refuse (
                $"""{path}: it holds {several.Length} specimens, which start at the lines {String.Join(", ", List.map fst several)}. """
                + "Read them with Measured.specimens, and choose one."
            )

    /// What to say if the gauge is well off zero before any load.
    member internal _.Offset: string option =
        let (start, _, _), (finish, _, _) = rows[0], Array.last rows

        if abs start > 0.05 * (finish - start) && Readings.startsUnloaded [| for _, _, high in rows -> high |] then
            Some
                $"the gauge '{fst labels}' is offset: it is {Mistake.number (abs start)} from zero before any load. Measured.zeroed takes that out, and Measured.withoutSlack a slack start too."
        else
            None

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

    /// A curve from a text file or a workbook, whose sheet is named as in "lab.xlsx#Beam 2". Columns are chosen by
    /// title or by number ("3"); a file with two needs neither.
    static member read(path: string, ?x: string, ?y: string) : Measured = readOne path [ "x", x; "y", y ]

    /// The curves of a file that holds one specimen after another.
    static member specimens(path: string, ?x: string, ?y: string) : Measured list = [
        for _, curve in readAll path [ "x", x; "y", y ] -> curve.Value
    ]

    /// An envelope from a file: the gauge, and the lowest and highest response of a series of tests.
    static member envelope(path: string, ?x: string, ?low: string, ?high: string) : Measured =
        readOne path [ "x", x; "low", low; "high", high ]

    /// A curve from pairs of gauge and response.
    static member ofPoints(points: (float * float) seq) : Measured =
        let all, source = Array.ofSeq points, "The measured points"
        let isWild = WildReadings.inRows [ Array.map fst all; Array.map snd all ]
        let wild, sound = Array.init all.Length id |> Array.partition (Array.get isWild)
        WildReadings.tell (Ambient.context ()) source "point" "with a wild reading" [ for index in wild -> index + 1 ]
        let x, y = sound |> Array.map (Array.get all) |> Array.unzip
        create source ("Gauge", "Force") x y y

    /// Changes units, as in `Measured.scaled (y = 1000.0)` from kN to N.
    static member scaled(?x: float, ?y: float) : Measured -> Measured =
        fun measured ->
            let gauge, low, high = Array.unzip3 measured.Band
            let times (factor: float option) = Array.map ((*) (defaultArg factor 1.0))

            let label (factor: float option) (text: string) =
                if factor.IsSome then $"{text} × {Mistake.number factor.Value}" else text

            let labels = label x (fst measured.Labels), label y (snd measured.Labels)
            create "The scaled curve" labels (times x gauge) (times y low) (times y high)

    /// Counts the gauge from its first reading.
    static member zeroed(measured: Measured) : Measured =
        let gauge, low, high = Array.unzip3 measured.Band
        create "The zeroed curve" measured.Labels (gauge |> Array.map (fun value -> value - gauge[0])) low high

    /// Takes out the slack of a rig that is settling. The curve starts along the line through its points at 20 and 50 %
    /// of the peak, and the gauge counts from where that line has no load.
    static member withoutSlack(measured: Measured) : Measured =
        let gauge, response = Array.unzip measured.Points

        if response[0] > 0.2 * measured.Peak then
            Mistake.refuse $"'{snd measured.Labels}' starts at over a fifth of its peak, so no slack can be told."

        let at = Curve.firstPassage response gauge [| 0.2 * measured.Peak; 0.5 * measured.Peak |]
        let origin = at[0] - (at[1] - at[0]) * 2.0 / 3.0

        let kept =
            measured.Band
            |> Array.filter (fun (x, _, _) -> x >= at[0])
            |> Array.map (fun (x, low, high) -> x - origin, low, high)

        let gauge, low, high = Array.unzip3 (Array.append [| 0.0, 0.0, 0.0 |] kept)
        create "The curve without slack" measured.Labels gauge low high

    /// The part up to a value of the gauge.
    static member upTo(limit: float) : Measured -> Measured =
        fun measured ->
            let gauge, low, high = measured.Band |> Array.filter (fun (x, _, _) -> x <= limit) |> Array.unzip3
            create $"The curve up to {Mistake.number limit}" measured.Labels gauge low high
