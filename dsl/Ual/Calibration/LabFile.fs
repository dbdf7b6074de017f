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

let private unitOf (text: string) : string =
    String.filter (fun letter -> not ("[]()/ ".Contains letter)) (bracketedUnit.Match text).Value
    |> _.ToLowerInvariant().Replace('μ', 'µ').Replace('u', 'µ')

/// The columns that a row of titles calls by a name, whatever the case and unit.
let private called (sheet: LabSheet) (titles: SheetRow) (name: string) : int list =
    let key (text: string) = Spelling.Fold(bracketedUnit.Replace(text, "").AsSpan())

    [ (=) name; (fun cell -> key cell <> "" && key cell = key name) ]
    |> List.map (fun test -> sheet.NumericColumns |> List.filter (fun column -> test titles[column]))
    |> List.tryFind (not << List.isEmpty)
    |> Option.defaultValue []

/// A column by its title, or by its number from 1. A unit in the name must be the column's.
let private findColumn (path: string) (sheet: LabSheet) (titles: SheetRow option) (name: string) : int =
    let found = titles |> Option.map (fun row -> called sheet row name) |> Option.defaultValue []

    let hasUnit (column: int) =
        unitOf name = ""
        || List.contains (unitOf (title sheet column)) [ ""; unitOf name ]
        || titles.Value[column] = name

    match List.filter hasUnit found, Int32.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture) with
    | [ column ], _ -> column
    | _ :: _, _ ->
        Mistake.refuse $"{path}: several columns are called '{name}'. Give the number of one: {listed sheet}."
    | [], _ when not found.IsEmpty ->
        Mistake.refuse
            $"{path}: '{name}' is asked for, but the column is '{title sheet found.Head}'. Ask for that, and convert it with Measured.scaled."
    | [], (true, number) when List.contains (number - 1) sheet.NumericColumns -> number - 1
    | _ -> Mistake.refuse $"{path}: there is no column of numbers called '{name}'. There are {listed sheet}."

/// Columns that are not named are the remaining ones in order, provided that this leaves no choice.
let private chooseColumns (path: string) (sheet: LabSheet) (wanted: (string * string option) list) : int list =
    let names = List.choose snd wanted |> List.filter (Seq.forall Char.IsDigit >> not)

    // All names come from one row. A single one could be a note's word, unless the table is wider than a note.
    let namesAll (row: SheetRow) =
        (names.Length > 1 || (names.Length = 1 && row.Width > 2))
        && names |> List.forall (called sheet row >> List.isEmpty >> not)

    let titles = List.tryFind namesAll sheet.Headings |> Option.orElse (List.tryHead sheet.Headings)
    let named = wanted |> List.map (snd >> Option.map (findColumn path sheet titles))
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

let private rowMistakes (sheet: LabSheet) (columns: int list) (rows: SheetRow seq) : (int * string) seq =
    let usual = sheet.Rows |> Array.countBy _.Cells.Length |> Array.maxBy snd |> fst
    let titles = sheet.Headings |> List.tryHead |> Option.filter (not << _.IsComment) |> Option.map _.Cells.Length

    seq {
        for row in rows do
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

/// The rows at which another specimen starts. The gauge is back at its start in one step, and either the table breaks
/// there, or the response then rises higher than reloading would take it.
let private restarts (rows: SheetRow array) (gauge: float array) (response: float array) : int list =
    let spacing =
        if rows.Length < 2 then
            1
        else
            rows |> Array.pairwise |> Array.map (fun (a, b) -> b.Line - a.Line) |> Array.min

    let next (first: int) : (int * int) option =
        let travel (row: int) = abs (gauge[row] - gauge[first])
        let furthest = seq { first .. rows.Length - 1 } |> Seq.map travel |> Seq.scan max 0.0 |> Array.ofSeq

        let isRestart (row: int) =
            let reached = travel (row - 1)
            let again = seq { row .. rows.Length - 1 } |> Seq.takeWhile (fun later -> travel later < reached)

            reached > 0.8 * furthest[row - first]
            && reached > 0.05 * Array.last furthest
            && travel row < 0.1 * reached
            && Seq.length (Seq.truncate 2 again) = 2
            && (rows[row].Line - rows[row - 1].Line > spacing
                || again |> Seq.exists (fun later -> abs response[later] > 1.5 * abs response[row - 1]))

        seq { first + 3 .. rows.Length - 3 } |> Seq.tryFind isRestart |> Option.map (fun row -> row, row)

    List.unfold next 0

/// One specimen of a file: the name for messages, the line of each row, and the title and the values of each wanted column.
type Specimen = { Source: string; Lines: int array; Columns: (string * float array) array }

/// The specimens of a file. Columns are given by their role and perhaps their name, the gauge first.
/// Rows with a gap or a wild reading are left out, and named.
let read (context: Context) (written: string) (wanted: (string * string option) list) : Specimen list =
    let path, text =
        TableFile.read context (LabSheets.tryFind >> Option.exists (fun sheet -> sheet.Rows.Length >= 3)) written

    let sheet =
        LabSheets.tryFind text
        |> Option.defaultWith (fun () ->
            Mistake.refuse
                $"{path}: no line has two numbers with a comma, semicolon, tab or blank between them. Units belong in the titles.")

    let columns = chooseColumns path sheet wanted
    let say (line: int, mistake: string) = Location(path, line).Say mistake

    let check (rows: SheetRow seq) =
        InputException.ThrowIfAny(rowMistakes sheet columns rows |> Seq.truncate mostMistakes |> Seq.map say)

    let isCaption (row: SheetRow) = row.NumberCount < 2 && not (row[0] <> "" && Char.IsDigit(row[0][0]))
    check (sheet.Rows |> Seq.filter (isCaption >> not))
    let whole, others = sheet.Rows |> Array.partition (fun row -> List.forall row.HasNumber columns)

    let mark =
        [|
            for row in whole do
                for column in columns -> row.Line, row[column]
        |]
        |> LabNumbers.decimalMark (sheet.Separator <> ';')
        |> Result.defaultWith (say >> Mistake.refuse)

    let value (column: int) (row: SheetRow) =
        LabNumbers.parse mark row[column]
        |> Option.defaultWith (fun () ->
            let mistake =
                if row[column] = Workbook.Uncalculated then
                    Workbook.UncalculatedMistake
                else
                    $"{Spelling.Quote(row[column])} does not have the file's decimal mark '{mark}'."

            Mistake.refuse (say (row.Line, mistake)))

    let readings = [| for column in columns -> Array.map (value column) whole |]
    let isWild = WildReadings.inRows readings
    let sound (all: 'T array) = Array.zip all isWild |> Array.filter (snd >> not) |> Array.map fst
    let rows = sound whole
    let values = [| for column, all in Seq.zip columns readings -> title sheet column, sound all |]
    let starts = restarts rows (snd values[0]) (snd values[1])

    // A caption may stand between specimens, and nowhere else.
    let liesBetween (row: SheetRow) =
        starts |> List.exists (fun start -> rows[start - 1].Line < row.Line && row.Line < rows[start].Line)

    check (sheet.Rows |> Seq.filter (fun row -> isCaption row && not (liesBetween row)))
    let tell = WildReadings.tell context path "line"
    let hasGap (row: SheetRow) = not (liesBetween row) || row.NumberCount > 0
    tell "of numbers outside the table, such as totals or comments" sheet.Beside
    tell "with an empty cell or an error" [ for row in Array.filter hasGap others -> row.Line ]
    tell "with a wild reading" (Array.except rows whole |> Seq.map _.Line |> List.ofSeq)

    [
        for first, next in List.pairwise (0 :: starts @ [ rows.Length ]) ->
            {
                Source = path
                Lines = rows[first .. next - 1] |> Array.map _.Line
                Columns = [| for name, all in values -> name, all[first .. next - 1] |]
            }
    ]
