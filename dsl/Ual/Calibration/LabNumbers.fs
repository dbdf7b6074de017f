/// Numbers as spreadsheets write them: with a decimal point or comma, and perhaps with their thousands grouped.
module internal Ual.LabNumbers

open System
open System.Text.RegularExpressions
open Ual.Engine.Formats

let private groupedForPoint = Regex @"^[+\-−]?[1-9][0-9]{0,2}([,'’ \u00A0\u202F][0-9]{3})+(\.[0-9]*)?$"
let private groupedForComma = Regex @"^[+\-−]?[1-9][0-9]{0,2}([.'’ \u00A0\u202F][0-9]{3})+(,[0-9]+)?$"

let private missing =
    Regex(@"^(|-+|–|—|\?|nan|#?n/?a|null|none)$", RegexOptions.IgnoreCase ||| RegexOptions.CultureInvariant)

/// The value of a cell if its decimal mark is the given one.
let parse (mark: char) (cell: string) : float option =
    let grouped, other = if mark = '.' then groupedForPoint, ',' else groupedForComma, '.'
    let plain (text: string) = NumberText.Parse(text.Replace(mark, '.')) |> Option.ofNullable

    if grouped.IsMatch cell then
        cell |> String.filter (fun letter -> Char.IsDigit letter || letter = mark || "-−".Contains letter) |> plain
    elif cell.Contains other || cell.EndsWith ',' then
        None
    else
        plain cell

/// A formula without a value counts as one, so that its column is found and then refused.
let isNumber (cell: string) : bool = (parse '.' cell).IsSome || (parse ',' cell).IsSome || cell = Workbook.Uncalculated

/// Whether a cell says that nothing was measured.
let isMissing (cell: string) : bool = missing.IsMatch cell || Workbook.isError cell

/// The decimal mark that some cells show, or the line and the cause of a doubt.
/// `pointIsUsual` decides where only numbers such as 1.250 have a mark.
let decimalMark (pointIsUsual: bool) (cells: (int * string) array) : Result<char, int * string> =
    let onlyWith (mark: char) (other: char) =
        cells |> Array.tryFind (fun (_, cell) -> cell.Contains mark && (parse other cell).IsNone)

    let doubtful (_, cell: string) = cell.Contains ',' || (cell.Contains '.' && not pointIsUsual)

    match onlyWith '.' ',', onlyWith ',' '.' with
    | Some(pointLine, point), Some(line, comma) ->
        Error(
            line,
            $"'{comma}' has a decimal comma, but '{point}' in line {pointLine} has a point. Use one mark throughout."
        )
    | Some _, None -> Ok '.'
    | None, Some _ -> Ok ','
    | None, None ->
        match Array.tryFind doubtful cells with
        | Some(line, cell) ->
            Error(
                line,
                $"the mark in '{cell}' could be decimal or group thousands. Save the file with four decimals or more."
            )
        | None -> Ok '.'
