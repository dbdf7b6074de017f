namespace Ual

open System
open System.Collections.Generic
open System.IO
open System.Text
open System.Text.Encodings.Web
open System.Text.Json
open Ual.Engine

/// report.html: the files of Page/ and a study's data as JSON, in one page that needs nothing else.
module internal HtmlReport =
    /// The table and the curves come first, and pictures fill the data up to this size. plotly.js adds 3.6 MB.
    let private pictureCeiling = 14_000_000L
    let private mostPictures = 200

    /// The values that each curve may keep, so that all curves together take about 4 MB.
    let valuesPerCurve (cases: int) : int = min 3000 (1_500_000 / max 1 cases)

    /// The characters that each text may keep; results.csv has the rest.
    let private textLimit (cases: int) = Math.Clamp(2_000_000 / max 1 cases, 200, 4000)

    let private array (json: Utf8JsonWriter) (items: 'T seq) (write: 'T -> unit) =
        json.WriteStartArray()
        Seq.iter write items
        json.WriteEndArray()

    let private property (json: Utf8JsonWriter) (name: string) (items: 'T seq) (write: 'T -> unit) =
        json.WritePropertyName name
        array json items write

    /// A text is written once, and a cell holds its place in that list inside brackets.
    let private writeTable (json: Utf8JsonWriter) (results: Results<'Case>) =
        let columns = ResultColumns.all results |> List.filter (fun column -> column.Heading <> "hash")
        let places, texts = Dictionary<string, int>(), ResizeArray<string>()
        let limit = textLimit results.Cases.Length

        // The page saves its table, so numbers are whole while there is room.
        let digits = if results.Cases.Length * columns.Length < 250_000 then 17 else 7

        let writeCell (cell: Cell) =
            match cell with
            | Cell.Number value when Double.IsFinite value -> json.WriteRawValue(CellText.rounded digits value)
            | Cell.Missing -> json.WriteNullValue()
            | other ->
                let text = other.ToString()

                if places.TryAdd(text, texts.Count) then
                    texts.Add(if text.Length > limit then text.Substring(0, limit) + "…" else text)

                array json [ places[text] ] json.WriteNumberValue

        property json "columns" columns (fun column -> json.WriteStringValue column.Heading)
        json.WriteNumber("parameters", results.Cases |> List.truncate 1 |> List.sumBy _.Parameters.Length)

        property json "rows" results.Cases (fun case ->
            array json columns (fun column -> writeCell (column.Read case.Row)))

        property json "texts" texts json.WriteStringValue

    let private writeSketches (json: Utf8JsonWriter) (sketches: Sketch array) =
        let layouts = sketches |> Array.map _.Columns |> Array.distinct
        property json "layouts" layouts (fun names -> array json names json.WriteStringValue)

        property json "sketches" sketches (fun sketch ->
            json.WriteStartArray()
            json.WriteNumberValue(Array.IndexOf(layouts, sketch.Columns))
            array json sketch.Box (CellText.rounded 7 >> json.WriteRawValue)
            json.WriteBase64StringValue(ReadOnlySpan sketch.Corners)
            json.WriteEndArray())

    /// A case whose fields cannot be read goes without a picture; the rest of the report is still wanted.
    let private picture (case: CaseResult<'Case>) =
        let stored = Path.Combine(case.Folder, Picture.DamageFile)

        try
            if case.Summary.IsSome && File.Exists stored then
                Some(File.ReadAllText stored)
            else
                case.LastFields |> Option.map (fun last -> Picture.damage last.Mesh last.Fields)
        with
        | :? InputException
        | :? IOException -> None

    let private writePictures (json: Utf8JsonWriter) (results: Results<'Case>) =
        let started = results.Cases |> List.indexed |> List.filter (fun (_, case) -> case.Folder <> "") |> Array.ofList
        // In interleaved order, so that those which fit are spread over the whole study.
        let candidates =
            Spread.atMost mostPictures started |> Seq.indexed |> Seq.sortBy (fun (i, _) -> i % 8) |> Seq.map snd

        let room () = pictureCeiling - json.BytesCommitted - int64 json.BytesPending
        json.WriteStartObject "pictures"

        for row, case in candidates |> Seq.takeWhile (fun _ -> room () > 100_000L) do
            match picture case with
            | Some svg when int64 svg.Length < room () -> json.WriteString(string row, svg)
            | Some _ -> ()
            | None -> json.WriteString(string row, "")

        json.WriteEndObject()

    let private writeData (writer: TextWriter) (results: Results<'Case>) (sketches: Sketch array) =
        use buffer = new MemoryStream()
        use json = new Utf8JsonWriter(buffer, JsonWriterOptions(Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping))
        json.WriteStartObject()
        writeTable json results
        writeSketches json sketches
        writePictures json results
        json.WriteEndObject()
        json.Flush()
        buffer.Position <- 0L
        use reader = new StreamReader(buffer, Encoding.UTF8)

        // Only "<" can end a script element, and in JSON it occurs only inside strings.
        while not reader.EndOfStream do
            match char (reader.Read()) with
            | '<' -> writer.Write @"\u003C"
            | letter -> writer.Write letter

    let private tally (results: Results<'Case>) =
        let counts = results.Cases |> List.countBy _.Status |> List.sort

        let warned =
            results.Cases |> List.filter (_.Summary >> Option.exists (fun summary -> summary.Warnings.Count > 0))

        String.Join(", ", [ for status, count in counts -> $"{count} {status}" ])
        + (if warned.IsEmpty then "" else $"; ⚠ {warned.Length} with warnings")

    /// Writes the page, from a sketch of each case's curve.
    let write (results: Results<'Case>) (sketches: Sketch array) (writer: TextWriter) : unit =
        let provenance () =
            for key, value in results.Provenance do
                writer.Write $"<dt>{Markup.escape key}</dt><dd>{Markup.escape value}</dd>"

        writer
        |> Template.write "report.html" [
            "name", (fun () -> writer.Write(Markup.escape results.Name))
            "tally", (fun () -> writer.Write(tally results))
            "provenance", provenance
            "data", (fun () -> writeData writer results sketches)
        ]
