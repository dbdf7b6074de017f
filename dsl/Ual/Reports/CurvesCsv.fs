namespace Ual

open System
open System.Collections.Generic
open System.Globalization
open System.IO
open Ual.Engine.Continuation

/// curves.csv: a row for each state of each case, with the case's number and parameters in front.
module internal CurvesCsv =
    let private standard =
        "increment,load_factor,displacement,force,iterations,arc_length,dissipation,max_damage,constraint".Split ','

    let private writePoint (writer: TextWriter) (digits: char array) (monitorPlaces: int array) (point: PathPoint) =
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

        for place in monitorPlaces do
            if place >= 0 then number point.Monitors[place] else writer.Write ','

        writer.WriteLine()

    let private writeAll (monitors: string list) (visit: Curve -> 'T) (results: Results<'Case>) (writer: TextWriter) =
        let front = ResultColumns.identifying (Seq.append standard monitors) results
        let taken = HashSet(Seq.append standard [ "case" ])

        let headings =
            List.map _.Heading front @ List.ofArray standard @ List.map (ResultColumns.claim taken "monitor.") monitors

        writer.WriteLine(CellText.csvLine (List.map Cell.Text headings))
        let digits = Array.zeroCreate 32

        [|
            for case in results.Cases do
                let curve = case.Curve
                let start = CellText.csvLine [ for column in front -> column.Read case.Row ]

                let places = [|
                    for name in monitors -> List.tryFindIndex ((=) name) curve.Monitors |> Option.defaultValue -1
                |]

                for point in curve.Points do
                    writer.Write start
                    writePoint writer digits places point

                curve.Monitors, visit curve
        |]

    /// Streams the curves to a file, and returns what `visit` makes of each on the way.
    let write (path: string) (visit: Curve -> 'T) (results: Results<'Case>) : 'T array =
        // Cases nearly always share their monitors, so that one pass is enough.
        let rec attempt (monitors: string list) =
            let visited = Output.replace path (writeAll monitors visit results)
            let found = List.distinct (monitors @ (visited |> List.ofArray |> List.collect fst))
            if found = monitors then Array.map snd visited else attempt found

        results.Cases |> List.tryFind _.Summary.IsSome |> Option.toList |> List.collect _.Curve.Monitors |> attempt
