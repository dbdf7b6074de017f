/// Reads chosen columns of a measured file, or refuses it with the cause named.
module internal Ual.LabFile

open System
open System.Globalization
open System.Text.RegularExpressions
open Ual.Engine
open Ual.Engine.Formats

let private mostMistakes = 10
let private bracketedUnit = Regex @"\s*([\[(][^\[(]*[\])]|/\s*\S+)\s*$"

let private title (sheet: LabSheet) (column: int) : string =
    let cell (row: SheetRow option) = row |> Option.map (fun row -> row[column]) |> Option.filter ((<>) "")

    match cell (List.tryHead sheet.Headings), cell sheet.Units with
    | Some name, Some units -> $"{name} [{units.Trim('[', ']', '(', ')')}]"
    | Some name, None -> name
    | None, _ -> $"column {column + 1}"

let private listed (sheet: LabSheet) : string =
    String.Join(
        ", ",
        [
            for column in List.truncate 20 sheet.NumericColumns -> $"{column + 1} {Spelling.Quote(title sheet column)}"
        ]
    )

/// A column by its title, whatever the case and unit, or by its number from 1.
let private findColumn (path: string) (sheet: LabSheet) (name: string) : int =
    let key (text: string) = Spelling.Fold(bracketedUnit.Replace(text, "").AsSpan())
    let tests = [ (=) name; (fun cell -> key cell <> "" && key cell = key name) ]

    let matches (test: string -> bool, row: SheetRow) =
        sheet.NumericColumns |> List.filter (fun column -> test row[column])

    match List.allPairs tests sheet.Headings |> List.map matches |> List.tryFind (not << List.isEmpty) with
    | Some [ column ] -> column
    | Some _ -> Mistake.refuse $"{path}: several columns are called '{name}'. Give the number of one: {listed sheet}."
    | None ->
        match Int32.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture) with
        | true, number when List.contains (number - 1) sheet.NumericColumns -> number - 1
        | _ -> Mistake.refuse $"{path}: there is no column of numbers called '{name}'. There are {listed sheet}."

/// Columns that are not named are the remaining ones in order, provided that this leaves no choice.
let private chooseColumns (path: string) (sheet: LabSheet) (wanted: (string * string option) list) : int list =
    let named = wanted |> List.map (snd >> Option.map (findColumn path sheet))
    let remaining = Collections.Generic.Queue(sheet.NumericColumns |> List.except (List.choose id named))

    let unnamed = [
        for role, name in wanted do
            if name.IsNone then
                $"{role} = \"...\""
    ]

    if not unnamed.IsEmpty && unnamed.Length <> remaining.Count then
        Mistake.refuse (
            $"{path}: {wanted.Length} columns of numbers are wanted, but it has {sheet.NumericColumns.Length}: {listed sheet}. "
            + $"""Choose by title or number, with {String.Join(", ", unnamed)}."""
        )

    named |> List.map (Option.defaultWith remaining.Dequeue)

let private rowMistakes (sheet: LabSheet) (columns: int list) : (int * string) seq =
    let usual = sheet.Rows |> Array.countBy _.Cells.Length |> Array.maxBy snd |> fst
    let titles = sheet.Headings |> List.tryHead |> Option.filter (not << _.IsComment) |> Option.map _.Cells.Length

    seq {
        for row in sheet.Rows do
            let text = columns |> List.tryFind row.HasText

            if text.IsSome then
                row.Line,
                $"{Spelling.Quote(row[text.Value])} under '{title sheet text.Value}' is not a number. Correct it, or start the line with #."
            elif sheet.Separator = ',' && row.Width > defaultArg titles usual then
                row.Line,
                "it has more cells than the table has columns. If its numbers hold commas, save it with semicolons."
            elif sheet.Separator = ' ' && row.Cells.Length <> usual then
                row.Line,
                $"it has {row.Cells.Length} cells where others have {usual}, and blanks do not show which is missing."
    }

/// The title and the values of each wanted column, given by its role and perhaps its name. Rows with a gap are left out.
let read (path: string) (wanted: (string * string option) list) : (string * float array) list =
    let sheet =
        LabSheets.tryFind (TextFile.Read path)
        |> Option.defaultWith (fun () ->
            Mistake.refuse
                $"{path}: no line has two numbers with a comma, semicolon, tab or blank between them. Units belong in the titles.")

    let columns = chooseColumns path sheet wanted
    let say (line: int, mistake: string) = Location(path, line).Say mistake
    InputException.ThrowIfAny(rowMistakes sheet columns |> Seq.truncate mostMistakes |> Seq.map say)
    let rows = sheet.Rows |> Array.filter (fun row -> List.forall row.HasNumber columns)

    let mark =
        [|
            for row in rows do
                for column in columns -> row.Line, row[column]
        |]
        |> LabNumbers.decimalMark (sheet.Separator <> ';')
        |> Result.defaultWith (say >> Mistake.refuse)

    let value (column: int) (row: SheetRow) =
        LabNumbers.parse mark row[column]
        |> Option.defaultWith (fun () ->
            Mistake.refuse (
                say (row.Line, $"{Spelling.Quote(row[column])} does not have the file's decimal mark '{mark}'.")
            ))

    [ for column in columns -> title sheet column, Array.map (value column) rows ]
