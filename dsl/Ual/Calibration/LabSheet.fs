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
}

module internal LabSheets =
    let private unitCell =
        Regex(
            @"^([\[(].*[\])]|-|%|°C|sec|min|(([mckMGµμu]?(m|N|Pa|g|s)|in|lbf?|kips?)[23²³]?[/·* ]?){1,2})?$",
            RegexOptions.IgnoreCase ||| RegexOptions.CultureInvariant
        )

    let private isUnit (cell: string) : bool = unitCell.IsMatch cell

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

    /// Where the numbers start. A line or two of numbers with titles below them belong to the notes.
    let private firstRow (rows: SheetRow array) (isClean: SheetRow -> bool) (last: int) : int =
        let isTitles (row: SheetRow) = not row.IsComment && row.NumberCount = 0 && row.HasText 0 && row.HasText 1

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

    let private above (rows: SheetRow array) : SheetRow list * SheetRow option =
        let filled (row: SheetRow) = row.Cells |> Seq.filter ((<>) "") |> Seq.length

        let nearestFirst =
            rows |> Seq.rev |> Seq.filter (fun row -> filled row >= 2) |> Seq.sortBy _.IsComment |> Seq.toList

        // Titles such as "s, N" look like units, but then nothing as wide stands above them.
        match nearestFirst with
        | units :: (titles :: _ as rest) when Array.forall isUnit units.Cells && titles.Width >= units.Width ->
            rest, Some units
        | all -> all, None

    /// The table in a text, unless no line has two numbers.
    let tryFind (text: string) : LabSheet option =
        let separator, rows = SheetRows.ofText text
        let columnsOf = Array.filter SheetRows.isData >> numericColumns
        let columns = columnsOf rows
        let isClean (row: SheetRow) = SheetRows.isData row && not (List.exists row.HasText columns)

        rows
        |> Array.tryFindIndexBack (fun row -> isClean row && not (isTotal row))
        |> Option.map (fun last ->
            let first = firstRow rows isClean last
            let headings, units = above rows[.. first - 1]

            let repeats (row: SheetRow) =
                Option.toList units @ headings |> List.exists (fun title -> title.Cells = row.Cells)

            // Totals and closing remarks are left out, but not a damaged number at the end.
            let damaged (row: SheetRow) = row[0] <> "" && Char.IsDigit(row[0][0]) && not (isTotal row)
            let body = Array.append rows[first..last] (Array.filter damaged rows[last + 1 ..])

            {
                Separator = separator
                Headings = headings
                Units = units
                NumericColumns = columnsOf rows[first..last]
                Rows = body |> Array.filter (fun row -> not (row.IsComment || repeats row))
            })
