namespace Ual

open System
open System.Text.RegularExpressions
open Ual.Engine
open Ual.Engine.Formats
open Ual

/// The conditions of --filter, such as "lc=3,size<2".
[<RequireQualifiedAccess>]
module internal Filter =
    type private Condition = { Column: string; Operator: string; Value: string }

    let private parse (text: string) : Condition =
        let parts = Regex.Match(text, @"^\s*([^<>!=]+?)\s*(<=|>=|!=|==|=|<|>)\s*(.*?)\s*$", RegexOptions.Singleline)

        if not parts.Success then
            raise (InputException $"--filter takes conditions such as lc=3 or \"size<2\", but has '{text}'.")

        {
            Column = parts.Groups[1].Value
            Operator = parts.Groups[2].Value.Replace("==", "=")
            Value = parts.Groups[3].Value
        }

    /// A comma starts another condition only where one follows it, so a value may hold commas.
    let private conditions (filters: string list) : Condition list =
        filters
        |> Seq.collect (fun filter -> Regex.Split(filter, @",(?=[^,<>!=]+[<>!=])"))
        |> Seq.map parse
        |> List.ofSeq

    /// Refuses filters that are not conditions.
    let check (filters: string list) : unit = conditions filters |> ignore

    let private holds (cell: Cell) (condition: Condition) : bool =
        let order =
            match cell, NumberText.Parse condition.Value |> Option.ofNullable with
            | Cell.Number value, Some wanted -> Some(compare value wanted)
            | Cell.Number _, None when condition.Value <> "" ->
                raise (
                    InputException
                        $"--filter: '{condition.Column}' holds numbers, but is compared with '{condition.Value}'."
                )
            | Cell.Missing, _ when condition.Value <> "" -> None
            | _ -> Some(String.Compare(string cell, condition.Value, StringComparison.OrdinalIgnoreCase))

        match condition.Operator with
        | "=" -> order = Some 0
        | "!=" -> order <> Some 0
        | "<" -> order |> Option.exists (fun sign -> sign < 0)
        | "<=" -> order |> Option.exists (fun sign -> sign <= 0)
        | ">" -> order |> Option.exists (fun sign -> sign > 0)
        | _ -> order |> Option.exists (fun sign -> sign >= 0)

    let private position (columns: string list) (name: string) : int option =
        List.tryFindIndex ((=) name) columns
        |> Option.orElse (columns |> List.tryFindIndex _.Equals(name, StringComparison.OrdinalIgnoreCase))

    /// The test for a row, or why a study with these columns has none.
    /// All conditions must hold, but several "=" on one column are alternatives.
    let compile (filters: string list) (columns: string list) : Result<(string * Cell) list -> bool, string> =
        let all = conditions filters

        match all |> List.tryFind (fun condition -> (position columns condition.Column).IsNone) with
        | Some unknown ->
            Error
                $"--filter: there is no column '{unknown.Column}'. {Spelling.Suggest(unknown.Column, Array.ofList columns)}"
        | None ->
            let groups =
                all
                |> List.groupBy (fun condition -> (position columns condition.Column).Value, condition.Operator = "=")

            Ok(fun row ->
                groups
                |> List.forall (fun ((column, alternatives), group) ->
                    (if alternatives then List.exists else List.forall) (holds (snd row[column])) group))
