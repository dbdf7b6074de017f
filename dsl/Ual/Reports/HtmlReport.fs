namespace Ual

open System
open System.Collections.Generic
open System.IO
open System.Text
open System.Text.Encodings.Web
open System.Text.Json
open System.Text.RegularExpressions
open Ual.Engine

/// report.html: the files of Page/ and a study's data as JSON, in one page that needs nothing else.
module internal HtmlReport =
    /// The page's table and curves come first, and pictures fill it up to this size.
    let private pictureCeiling = 16_000_000L
    let private mostPictures = 200

    /// The points that each curve may keep, so that all curves together take about 4 MB.
    let pointsPerCurve (cases: int) : int = Math.Clamp(750_000 / max 1 cases, 12, 600)

    /// The characters that each text may keep; results.csv has the rest.
    let private textLimit (cases: int) = Math.Clamp(2_000_000 / max 1 cases, 200, 4000)

    let private resource (name: string) =
        use reader = new StreamReader(nonNull (typeof<Sketch>.Assembly.GetManifestResourceStream name))
        reader.ReadToEnd()

    let private array (json: Utf8JsonWriter) (items: 'T seq) (write: 'T -> unit) =
        json.WriteStartArray()
        Seq.iter write items
        json.WriteEndArray()

    let private property (json: Utf8JsonWriter) (name: string) (items: 'T seq) (write: 'T -> unit) =
        json.WritePropertyName name
        array json items write

    let private number (json: Utf8JsonWriter) (value: float) =
        if Double.IsFinite value then
            json.WriteRawValue(CellText.rounded 7 value)
        else
            json.WriteNullValue()

    /// A text is written once, and a cell holds its place in that list inside brackets.
    let private writeTable (json: Utf8JsonWriter) (results: Results<'Case>) =
        let columns = ResultColumns.all results |> List.filter (fun column -> column.Heading <> "hash")
        let places, texts = Dictionary<string, int>(), ResizeArray<string>()
        let limit = textLimit results.Cases.Length

        let writeCell (cell: Cell) =
            match cell with
            | Cell.Number value when Double.IsFinite value -> number json value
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
            | _ -> ()

        json.WriteEndObject()

    let private writeData (writer: TextWriter) (results: Results<'Case>) (sketches: Sketch array) =
        use buffer = new MemoryStream()
        use json = new Utf8JsonWriter(buffer, JsonWriterOptions(Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping))
        json.WriteStartObject()
        writeTable json results
        property json "boxes" sketches (fun sketch -> array json sketch.Box (number json))
        property json "curves" sketches (fun sketch -> json.WriteBase64StringValue(ReadOnlySpan sketch.Corners))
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
        String.Join(", ", [ for status, count in counts -> $"{count} {status}" ])

    /// Writes the page, from a sketch of each case's curve, without ever holding it whole.
    let write (results: Results<'Case>) (sketches: Sketch array) (writer: TextWriter) : unit =
        let fill (slot: string) =
            match slot with
            | "name" -> writer.Write(Markup.escape results.Name)
            | "tally" -> writer.Write(tally results)
            | "provenance" ->
                for key, value in results.Provenance do
                    writer.Write $"<dt>{Markup.escape key}</dt><dd>{Markup.escape value}</dd>"
            | "data" -> writeData writer results sketches
            | file -> writer.Write(resource file)

        // The template's text and the names of its slots alternate.
        for index, part in Regex.Split(resource "report.html", @"\{\{([a-z.]+)\}\}") |> Array.indexed do
            if index % 2 = 0 then writer.Write part else fill part
