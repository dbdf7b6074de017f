namespace Ual

open System
open System.IO
open Ual.Engine

/// Rows of cells under headings. `Table.ofResults` and `Table.ofRows` make one.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type Table = internal { Headings: string list; Rows: Cell list list; Digits: int }

/// Tables for papers and spreadsheets. Text is escaped for each format, and numbers ignore the locale.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Table =
    let private create (headings: string list) (rows: Cell list list) : Table = {
        Headings = headings
        Rows = rows
        Digits = 5
    }

    /// Chosen columns of results.csv, such as [ "lc"; "peak_force" ], with a row for each case.
    let ofResults (columns: string list) (results: Results<'Case>) : Table =
        let chosen = [ for heading in columns -> ResultColumns.find heading results ]
        create columns [ for case in results.Cases -> [ for column in chosen -> column.Read case.Row ] ]

    /// A row for each record or tuple, and a column for each of its fields. NaN leaves a cell empty.
    let ofRows (rows: 'Row seq) : Table =
        let named = [ for row in rows -> Columns.ofCase row ]

        let blankNaN (_, cell) =
            match cell with
            | Cell.Number value when Double.IsNaN value -> Cell.Missing
            | other -> other

        create (named |> List.truncate 1 |> List.collect (List.map fst)) (List.map (List.map blankNaN) named)

    /// Replaces the headings, to give units for instance.
    let headed (headings: string list) (table: Table) : Table =
        if headings.Length <> table.Headings.Length && not table.Rows.IsEmpty then
            raise (
                InputException
                    $"The table has {table.Headings.Length} columns, but {headings.Length} headings were given."
            )

        { table with Headings = headings }

    /// Sets the significant digits shown in Markdown and LaTeX, 5 unless told. Each column has as many decimals as any of
    /// its numbers needs for that. CSV always has them all.
    let digits (count: int) (table: Table) : Table =
        if count < 1 || count > 15 then
            raise (InputException $"A table shows from 1 to 15 significant digits, not {count}.")

        { table with Digits = count }

    let private cells (table: Table) = List.map Cell.Text table.Headings :: table.Rows

    /// For each column, whether it holds no text and so is aligned to the right.
    let private numeric (table: Table) = [
        for column in List.transpose (cells table) ->
            column.Tail |> List.forall (fun cell -> cell.IsNumber || cell.IsMissing)
    ]

    /// The heading line and then the rows, padded so that the source reads as a table too.
    let private aligned (format: (float -> string) -> Cell -> string) (table: Table) =
        let number (cell: Cell) =
            match cell with
            | Cell.Number value -> Some value
            | _ -> None

        let pad (right: bool) (column: string list) =
            let width = column |> List.fold (fun widest text -> max widest text.Length) 3
            column |> List.map (fun text -> if right then text.PadLeft width else text.PadRight width)

        List.transpose (cells table)
        |> List.map (fun column ->
            List.map (format (CellText.ofColumn table.Digits (List.choose number column))) column)
        |> List.map2 pad (numeric table)
        |> List.transpose

    let private lines (texts: string list) = String.Join('\n', texts) + "\n"

    /// The table in GitHub's Markdown.
    let markdown (table: Table) : string =
        let rule (right: bool) (heading: string) = String('-', heading.Length - 1) + if right then ":" else "-"

        match aligned CellText.markdown table with
        | [] -> ""
        | headings :: rows ->
            lines [
                for row in headings :: List.map2 rule (numeric table) headings :: rows ->
                    "| " + String.concat " | " row + " |"
            ]

    /// The table as a LaTeX `tabular`, which needs no package.
    let latex (table: Table) : string =
        let alignment = String.Concat [| for right in numeric table -> if right then "r" else "l" |]

        match aligned CellText.latex table |> List.map (fun row -> String.concat " & " row + @" \\") with
        | [] -> ""
        | headings :: rows ->
            lines (
                [ @"\begin{tabular}{" + alignment + "}"; @"\hline"; headings; @"\hline" ]
                @ rows
                @ [ @"\hline"; @"\end{tabular}" ]
            )

    /// The table as CSV. Text that a spreadsheet would take for a formula gains an apostrophe.
    let csv (table: Table) : string = lines (List.map CellText.csvLine (cells table))

    /// Writes the table in the format that the path's ending names: .md, .tex or .csv.
    let save (path: string) (table: Table) : unit =
        match (string (Path.GetExtension path)).ToLowerInvariant() with
        | ".md" -> Output.save path (markdown table)
        | ".tex" -> Output.save path (latex table)
        | ".csv" -> Output.save path (csv table)
        | _ -> raise (InputException $"A table is saved as .md, .tex or .csv, but the path is '{path}'.")
