namespace Ual

open System
open System.Globalization
open FSharp.Reflection
open Ual.Engine.Formats
open Ual

/// A column that a type of case is built from.
type internal CaseColumn = { Name: string; IsOptional: bool; IsNumeric: bool }

/// Builds a user's record from cells: the inverse of Columns.ofCase.
[<RequireQualifiedAccess>]
module internal CaseBuilder =
    let private isNumeric (kind: Type) : bool =
        kind = typeof<decimal> || (kind.IsPrimitive && kind <> typeof<bool> && kind <> typeof<char>)

    let private nameOf (column: string) : string = if column = "" then Columns.Single else column

    /// Each value of a type that has few, with a word for it.
    let private choicesOf (kind: Type) : (string * objnull) list option =
        if kind = typeof<bool> then
            // Spreadsheets save truth values in the language of their menus.
            let yes = [ "true"; "yes"; "1"; "y"; "t"; "wahr"; "ja"; "vrai"; "verdadero"; "vero"; "doğru" ]
            let no = [ "false"; "no"; "0"; "n"; "f"; "falsch"; "nein"; "faux"; "falso"; "yanlış" ]
            Some([ for word in yes -> word, box true ] @ [ for word in no -> word, box false ])
        elif kind.IsEnum then
            Some [ for name in Enum.GetNames kind -> name, Enum.Parse(kind, name) ]
        elif FSharpType.IsUnion(kind, true) then
            Some [
                for case in FSharpType.GetUnionCases(kind, true) do
                    if case.GetFields().Length = 0 then
                        case.Name, FSharpValue.MakeUnion(case, [||], true)
            ]
        else
            None

    let private number (kind: Type) (cell: Cell) : Result<objnull, string> =
        let value =
            match cell with
            | Cell.Number value -> Some value
            | other -> NumberText.Parse(string other) |> Option.ofNullable

        let fractional = kind = typeof<float> || kind = typeof<float32> || kind = typeof<decimal>

        match value with
        | None -> Error "a number"
        | Some value when not (fractional || Double.IsInteger value) -> Error "a whole number"
        | Some value ->
            try
                Ok(Convert.ChangeType(value, kind, CultureInfo.InvariantCulture))
            with :? OverflowException ->
                Error $"within the range of {kind.Name}"

    let private choice (kind: Type) (choices: (string * objnull) list) (text: string) : Result<objnull, string> =
        let spelt = choices |> List.filter (fun (word, _) -> word = text)
        let similar = choices |> List.filter (fun (word, _) -> word.Equals(text, StringComparison.OrdinalIgnoreCase))

        match spelt @ similar with
        | (_, value) :: _ -> Ok value
        | [] when kind = typeof<bool> -> Error "true or false"
        | [] -> Error("one of " + String.Join(", ", List.map fst choices))

    let private leaf (column: string) (kind: Type) (cell: Cell) : Result<objnull, string list> =
        let explain (rule: string) =
            let found = if cell.IsMissing then "empty" else Spelling.Quote((string cell).AsSpan())
            [ $"'{column}' must be {rule}, but is {found}." ]

        match choicesOf kind with
        | _ when kind = typeof<string> -> Ok(box (string cell))
        | _ when isNumeric kind -> number kind cell |> Result.mapError explain
        | Some choices when not choices.IsEmpty -> choice kind choices (string cell) |> Result.mapError explain
        | _ -> Error [ $"'{column}' is of type {kind.Name}, which a table cannot hold. Use a record without it." ]

    let rec private columnsOf (optional: bool) (column: string) (kind: Type) : CaseColumn list =
        match Columns.optionOf kind, Columns.partsOf column kind with
        | Some inner, _ -> columnsOf true column inner
        | _, Some parts -> [
            for name, part in parts do
                yield! columnsOf optional (Columns.nested column name) part
          ]
        | _ when kind = typeof<unit> -> []
        | _ -> [ { Name = nameOf column; IsOptional = optional; IsNumeric = isNumeric kind } ]

    /// The columns that a case is built from.
    let columns<'Case> () : CaseColumn list = columnsOf false "" typeof<'Case>

    let rec private valueOf (cell: string -> Cell) (column: string) (kind: Type) : Result<objnull, string list> =
        match Columns.optionOf kind, Columns.partsOf column kind with
        | Some inner, _ when columnsOf true column inner |> List.forall (fun part -> (cell part.Name).IsMissing) ->
            Ok null
        | Some inner, _ ->
            valueOf cell column inner
            |> Result.map (fun value -> FSharpValue.MakeUnion(FSharpType.GetUnionCases(kind)[1], [| value |]))
        | _, Some parts ->
            let built = parts |> Array.map (fun (name, part) -> valueOf cell (Columns.nested column name) part)
            let values = built |> Array.choose Result.toOption

            if values.Length < built.Length then
                Error [
                    for part in built do
                        yield!
                            (match part with
                             | Error found -> found
                             | Ok _ -> [])
                ]
            elif FSharpType.IsTuple kind then
                Ok(FSharpValue.MakeTuple(values, kind))
            else
                Ok(FSharpValue.MakeRecord(kind, values, true))
        | _ when kind = typeof<unit> -> Ok null
        | _ -> leaf (nameOf column) kind (cell (nameOf column))

    /// The case with the given cell in each column, or what is wrong with the cells.
    let build<'Case> (cell: string -> Cell) : Result<'Case, string list> =
        valueOf cell "" typeof<'Case> |> Result.map unbox<'Case>
