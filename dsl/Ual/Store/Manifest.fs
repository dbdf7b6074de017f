namespace Ual

open System
open System.Globalization
open System.IO
open System.Text.Json
open Ual.Engine

/// What a case resolved to.
[<RequireQualifiedAccess>]
type internal Identity =
    | Hash of string
    /// It could not be defined: why, in a word and in a sentence.
    | Undefined of reason: string * message: string

/// One case of a stored grid.
type internal Entry = { Parameters: (string * Cell) list; Identity: Identity; Derived: (string * Cell) list }

/// A study's study.json: its grid, with the case that each row resolved to.
type internal Manifest = {
    Name: string
    /// The folder of the cases, relative to the study's.
    CaseFolder: string
    Provenance: (string * string) list
    Entries: Entry array
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Manifest =
    [<Literal>]
    let FileName = "study.json"

    let private writeCells (writer: Utf8JsonWriter) (name: string) (cells: (string * Cell) list) : unit =
        writer.WriteStartObject name

        for column, cell in cells do
            match cell with
            | Cell.Number value when Double.IsFinite value -> writer.WriteNumber(column, value)
            | Cell.Number _ ->
                writer.WriteStartObject column
                writer.WriteString("number", string cell)
                writer.WriteEndObject()
            | Cell.Text text -> writer.WriteString(column, text)
            | Cell.Flag flag -> writer.WriteBoolean(column, flag)
            | Cell.Missing -> writer.WriteNull column

        writer.WriteEndObject()

    let private writeEntry (writer: Utf8JsonWriter) (entry: Entry) : unit =
        writeCells writer "parameters" entry.Parameters

        match entry.Identity with
        | Identity.Hash hash -> writer.WriteString("hash", hash)
        | Identity.Undefined(reason, message) ->
            writer.WriteString("reason", reason)
            writer.WriteString("message", message)

        if not entry.Derived.IsEmpty then
            writeCells writer "derived" entry.Derived

    let encode (manifest: Manifest) : byte array =
        StoredFile.encode (fun json ->
            Json.writeTexts [ "name", manifest.Name; "case_folder", manifest.CaseFolder ] json
            json.Object("provenance", fun () -> Json.writeTexts manifest.Provenance json)
            json.Objects("cases", manifest.Entries, writeEntry json.Writer))

    let private readCell (value: JsonElement) : Cell =
        match value.ValueKind with
        | JsonValueKind.Number -> Cell.Number(value.GetDouble())
        | JsonValueKind.Object -> Cell.Number(Double.Parse(Json.textOf "number" value, CultureInfo.InvariantCulture))
        | JsonValueKind.String -> Cell.Text(value.ToString())
        | JsonValueKind.Null -> Cell.Missing
        | _ -> Cell.Flag(value.GetBoolean())

    let private readEntry (entry: JsonElement) : Entry =
        let cells name = [
            for cells in Option.toList (Json.tryMember name entry) do
                for cell in cells.EnumerateObject() -> String.Intern cell.Name, readCell cell.Value
        ]

        let identity =
            match Json.tryMember "hash" entry |> Option.map string with
            | Some hash when hash.Length >= 16 && String.forall Char.IsAsciiHexDigitLower hash -> Identity.Hash hash
            | Some hash -> raise (FormatException $"'{hash}' is no hash.")
            | None -> Identity.Undefined(Json.textOf "reason" entry, Json.textOf "message" entry)

        { Parameters = cells "parameters"; Identity = identity; Derived = cells "derived" }

    /// The manifest in a folder; nothing where it is absent or damaged.
    let tryRead (folder: string) : Manifest option =
        Path.Combine(folder, FileName)
        |> StoredFile.tryRead (fun root -> {
            Name = Json.textOf "name" root
            CaseFolder = Json.textOf "case_folder" root
            Provenance = Json.textsOf (root.GetProperty "provenance")
            Entries = [| for entry in root.GetProperty("cases").EnumerateArray() -> readEntry entry |]
        })

    let read (folder: string) : Manifest =
        let path = Path.Combine(folder, FileName)

        match tryRead folder with
        | Some manifest -> manifest
        | None when File.Exists path ->
            raise (InputException $"{path}: this file is damaged. Run the script again to restore it.")
        | None ->
            raise (
                InputException
                    $"{folder}: there is no study here, since it has no {FileName}. Name the folder given to --out."
            )

    /// The study in a folder and those in the folders inside it, which the same script ran after the first.
    let readAll (root: string) : (string * Manifest) list =
        let inner = [
            if Directory.Exists root then
                for folder in Array.sort (Directory.GetDirectories root) do
                    if File.Exists(Path.Combine(folder, FileName)) then
                        folder, read folder
        ]

        (root, read root) :: inner

    /// Writes a manifest unless the one stored differs only in its time.
    let update (folder: string) (stored: Manifest option) (manifest: Manifest) : Manifest =
        let timeless (manifest: Manifest) = {
            manifest with
                Provenance = manifest.Provenance |> List.filter (fst >> (<>) "time")
        }

        match stored with
        | Some stored when Object.Equals(timeless stored, timeless manifest) -> stored
        | _ ->
            StoredFile.write (Path.Combine(folder, FileName)) (encode manifest)
            manifest
