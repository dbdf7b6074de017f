namespace Ual

open System
open System.IO
open System.Text.Json
open Ual.Engine.Continuation
open Ual.Engine.Formats

/// Says how a problem differs from the one that the same row of the grid had before.
[<RequireQualifiedAccess>]
module internal Changes =
    [<Literal>]
    let private MostNamed = 3

    let private isList (element: JsonElement) : bool =
        element.ValueKind = JsonValueKind.Array
        && element.GetArrayLength() > 0
        && element[0].ValueKind = JsonValueKind.Object

    let private isSingle (element: JsonElement) : bool =
        element.ValueKind <> JsonValueKind.Array && element.ValueKind <> JsonValueKind.Object

    let rec private differences (path: string) (before: JsonElement) (after: JsonElement) : string seq =
        seq {
            if before.GetRawText() = after.GetRawText() then
                ()
            elif before.ValueKind = JsonValueKind.Object && after.ValueKind = JsonValueKind.Object then
                let names (element: JsonElement) = [ for entry in element.EnumerateObject() -> entry.Name ]

                for name in List.distinct (names before @ names after) do
                    match Json.tryMember name before, Json.tryMember name after with
                    | Some before, Some after -> yield! differences (Columns.nested path name) before after
                    | Some _, None -> $"{Columns.nested path name} removed"
                    | None, _ -> $"{Columns.nested path name} added"
            elif isList before && isList after && before.GetArrayLength() = after.GetArrayLength() then
                for i in 0 .. before.GetArrayLength() - 1 do
                    yield! differences $"{path}[{i}]" before[i] after[i]
            elif isSingle before && isSingle after then
                $"{path} from {before} to {after}"
            elif not (JsonElement.DeepEquals(before, after)) then
                path
        }

    /// What changed since the case in a folder; nothing where that can no longer be read.
    let since (folder: string) (definition: CaseDefinition) : string option =
        let oldMesh = StoredFile.tryBytes (Path.Combine(folder, MeshJson.Name)) |> Option.map StoredFile.digest

        Path.Combine(folder, CaseFile.Name)
        |> StoredFile.tryParse (fun before ->
            let bytes = CaseJson.Bytes(definition, MeshJson.Name)

            use after =
                JsonDocument.Parse(ReadOnlyMemory bytes, JsonDocumentOptions(MaxDepth = StoredFile.DeepestJson))

            match differences "" before after.RootElement |> Seq.truncate (MostNamed + 1) |> List.ofSeq with
            | _ when oldMesh <> Some(MeshJson.Hash definition.Problem.Mesh) -> "the mesh"
            | [] -> "the engine's numerical version"
            | found when found.Length > MostNamed -> String.Join(", ", List.truncate MostNamed found) + " and more"
            | found -> String.Join(", ", found))
