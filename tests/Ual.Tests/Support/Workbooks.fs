/// Writes the least that a spreadsheet takes for an .xlsx file.
module Ual.Tests.Workbooks

open System
open System.IO
open System.IO.Compression

/// Each sheet is its name and its rows, with bars between the cells. A cell such as #REF! is an error, and one such as
/// =B2 a formula without a value. `edit` changes the text of each part.
let writeEdited (edit: string -> string) (path: string) (sheets: (string * string list) list) =
    use zip = ZipFile.Open(path, ZipArchiveMode.Create)
    let schemas = "http://schemas.openxmlformats.org"

    let add (name: string) (text: string) =
        use writer = new StreamWriter(zip.CreateEntry(name).Open())
        writer.Write(edit text)

    let cell (row: int) (column: int) (text: string) =
        let place = $"{char (int 'A' + column)}{row + 1}"

        if text = "" then
            ""
        elif text.StartsWith '#' && text.EndsWith '!' then
            $"<c r='{place}' t='e'><f>1/0</f><v>{text}</v></c>"
        elif text.StartsWith '=' then
            $"<c r='{place}'><f>{text[1..]}</f><v></v></c>"
        elif
            fst (Double.TryParse(text, Globalization.NumberStyles.Float, Globalization.CultureInfo.InvariantCulture))
        then
            $"<c r='{place}'><v>{text}</v></c>"
        else
            $"<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>"

    let each (describe: int -> string -> string) =
        String.concat "" (sheets |> List.mapi (fun index (name, _) -> describe (index + 1) name))

    let listed = each (fun number name -> $"<sheet name='{name}' sheetId='{number}' r:id='r{number}'/>")
    let linked = each (fun number _ -> $"<Relationship Id='r{number}' Target='worksheets/sheet{number}.xml'/>")

    add
        "xl/workbook.xml"
        $"<workbook xmlns='{schemas}/spreadsheetml/2006/main' xmlns:r='{schemas}/officeDocument/2006/relationships'><sheets>{listed}</sheets></workbook>"

    add
        "xl/_rels/workbook.xml.rels"
        $"<Relationships xmlns='{schemas}/package/2006/relationships'>{linked}</Relationships>"

    for index, (_, rows) in List.indexed sheets do
        let data =
            rows
            |> List.mapi (fun row text ->
                $"""<row r='{row + 1}'>{String.concat "" (text.Split '|' |> Array.mapi (cell row))}</row>""")

        add
            $"xl/worksheets/sheet{index + 1}.xml"
            $"""<worksheet xmlns='{schemas}/spreadsheetml/2006/main'><sheetData>{String.concat "" data}</sheetData></worksheet>"""

let write path sheets = writeEdited id path sheets
