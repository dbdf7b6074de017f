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
    let private commentMark = Regex @"^\s*(#|%|//|!|\*)+"
    let private trailingComment = Regex @"\s+(#(?!N/A)|//).*$"

    /// Between blanks, a unit in brackets stays with its title.
    let private word = Regex """"[^"]*"|\S+(\s+[\[(][^\])]*[\])])?"""

    let private split (separator: char) (index: int, text: string) : SheetRow =
        let content = trailingComment.Replace(commentMark.Replace(text, ""), "")

        let cells =
            if separator = ' ' then [| for found in word.Matches content -> found.Value.Trim '"' |]
            elif content.Contains '"' then TableFile.rows separator content |> List.head |> snd
            else content.Split(separator, StringSplitOptions.TrimEntries)

        SheetRow(index + 1, Array.truncate maxColumns cells, commentMark.IsMatch text)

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
