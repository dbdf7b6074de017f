namespace Ual

open System
open System.Collections.Generic
open System.Globalization
open System.IO
open System.Threading.Tasks
open Ual.Engine.Continuation

/// curves.csv: a row for each state of each case, with the case's number and parameters in front.
module internal CurvesCsv =
    let private standard = Ual.Engine.Model.Gauge.BuiltInColumns.Split ','

    /// Keeps the order, and passes an error on unwrapped.
    let private inParallel (threads: int) (work: 'T -> 'U) (items: 'T array) =
        let made = Array.zeroCreate items.Length
        let options = ParallelOptions(MaxDegreeOfParallelism = threads)

        let step (i: int) (_: Threading.CancellationToken) =
            made[i] <- work items[i]
            ValueTask.CompletedTask

        Parallel.ForAsync(0, items.Length, options, Func<_, _, _> step).GetAwaiter().GetResult()
        made

    let private writePoint
        (writer: TextWriter)
        (digits: char array)
        (further: (PathPoint -> float) option array)
        (point: PathPoint)
        =
        let number (value: float) =
            let mutable length = 0
            value.TryFormat(Span digits, &length, ReadOnlySpan.Empty, CultureInfo.InvariantCulture) |> ignore
            writer.Write ','
            writer.Write(digits, 0, length)

        number (float point.Increment)
        number point.LoadFactor
        number point.Displacement
        number point.Force
        number (float point.Iterations)
        number point.ArcLength
        number point.Dissipation
        number point.MaxDamage
        writer.Write ','
        writer.Write(CellText.csv (Cell.Text point.Constraint))

        for column in further do
            match column with
            | Some read -> number (read point)
            | None -> writer.Write ','

        writer.WriteLine()

    /// The rows of one case, with an empty cell for each monitor that it lacks.
    let private rows (front: ResultColumn list) (monitors: string list) (row: CaseRow) (curve: Curve) =
        use writer = new StringWriter(NewLine = "\n")
        let start = CellText.csvLine [ for column in front -> column.Read row ]
        let further = [| for name in monitors -> curve.Further |> List.tryFind (fst >> (=) name) |> Option.map snd |]
        let digits = Array.zeroCreate 32

        for point in curve.Points do
            writer.Write start
            writePoint writer digits further point

        writer.GetStringBuilder()

    let private writeAll
        (threads: int)
        (monitors: string list)
        (visit: Curve -> 'T)
        (results: Results<'Case>)
        (writer: TextWriter)
        =
        let front = ResultColumns.identifying (Seq.append standard monitors) results
        let taken = HashSet(Seq.append standard [ "case" ])

        let headings =
            List.map _.Heading front
            @ List.ofArray standard
            @ List.map (ResultColumns.freeHeading taken "monitor.") monitors

        writer.WriteLine(CellText.csvLine (List.map Cell.Text headings))

        let read (case: CaseResult<'Case>) =
            let curve = case.Curve
            rows front monitors case.Row curve, (List.map fst curve.Further, visit curve)

        [|
            for batch in Seq.chunkBySize (16 * threads) results.Cases do
                for text, visited in inParallel threads read batch do
                    writer.Write text
                    visited
        |]

    /// Streams the curves to a file, and returns what `visit` makes of each on the way.
    let write (threads: int) (path: string) (visit: Curve -> 'T) (results: Results<'Case>) : 'T array =
        // Cases nearly always share their monitors, so that one pass is enough.
        let rec attempt (monitors: string list) =
            let visited = Output.replace path (writeAll threads monitors visit results)
            let found = List.distinct (monitors @ (visited |> List.ofArray |> List.collect fst))
            if found = monitors then Array.map snd visited else attempt found

        let first = results.Cases |> List.tryFind _.Summary.IsSome |> Option.toList
        first |> List.collect _.Curve.Further |> List.map fst |> attempt
