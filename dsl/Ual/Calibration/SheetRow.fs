namespace Ual

open System
open System.Text.RegularExpressions

/// A line of a measured file, split into cells.
[<Sealed>]
type internal SheetRow(line: int, cells: string array, isComment: bool) =
    let numbers = Array.map LabNumbers.isNumber cells

    member _.Line: int = line
    member _.Cells: string array = cells
    member _.IsComment: bool = isComment

    member _.Item
        with get (column: int): string = if column < cells.Length then cells[column] else ""

    member _.HasNumber(column: int) : bool = column < cells.Length && numbers[column]
    member this.HasText(column: int) : bool = not (this.HasNumber column || LabNumbers.isMissing this[column])
    member _.NumberCount: int = numbers |> Array.sumBy (fun isNumber -> if isNumber then 1 else 0)

    /// The cells up to the last one that is filled.
    member _.Width: int = 1 + Array.FindLastIndex(cells, (fun cell -> cell <> ""))

module internal SheetRows =
    let private maxColumns = 1000
    let private commentMark = Regex $@"^\s*(?!{Workbook.ErrorPattern})(#|%%|//|!|\*)+"
    let private trailingMark = Regex $@"\s(?!{Workbook.ErrorPattern})(#|//)"

    let private unitCell =
        Regex(
            @"^([\[(].*[\])]|-|%|‰|°C|sec|min|[pk]si|(([mckMGµμu]?(m|N|Pa|g|s)|in|lbf?|kips?)[23²³]?[/·* ]?){1,2})?$",
            RegexOptions.IgnoreCase ||| RegexOptions.CultureInvariant
        )

    let isUnit (cell: string) : bool = unitCell.IsMatch cell

    /// Between blanks, a unit in brackets stays with its title.
    let private word = Regex """"[^"]*"|\S+(\s+[\[(][^\])]*[\])])?"""

    let private cellsOf (separator: char) (text: string) : string array =
        if separator = ' ' then [| for found in word.Matches text -> found.Value.Trim '"' |]
        elif text.Contains '"' then TableFile.rows separator text |> List.head |> snd
        else text.Split(separator, StringSplitOptions.TrimEntries)

    /// After readings, # starts a comment. Among titles it may be part of one, as in "Load #2".
    let private withoutComment (separator: char) (text: string) : string =
        let startsComment (mark: Match) =
            let rest = text.Substring(mark.Index + mark.Length)

            (cellsOf separator (text.Substring(0, mark.Index)) |> Array.filter LabNumbers.isNumber).Length >= 2
            || (Regex.IsMatch(mark.Value + rest, @"^\s(//|#\s+[^\d\s])")
                && (separator = ' ' || not (rest.Contains separator)))

        match trailingMark.Matches text |> Seq.truncate maxColumns |> Seq.tryFind startsComment with
        | Some mark -> text.Substring(0, mark.Index).TrimEnd()
        | None -> text

    /// Whether a line that starts with % gives units, of which that is the first.
    let private startsWithPercent (separator: char) (text: string) : bool =
        match List.ofArray (cellsOf separator text) |> List.filter ((<>) "") with
        | "%" :: (_ :: _ as others) ->
            others |> List.forall (fun cell -> isUnit cell || (separator <> ' ' && not (LabNumbers.isNumber cell)))
        | _ -> false

    let private split (separator: char) (index: int, text: string) : SheetRow =
        let isComment = commentMark.IsMatch text && not (startsWithPercent separator text)
        let content = withoutComment separator (if isComment then commentMark.Replace(text, "") else text)
        SheetRow(index + 1, Array.truncate maxColumns (cellsOf separator content), isComment)

    let isData (row: SheetRow) : bool = not row.IsComment && row.NumberCount >= 2

    /// The separator that makes the most lines into rows of numbers. The comma comes last, as it may be decimal.
    let private findSeparator (lines: (int * string) array) : char =
        let sample =
            lines |> Array.filter (fun (index, _) -> lines.Length < 500 || index % (lines.Length / 250 ||| 1) = 0)

        // Blanks within the cells of a comma-separated row, as in a date, separate nothing.
        let fits (separator: char) (row: SheetRow) =
            let straddles (column: int) = row[column].Contains ',' && not (row.HasNumber column)
            isData row && (separator <> ' ' || not (Seq.exists straddles (seq { 0 .. row.Width - 1 })))

        let rows (separator: char) = sample |> Seq.map (split separator) |> Seq.filter (fits separator) |> Seq.length
        let counts = [ for separator in "\t;| ," -> separator, rows separator ]
        let most = counts |> List.map snd |> List.max

        // A decimal comma also splits a row with an empty cell in two, so the comma may lead by a little.
        counts |> List.find (fun (separator, count) -> count = most || (separator <> ' ' && 2 * count > most)) |> fst

    /// East Asian keyboards type full-width twins of the ASCII characters.
    let private narrow (letter: char) : char =
        if letter >= '！' && letter <= '～' then char (int letter - 0xFEE0) else letter

    /// The separator of a text, and its lines that are not blank.
    let ofText (text: string) : char * SheetRow array =
        let lines =
            (String.map narrow text).ReplaceLineEndings("\n").Split '\n'
            |> Array.indexed
            |> Array.filter (snd >> String.IsNullOrWhiteSpace >> not)

        let separator = findSeparator lines
        separator, Array.map (split separator) lines
