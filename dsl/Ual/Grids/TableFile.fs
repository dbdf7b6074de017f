namespace Ual

open System
open System.IO
open System.Text.RegularExpressions
open nietras.SeparatedValues
open Ual.Engine.Formats

/// The text of a user's table, whether a text file or a sheet of a workbook, and its cells.
[<RequireQualifiedAccess>]
module internal TableFile =
    let private withSheet = Regex(@"^(.+\.xls[xm]?)#(.+)$", RegexOptions.IgnoreCase ||| RegexOptions.CultureInvariant)

    /// The name for messages and the text of a file as a script writes it, such as "lab.xlsx#Beam 2".
    /// Without a sheet's name, a workbook must have just one visible sheet that passes the test.
    let read (context: Context) (holdsTable: string -> bool) (written: string) : string * string =
        let parts = withSheet.Match written
        let path = context.Locate(if parts.Success then parts.Groups[1].Value else written)

        if not (Workbook.isOne path) then
            path, TextFile.Read path
        else
            let sheets = Workbook.sheets path
            let visible = sheets |> List.filter _.IsVisible

            let listed (sheet: Sheet) = Spelling.Quote sheet.Name + (if sheet.IsVisible then "" else " (hidden)")
            let names = String.Join(", ", List.map listed sheets)

            let wanted =
                if parts.Success then
                    sheets |> List.filter (fun sheet -> Spelling.Same(sheet.Name, parts.Groups[2].Value))
                else
                    visible |> List.filter (fun sheet -> visible.Length = 1 || holdsTable sheet.Text)

            match wanted with
            | [ only ] -> $"{path}#{only.Name}", only.Text
            | [] ->
                Mistake.refuse
                    $"""{path}: no sheet {if parts.Success then "has that name" else "holds such a table"}. The sheets with cells are [{names}]."""
            | first :: _ ->
                Mistake.refuse
                    $"{path}: several sheets could be meant, of {names}. Choose one, as in \"{Path.GetFileName path}#{first.Name}\"."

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
