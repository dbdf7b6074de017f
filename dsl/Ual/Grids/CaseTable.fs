namespace Ual

open System
open System.Text.RegularExpressions
open Ual.Engine
open Ual.Engine.Formats
open Ual

/// Reads cases from a table as spreadsheets save it and people type it.
[<RequireQualifiedAccess>]
module internal CaseTable =
    [<Literal>]
    let private MostMistakes = 20

    type private Row = { Line: int; Cells: string array }

    type private Header = { Index: int; Separator: char; Titles: string array }

    let private bracketedUnit = Regex @"\s*[\[(][^\[(]*[\])]\s*$"

    let private units =
        Regex @"^([\[(]\D.*[\])]|-|%|°|deg|(([mckMGµμ]?(m|N|Pa|J|g|s)|in|psi|ksi)\^?[23²³]?[/·* ]?){1,3})$"

    let private isUnit (text: string) : bool = units.IsMatch text

    /// A number such as 1,250 or 30.000, whose mark may as well group thousands.
    let private maybeGrouped = Regex @"^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$"

    /// Takes out the marks between thousands where they can be nothing else: blanks, apostrophes, or one mark before the other.
    let private ungrouped (text: string) : string =
        let found = Regex.Match(text, @"^[+\-−]?[1-9]\d{0,2}([.,'’\p{Zs}])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?$")

        if found.Success && not (maybeGrouped.IsMatch text) then
            text.Replace(found.Groups[1].Value, "")
        else
            text

    let private key (title: string) : string = Spelling.Fold(bracketedUnit.Replace(title, "").AsSpan())

    /// Where a column is among the titles. Its exact spelling wins, so that a record may have both E and e.
    let private positions (header: Header) (column: CaseColumn) : int list =
        let where test = [
            for i, title in Array.indexed header.Titles do
                if test title then
                    i
        ]

        match where (fun title -> bracketedUnit.Replace(title, "") = column.Name) with
        | [] -> where (fun title -> key title = key column.Name)
        | exact -> exact

    /// The first of the lines that name the most columns. Titles and notes above it are passed over.
    let private findHeader (columns: CaseColumn list) (lines: string array) : Header option =
        let score (header: Header) = columns |> List.sumBy (fun column -> min 1 (positions header column).Length)

        seq {
            for index in 0 .. min lines.Length 200 - 1 do
                for separator in "\t;,|" do
                    for _, cells in TableFile.rows separator (lines[index].TrimStart('#', '%', ' ')) do
                        { Index = index; Separator = separator; Titles = cells }
        }
        |> Seq.filter (fun header -> score header > 0)
        |> Seq.sortBy (fun header -> -(score header), lines[header.Index].TrimStart().StartsWith '#')
        |> Seq.tryHead

    let private headerMistakes (columns: CaseColumn list) (header: Header) : string list = [
        let titles = header.Titles |> Array.filter ((<>) "")
        let unused (title: string) = columns |> List.forall (fun column -> key column.Name <> key title)

        for column in columns do
            match positions header column with
            | [] when not column.IsOptional ->
                let others = String.Join(", ", Array.filter unused titles)

                $"there is no column '{column.Name}'. "
                + (if others = "" then "Add it." else $"Add it, or rename one of: {others}.")
            | _ :: _ :: _ -> $"the column '{column.Name}' occurs more than once. Keep one."
            | _ -> ()
    ]

    /// Gives a number a decimal point, going by the marks that the file's unambiguous numbers use.
    let private withDecimalPoint (separator: char) (numbers: string list) : string -> Result<string, string> =
        let shows (mark: char) =
            numbers
            |> List.exists (fun text ->
                text.Contains mark
                && not (maybeGrouped.IsMatch text)
                && NumberText.Parse(text.Replace(',', '.')).HasValue)

        let commas, points = shows ',', shows '.'
        let pointIsDecimal = not commas && (points || separator <> ';')

        fun text ->
            let isDecimal = if text.Contains ',' then commas && not points else pointIsDecimal

            if maybeGrouped.IsMatch text && not isDecimal then
                let whole, fraction = text.Replace(",", "").Replace(".", ""), text.Replace(',', '.')
                Error $"'{text}' could be {whole} or {fraction}. Write {whole} or {fraction}0."
            elif NumberText.Parse(text.Replace(',', '.')).HasValue then
                Ok(text.Replace(',', '.'))
            else
                Ok text

    /// Whether a row is called a total, and in some column is the sum of those above it.
    let private isTotal (numberIn: string -> float option) (above: Row list) (row: Row) : bool =
        let numberAt (column: int) (one: Row) = Array.tryItem column one.Cells |> Option.bind numberIn

        let sums (column: int) =
            let sum = above |> List.choose (numberAt column) |> List.sum
            numberAt column row |> Option.exists (fun total -> abs (total - sum) < 1e-3 * abs sum)

        row.Cells |> Array.exists (fun cell -> Regex.IsMatch(cell, "^(?i)((grand )?totals?|sum(me)?|gesamt):?$"))
        && List.exists sums [ 0 .. row.Cells.Length - 1 ]

    let private readRows<'Case> (context: Context) (path: string) (header: Header) (body: Row list) : 'Case list =
        let columns = CaseBuilder.columns<'Case>()
        let place = Map [ for column in columns -> column.Name, List.tryHead (positions header column) ]

        let text (row: Row) (name: string) =
            place[name] |> Option.bind (fun i -> Array.tryItem i row.Cells) |> Option.defaultValue ""

        let numeric = [
            for column in columns do
                if column.IsNumeric then
                    column.Name
        ]

        let numbersOf row = numeric |> List.map (text row >> ungrouped) |> List.filter ((<>) "")

        let body =
            match body with
            | first :: rest when not (numbersOf first).IsEmpty && List.forall isUnit (numbersOf first) -> rest
            | all -> all

        let normalise = withDecimalPoint header.Separator (List.collect numbersOf body)
        let width = 1 + Array.FindLastIndex(header.Titles, (fun title -> title <> ""))

        let read (row: Row) : Result<'Case, string list> =
            let errors = columns |> List.map (_.Name >> text row) |> List.filter Workbook.isError |> List.distinct

            let cell name =
                match text row name with
                | "" -> Cell.Missing
                | written when List.contains name numeric ->
                    Cell.Text(normalise (ungrouped written) |> Result.defaultValue written)
                | written -> Cell.Text written

            match
                numbersOf row
                |> List.choose (
                    normalise
                    >> function
                        | Error doubt -> Some doubt
                        | Ok _ -> None
                )
            with
            | _ when row.Cells[width..] |> Array.exists (fun extra -> extra <> "" && not (extra.StartsWith '#')) ->
                Error [ $"it has more cells than the {width} of the header. Do its numbers have decimal commas?" ]
            | _ when List.contains Workbook.Uncalculated errors -> Error [ Workbook.UncalculatedMistake ]
            | _ when not errors.IsEmpty ->
                Error [ $"""it holds the spreadsheet's error {String.Join(" and ", errors)}. Correct that there.""" ]
            | [] -> CaseBuilder.build<'Case> cell
            | doubts -> Error doubts

        let numberIn =
            ungrouped
            >> normalise
            >> Result.toOption
            >> Option.bind (fun text -> Option.ofNullable (NumberText.Parse text))

        let cases =
            match List.rev body with
            | last :: above when isTotal numberIn above last ->
                context.Warn(Location(path, last.Line).Say "it is the total of the rows above, and was left out.")
                [ for row in List.rev above -> row.Line, read row ]
            | _ -> [ for row in body -> row.Line, read row ]

        InputException.ThrowIfAny(
            seq {
                if cases.IsEmpty then
                    $"{path}: there are no cases below the header."

                for line, case in cases do
                    match case with
                    | Error mistakes -> yield! mistakes |> List.map (fun mistake -> Location(path, line).Say mistake)
                    | Ok _ -> ()
            }
            |> Seq.truncate MostMistakes
        )

        cases |> List.choose (snd >> Result.toOption)

    /// Whether a line below the header is a comment. One such as "#1,30000" is a case whose name begins with the mark.
    let private isComment (columns: CaseColumn list) (header: Header) (warn: string -> unit) (line: string) : bool =
        let first = columns |> List.tryFind (fun column -> List.contains 0 (positions header column))

        let looksLikeRow =
            Regex.IsMatch(line, @"^\s*#[^\s#]") && line.AsSpan().Count header.Separator >= header.Titles.Length - 1

        if not (Regex.IsMatch(line, $@"^\s*(?!{Workbook.ErrorPattern})#")) then
            false
        elif not looksLikeRow || first |> Option.exists _.IsNumeric then
            true
        elif Regex.IsMatch(line, @"^\s*#\d") then
            false
        else
            warn
                "it is taken for a comment. If it is a case, put its first cell in quotation marks; if not, put a blank after the #."

            true

    /// The cases of a file, one for each row.
    let read<'Case> (context: Context) (written: string) : 'Case list =
        let columns = CaseBuilder.columns<'Case>()
        let linesOf (text: string) = text.ReplaceLineEndings("\n").Split '\n'
        let holdsCases = linesOf >> findHeader columns >> Option.exists (headerMistakes columns >> List.isEmpty)
        let path, text = TableFile.read context holdsCases written
        let lines = linesOf text

        if Regex.IsMatch(path, @"(?i)\.xlsb?#") then
            Mistake.refuse $"{path}: in this format an error cannot be told from an empty cell. Save it as .xlsx."

        match findHeader columns lines with
        | None ->
            let wanted = String.Join(", ", columns |> List.map _.Name)
            Mistake.refuse $"{path}: no line names the columns {wanted}, with commas, semicolons or tabs between them."
        | Some header ->
            let at (index: int) = Location(path, header.Index + 2 + index)
            InputException.ThrowIfAny(headerMistakes columns header |> List.map (at -1).Say)

            let body =
                lines[header.Index + 1 ..]
                |> Array.mapi (fun index line ->
                    if isComment columns header ((at index).Say >> context.Warn) line then "" else line)
                |> String.concat "\n"
                |> TableFile.rows header.Separator

            for index, cells in body do
                if cells |> Array.exists (fun cell -> Regex.IsMatch(cell, "^\"[^\"]*$")) then
                    raise ((at index).Error "a quotation mark is never closed. Close it, or take it out.")

            [ for index, cells in body -> { Line = (at index).Line; Cells = cells } ]
            |> List.filter (fun row -> row.Cells |> Array.exists ((<>) "") && row.Cells <> header.Titles)
            |> readRows<'Case> context path header
