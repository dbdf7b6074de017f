namespace Ual

open System
open System.Collections.Concurrent
open System.Globalization
open System.Text.RegularExpressions
open FSharp.Reflection

/// Spreads a user's value over table columns: one for each field of a record or tuple, nested ones as "outer.inner".
[<RequireQualifiedAccess>]
module internal Columns =
    [<Literal>]
    let private LongestText = 200

    [<Literal>]
    let private DeepestNesting = 4

    /// The column of a case that is a single number or text.
    [<Literal>]
    let Single = "value"

    let private isGeneric (definition: Type) (kind: Type) : bool =
        kind.IsGenericType && kind.GetGenericTypeDefinition() = definition

    /// The type inside an option.
    let optionOf (kind: Type) : Type option =
        if isGeneric typedefof<int option> kind then Some kind.GenericTypeArguments[0] else None

    let rec private mentions (wanted: Type) (kind: Type) : bool =
        kind = wanted || kind.GenericTypeArguments |> Array.exists (mentions wanted)

    /// The named parts of a tuple or a user's record. Records that hold themselves, and ours in a field, stay whole.
    let partsOf (column: string) (kind: Type) : (string * Type) array option =
        let staysWhole () =
            column <> ""
            && (kind.Assembly = typeof<Cell>.Assembly
                || column.AsSpan().Count '.' >= DeepestNesting
                || FSharpType.GetRecordFields(kind, true) |> Array.exists (_.PropertyType >> mentions kind))

        if FSharpType.IsRecord(kind, true) && not (staysWhole ()) then
            Some [| for field in FSharpType.GetRecordFields(kind, true) -> field.Name, field.PropertyType |]
        elif FSharpType.IsTuple kind then
            Some(FSharpType.GetTupleElements kind |> Array.mapi (fun i part -> $"item{i + 1}", part))
        else
            None

    /// The column of a part.
    let nested (outer: string) (inner: string) : string = if outer = "" then inner else $"{outer}.{inner}"

    /// Runs code that formats in the current culture, as the ToString of a C# record does.
    let private invariantly (format: unit -> string) : string =
        let culture = CultureInfo.CurrentCulture
        CultureInfo.CurrentCulture <- CultureInfo.InvariantCulture

        try
            format ()
        finally
            CultureInfo.CurrentCulture <- culture

    // Printing a union by reflection takes milliseconds, and grids repeat a few choices many times.
    let private choices = ConcurrentDictionary<obj, string>(HashIdentity.Reference)

    let private describe (value: obj) : string =
        let text = Regex.Replace(invariantly (fun () -> $"%A{value}"), @"\s+", " ")
        if text.Length > LongestText then text.Substring(0, LongestText) + "…" else text

    let private cellOf (value: objnull) : Cell =
        match value with
        | null -> Cell.Missing
        | :? string as text -> Cell.Text text
        | :? bool as flag -> Cell.Flag flag
        | :? float as number -> Cell.Number number
        | :? float32 as number -> Cell.Number(float (number.ToString CultureInfo.InvariantCulture))
        | :? Cell as cell -> cell
        | :? char
        | :? Enum -> Cell.Text(string value)
        | :? decimal as number -> Cell.Number(float number)
        | :? IConvertible as number when number.GetType().IsPrimitive ->
            Cell.Number(number.ToDouble CultureInfo.InvariantCulture)
        | other when FSharpType.IsFunction(other.GetType()) -> Cell.Missing
        | other when choices.Count < 1000 -> Cell.Text(choices.GetOrAdd(other, describe))
        | other -> Cell.Text(describe other)

    let rec private readers (column: string) (kind: Type) : (string * (objnull -> Cell)) list =
        let through (part: obj -> objnull) (name: string, read: objnull -> Cell) =
            name,
            fun (value: objnull) ->
                match value with
                | null -> Cell.Missing
                | value -> read (part value)

        match optionOf kind, partsOf column kind with
        | Some inner, _ ->
            let content = nonNull (kind.GetProperty "Value")
            readers column inner |> List.map (through content.GetValue)
        | _, Some parts -> [
            for i, (name, part) in Array.indexed parts do
                let read: obj -> objnull =
                    if FSharpType.IsTuple kind then
                        fun tuple -> FSharpValue.GetTupleField(tuple, i)
                    else
                        (FSharpType.GetRecordFields(kind, true)[i]).GetValue

                yield! readers (nested column name) part |> List.map (through read)
          ]
        | _ when kind = typeof<unit> -> []
        | _ -> [ (if column = "" then Single else column), cellOf ]

    let private known = ConcurrentDictionary<Type, (string * (objnull -> Cell)) list>()

    /// The cells of a value, by column. Values of one type have the same columns.
    let ofCase (case: 'Case) : (string * Cell) list =
        let boxed = box case
        known.GetOrAdd(typeof<'Case>, readers "") |> List.map (fun (name, read) -> name, read boxed)

    /// Labels made of the columns that differ between the rows, or of all where none does.
    let labels (rows: (string * Cell) list array) : string array =
        let varies i = rows |> Array.exists (fun row -> not (Object.Equals(snd row[i], snd (rows[0][i]))))

        let varying = if rows.Length = 0 then [] else [ 0 .. rows[0].Length - 1 ] |> List.filter varies

        let label number (row: (string * Cell) list) =
            match if varying.IsEmpty then row else varying |> List.map (fun i -> row[i]) with
            | [] -> $"case {number + 1}"
            | [ Single, cell ] -> string cell
            | cells -> cells |> List.map (fun (name, cell) -> name + "=" + cell.ToString()) |> String.concat ", "

        Array.mapi label rows
