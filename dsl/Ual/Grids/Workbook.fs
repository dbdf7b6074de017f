namespace Ual

open System
open System.Globalization
open System.IO
open System.IO.Compression
open System.Text
open System.Text.RegularExpressions
open ExcelDataReader
open Ual.Engine.Formats

/// A sheet that is not empty, with tabs between its cells and a line for each row.
[<Sealed>]
type internal Sheet(name: string, isVisible: bool, text: string) =
    member _.Name: string = name
    member _.IsVisible: bool = isVisible
    member _.Text: string = text

/// Reads workbooks as text. A cell with an error has that error's text, as in a file that a spreadsheet exports.
[<RequireQualifiedAccess>]
module internal Workbook =
    let private mostCells = 20_000_000

    /// Stands for a formula that no spreadsheet has calculated, as when a program wrote the file.
    [<Literal>]
    let Uncalculated = "#UNCALCULATED!"

    [<Literal>]
    let UncalculatedMistake =
        "it has a formula without a value. Open the workbook in a spreadsheet and save it, which calculates them."

    /// The pattern of a spreadsheet's errors, such as #DIV/0! or #NAME?.
    [<Literal>]
    let ErrorPattern = @"#(?:[A-Z/0_]+[!?]|N/A\b)"

    let private errorCell = Regex $"^{ErrorPattern}$"
    let isError (cell: string) : bool = cell.StartsWith '#' && errorCell.IsMatch cell

    let private formula =
        Regex(
            @"<(?<p>(?:\w+:)?)c\b(?<attributes>[^<>]*)>\s*<\k<p>f\b[^<>]*?(?:/>|>[^<]*</\k<p>f>)\s*"
            + @"(?<v><\k<p>v\s*/>|<\k<p>v>(?<value>[^<]*)</\k<p>v>)?\s*</\k<p>c>"
        )

    /// ExcelDataReader tells neither errors nor formulas from empty cells, and does not know the namespaces of Strict OOXML.
    let private plainXml (isUncalculated: bool) (xml: string) : string =
        let marked (cell: Match) =
            let attributes, value = cell.Groups["attributes"].Value, cell.Groups["value"].Value.Trim()
            let isText = cell.Groups["v"].Success && Regex.IsMatch(attributes, """\bt=["']str["']""")

            if (value = "" && not isText) || (value = "0" && isUncalculated) then
                let place = Regex.Match(attributes, """\br=["']\w+["']""").Value
                cell.Result("<${p}c " + place + " t='str'><${p}v>" + Uncalculated + "</${p}v></${p}c>")
            else
                cell.Value

        Regex.Replace(
            Regex.Replace(formula.Replace(xml, marked), """(<(?:\w+:)?c\b[^<>]*\bt=)["']e["']""", "$1'str'"),
            "http://purl.oclc.org/ooxml/(spreadsheetml|officeDocument)/",
            "http://schemas.openxmlformats.org/$1/2006/"
        )

    let private plainArchive (path: string) (bytes: byte array) : MemoryStream =
        use given = new ZipArchive(new MemoryStream(bytes))
        let copy = new MemoryStream()

        if given.Entries |> Seq.sumBy _.Length > int64 TextFile.MaxBytes then
            Mistake.refuse
                $"{path}: unpacked, it is beyond the limit of {TextFile.MaxBytes} bytes. Save the table alone."

        let parts = [
            for entry in given.Entries do
                if Regex.IsMatch(entry.FullName, @"(?i)\.(xml|rels)$") then
                    use reader = new StreamReader(entry.Open())
                    entry.FullName, reader.ReadToEnd()
        ]

        // Programs that write formulas give each the value 0, and ask the spreadsheet to calculate them.
        let isUncalculated = parts |> List.exists (fun (_, xml) -> Regex.IsMatch(xml, "fullCalcOnLoad=.(1|true)"))

        using (new ZipArchive(copy, ZipArchiveMode.Create, true)) (fun plain ->
            for name, xml in parts do
                use writer = new StreamWriter(plain.CreateEntry(name, CompressionLevel.NoCompression).Open())
                writer.Write(plainXml isUncalculated (Regex.Replace(xml, @"^<\?xml[^>]*>", ""))))

        copy.Position <- 0L
        copy

    let private cellText (value: objnull) : string =
        match value with
        | :? float as number -> number.ToString("R", CultureInfo.InvariantCulture)
        | :? DateTime as time -> time.ToString("s", CultureInfo.InvariantCulture)
        | :? TimeSpan as time -> time.ToString("c", CultureInfo.InvariantCulture)
        | other ->
            let text = Regex.Replace(string (Convert.ToString(other, CultureInfo.InvariantCulture)), @"\p{Cc}+", " ")
            if text.Contains '"' then "\"" + text.Replace("\"", "\"\"") + "\"" else text

    /// Gives a merged cell's value to all its cells, in the rows that hold a number. A title stays one cell.
    let private fillMerged (ranges: CellRange seq) (rows: objnull array array) : unit =
        let isData = rows |> Array.map (Array.exists (fun cell -> cell :? float))

        for range in ranges do
            for row in range.FromRow .. min range.ToRow (rows.Length - 1) do
                for column in
                    range.FromColumn .. (if isData[row] then min range.ToColumn (rows[row].Length - 1) else -1) do
                    rows[row][column] <- rows[range.FromRow][range.FromColumn]

    let sheets (path: string) : Sheet list =
        Encoding.RegisterProvider CodePagesEncodingProvider.Instance
        let bytes, cells = TextFile.ReadBytes path, ref 0

        let textOf (book: IExcelDataReader) : string =
            let rows = [|
                while book.Read() do
                    cells.Value <- cells.Value + max 1 book.FieldCount

                    if cells.Value > mostCells then
                        Mistake.refuse $"{path}: it has over {mostCells} cells. Save the table alone."

                    Array.init book.FieldCount book.GetValue
            |]

            fillMerged (Option.ofObj book.MergeCells |> Option.defaultValue [||]) rows
            String.concat "" [ for row in rows -> String.Join('\t', Array.map cellText row) + "\n" ]

        try
            let isXml = bytes[0] = 'P'B && bytes.AsSpan().IndexOf(ReadOnlySpan "xl/workbook.bin"B) < 0

            use book =
                ExcelReaderFactory.CreateReader(if isXml then plainArchive path bytes else new MemoryStream(bytes))

            [
                for _ in 1 .. book.ResultsCount do
                    let isHidden = Regex.IsMatch(string book.VisibleState, "(?i)hidden")
                    Sheet(book.Name, not isHidden, textOf book)
                    book.NextResult() |> ignore
            ]
            |> List.filter (_.Text >> String.IsNullOrWhiteSpace >> not)
        with error when not (error :? Engine.InputException || error :? OutOfMemoryException) ->
            Mistake.refuse $"{path}: this workbook is damaged or has a password. {error.Message}"

    /// Workbooks are known by their first bytes, since testing machines give text files their ending too.
    let isOne (path: string) : bool =
        try
            use stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)

            List.contains (List.init 4 (fun _ -> stream.ReadByte())) [
                [ 0x50; 0x4B; 3; 4 ]
                [ 0xD0; 0xCF; 0x11; 0xE0 ]
            ]
        with
        | :? IOException
        | :? UnauthorizedAccessException -> false
