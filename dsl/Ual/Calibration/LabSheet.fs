namespace Ual

open System
open System.Text.RegularExpressions

/// The table of numbers in a measured file, apart from the titles, notes and totals around it.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal LabSheet = {
    Separator: char
    /// The lines above the numbers that may name their columns, the likeliest first.
    Headings: SheetRow list
    Units: SheetRow option
    NumericColumns: int list
    Rows: SheetRow array
    /// The other lines of numbers: totals, tables of specimens, and rows that are commented out.
    Beside: int list
}

module internal LabSheets =
    let private statistic =
        Regex(
            @"^((grand |sub)?totals?|sum(me)?|mean|average|max(imum)?|min(imum)?|mittelwert|gesamt):?$",
            RegexOptions.IgnoreCase ||| RegexOptions.CultureInvariant
        )

    let private isTotal (row: SheetRow) : bool = row.Cells |> Array.exists statistic.IsMatch

    let private numericColumns (data: SheetRow array) : int list = [
        for column in 0 .. (data |> Array.fold (fun width row -> max width row.Width) 0) - 1 do
            let balance (row: SheetRow) =
                if row.HasNumber column then 1
                elif row.HasText column then -1
                else 0

            if Array.sumBy balance data >= min 2 data.Length then
                column
    ]

    let private isTitles (row: SheetRow) : bool =
        not row.IsComment && row.NumberCount = 0 && row.HasText 0 && row.HasText 1

    /// Where the numbers start. A line or two of numbers with titles below them belong to the notes.
    let private firstRow (rows: SheetRow array) (isClean: SheetRow -> bool) (last: int) : int =
        let clean = [|
            for index in 0..last do
                if isClean rows[index] then
                    index
        |]

        let early = rows[.. clean[min 2 (clean.Length - 1)]]
        let titles = Array.tryFindIndexBack isTitles early |> Option.defaultValue -1
        let first = clean |> Array.find (fun index -> index > titles)

        // A damaged row right under the titles is to be reported, not passed over as a note.
        if titles >= 0 && first = titles + 2 && rows[first - 1].NumberCount > 0 then
            first - 1
        else
            first

    /// Leaves out tables of specimens above the readings: their rows count from 1, and a blank line and other titles follow.
    [<TailCall>]
    let rec private withoutSummaries (rows: SheetRow array) : SheetRow array =
        let startsTable (index: int) =
            index > 0
            && isTitles rows[index]
            && Array.exists SheetRows.isData rows[index..]
            && Array.exists SheetRows.isData rows[.. index - 1]

        match Seq.tryFind startsTable (seq { 0 .. min rows.Length 1000 - 1 }) with
        | Some next ->
            let earlier = rows[.. next - 1]
            let counted = earlier |> Array.filter (fun row -> SheetRows.isData row && not (isTotal row))
            let lastData = Array.findBack SheetRows.isData earlier
            let isApart = rows[next].Line - lastData.Line > next - Array.LastIndexOf(rows, lastData)

            let counts =
                counted |> Seq.indexed |> Seq.forall (fun (index, row) -> row[0] = string (index + 1) || row.HasText 0)

            if isApart && counts && earlier |> Array.forall (fun row -> row.Cells <> rows[next].Cells) then
                withoutSummaries rows[next..]
            else
                rows
        | None -> rows

    /// The rows that may name the columns, the likeliest first, and their units.
    let private above (width: int) (rows: SheetRow array) : SheetRow list * SheetRow option =
        let filled (row: SheetRow) = row.Cells |> Array.filter ((<>) "")

        // Loggers put the settings of each channel, such as "dt =5 ms", between the titles and the numbers.
        let isSettings (row: SheetRow) =
            filled row |> Array.forall (fun cell -> cell.Contains '=' || cell = "-")
            && not (Array.forall SheetRows.isUnit row.Cells)

        let nearestFirst =
            rows
            |> Seq.rev
            |> Seq.filter (fun row -> (filled row).Length >= 2)
            |> Seq.sortBy (fun row -> row.IsComment, isSettings row)
            |> Seq.toList

        // Titles such as "s, N" look like units, but then nothing as wide stands above them.
        let titles, units =
            match nearestFirst with
            | units :: (titles :: _ as rest) when
                Array.forall SheetRows.isUnit units.Cells && titles.Width >= units.Width
                ->
                rest, Some units
            | all -> all, None

        // A note is narrower than the table, holds a number, or stands apart.
        let isFurther (first: SheetRow) (row: SheetRow) =
            row.Width >= width
            && row.NumberCount = 0
            && abs (row.Line - first.Line) <= 2
            && not (
                Seq.exists (fun line -> rows |> Array.forall (fun other -> other.Line <> line)) [
                    row.Line .. first.Line
                ]
            )

        match titles with
        | first :: others -> first :: List.filter (isFurther first) others, units
        | [] -> [], units

    /// The table in a text, unless no line has two numbers.
    let tryFind (text: string) : LabSheet option =
        let separator, all = SheetRows.ofText text
        let rows = withoutSummaries all
        let columnsOf = Array.filter SheetRows.isData >> numericColumns
        let columns = columnsOf rows
        let isClean (row: SheetRow) = SheetRows.isData row && not (List.exists row.HasText columns)

        rows
        |> Array.tryFindIndexBack (fun row -> isClean row && not (isTotal row))
        |> Option.map (fun last ->
            let first = firstRow rows isClean last
            let numeric = columnsOf rows[first..last]
            let headings, units = above (1 + List.fold max 0 numeric) rows[.. first - 1]

            let repeats (row: SheetRow) =
                Option.toList units @ headings |> List.exists (fun title -> title.Cells = row.Cells)

            // Totals and closing remarks are left out, but not a damaged number at the end.
            let damaged (row: SheetRow) = row[0] <> "" && Char.IsDigit(row[0][0]) && not (isTotal row)
            let body = Array.append rows[first..last] (Array.filter damaged rows[last + 1 ..])

            // The notes above repeated titles are left out with them.
            let keep (row: SheetRow) (isHeading: bool, kept: SheetRow list) =
                if repeats row || (isHeading && not (damaged row || isClean row)) then true, kept
                elif row.IsComment then isHeading, kept
                else false, row :: kept

            let kept = Array.foldBack keep body (false, []) |> snd |> Array.ofList
            let isKept = Collections.Generic.HashSet(kept, HashIdentity.Reference).Contains

            {
                Separator = separator
                Headings = headings
                Units = units
                NumericColumns = numeric
                Rows = kept
                Beside = [
                    for row in all do
                        if row.NumberCount >= max 2 (numeric.Length - 1) && not (isKept row) then
                            row.Line
                ]
            })
