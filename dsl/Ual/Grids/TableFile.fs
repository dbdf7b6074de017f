namespace Ual

open System
open System.Globalization
open System.IO
open System.Text
open System.Text.RegularExpressions
open ExcelDataReader
open nietras.SeparatedValues
open Ual.Engine.Formats

/// The text of a user's table, whether a text file or a sheet of a workbook, and its cells.
[<RequireQualifiedAccess>]
module internal TableFile =
    let private withSheet = Regex(@"^(.+\.xls[xm]?)#(.+)$", RegexOptions.IgnoreCase ||| RegexOptions.CultureInvariant)
    let private mostCells = 20_000_000

    let private cellText (value: objnull) : string =
        match value with
        | :? float as number -> number.ToString("R", CultureInfo.InvariantCulture)
        | :? DateTime as time -> time.ToString("s", CultureInfo.InvariantCulture)
        | :? TimeSpan as time -> time.ToString("c", CultureInfo.InvariantCulture)
        | other ->
            let text = Regex.Replace(string (Convert.ToString(other, CultureInfo.InvariantCulture)), @"\p{Cc}+", " ")
            if text.Contains '"' then "\"" + text.Replace("\"", "\"\"") + "\"" else text

    /// Each sheet that is not empty, with tabs between its cells and a line for each row.
    let private sheetsOf (path: string) : (string * string) list =
        Encoding.RegisterProvider CodePagesEncodingProvider.Instance
        let bytes, cells = TextFile.ReadBytes path, ref 0

        let textOf (book: IExcelDataReader) : string =
            let text = StringBuilder()

            while book.Read() do
                cells.Value <- cells.Value + max 1 book.FieldCount

                if cells.Value > mostCells then
                    Mistake.refuse $"{path}: it has over {mostCells} cells. Save the table alone."

                text.AppendJoin('\t', Seq.init book.FieldCount (book.GetValue >> cellText)).Append '\n' |> ignore

            string text

        try
            use book = ExcelReaderFactory.CreateReader(new MemoryStream(bytes))

            [
                for _ in 1 .. book.ResultsCount do
                    book.Name, textOf book
                    book.NextResult() |> ignore
            ]
            |> List.filter (snd >> String.IsNullOrWhiteSpace >> not)
        with error when not (error :? Engine.InputException || error :? OutOfMemoryException) ->
            Mistake.refuse $"{path}: this workbook is damaged or has a password. {error.Message}"

    /// Workbooks are known by their first bytes, since testing machines give text files their ending too.
    let private isWorkbook (path: string) : bool =
        try
            use stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)

            List.contains (List.init 4 (fun _ -> stream.ReadByte())) [
                [ 0x50; 0x4B; 3; 4 ]
                [ 0xD0; 0xCF; 0x11; 0xE0 ]
            ]
        with
        | :? IOException
        | :? UnauthorizedAccessException -> false

    /// The name for messages and the text of a file as a script writes it, such as "lab.xlsx#Beam 2".
    /// Without a sheet's name, a workbook must have just one sheet that passes the test.
    let read (context: Context) (holdsTable: string -> bool) (written: string) : string * string =
        let parts = withSheet.Match written
        let path = context.Locate(if parts.Success then parts.Groups[1].Value else written)

        if not (isWorkbook path) then
            path, TextFile.Read path
        else
            let sheets = sheetsOf path
            let names = String.Join(", ", [ for name, _ in sheets -> Spelling.Quote name ])

            let isWanted (name: string, text: string) =
                if parts.Success then
                    Spelling.Same(name, parts.Groups[2].Value)
                else
                    sheets.Length = 1 || holdsTable text

            match List.filter isWanted sheets with
            | [ (name, text) ] -> $"{path}#{name}", text
            | [] ->
                Mistake.refuse
                    $"""{path}: no sheet {if parts.Success then "has that name" else "holds such a table"}. The sheets with cells are [{names}]."""
            | (first, _) :: _ ->
                Mistake.refuse
                    $"{path}: several sheets could be meant, of {names}. Choose one, as in \"{Path.GetFileName path}#{first}\"."

    /// Stands for a quotation mark that quotes nothing, while a text is split.
    [<Literal>]
    let private Stray = '\uE000'

    /// The rows of a text, each with the number of line breaks before it. A quotation mark is a letter like any
    /// other, as for inches, unless it opens and closes a cell.
    let rows (separator: char) (text: string) : (int * string array) list =
        let edge = Regex.Escape(string separator) + @"\n"
        let quotedOrStray = Regex $"""(?<![^{edge}]) *"(?>[^"]|"")*" *(?![^{edge}])|(")"""

        let guarded =
            quotedOrStray.Replace(
                text,
                fun (found: Match) -> if found.Groups[1].Success then string Stray else found.Value
            )

        use reader =
            SepReaderOptions(
                Sep separator,
                HasHeader = false,
                DisableColCountCheck = true,
                Unescape = true,
                Trim = SepTrim.All
            )
                .FromText
                guarded

        let found = ResizeArray()
        let mutable breaks = 0

        while reader.MoveNext() do
            let row = reader.Current
            let cells, own = Array.zeroCreate<string> row.ColCount, row.Span.Count '\n'

            for i in 0 .. cells.Length - 1 do
                cells[i] <- row[i].ToString().Trim().Replace(Stray, '"')

            found.Add(breaks, cells)
            breaks <- breaks + own + 1

        List.ofSeq found
