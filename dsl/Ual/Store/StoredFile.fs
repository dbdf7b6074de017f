namespace Ual

open System
open System.Collections.Generic
open System.IO
open System.Security.Cryptography
open System.Text.Json
open Ual.Engine

/// Writes and reads the JSON of a study's files.
[<RequireQualifiedAccess>]
module internal Json =
    let writeTexts (members: (string * string) seq) (json: Formats.JsonOutput) : unit = Seq.iter json.Text members

    let tryMember (name: string) (element: JsonElement) : JsonElement option =
        match element.TryGetProperty name with
        | true, found -> Some found
        | false, _ -> None

    let textOf (name: string) (element: JsonElement) : string = element.GetProperty(name).ToString()

    let textsOf (element: JsonElement) : (string * string) list = [
        for entry in element.EnumerateObject() -> entry.Name, entry.Value.ToString()
    ]

/// Files that appear whole or not at all, to other processes and after a crash.
[<RequireQualifiedAccess>]
module internal StoredFile =
    /// The version of the files that a study adds to those of its cases.
    [<Literal>]
    let Format = 1

    /// Leaves room for the deepest formula that a case may hold.
    [<Literal>]
    let DeepestJson = 256

    let digest (bytes: byte array) : string = Convert.ToHexStringLower(SHA256.HashData bytes)

    /// The bytes of a file that another process may be writing, replacing or deleting.
    let tryBytes (path: string) : byte array option =
        try
            if File.Exists path then
                use stream =
                    new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite ||| FileShare.Delete, 0)

                let bytes = Array.zeroCreate (int stream.Length)
                Some(Array.truncate (stream.ReadAtLeast(Span bytes, bytes.Length, false)) bytes)
            else
                None
        with
        | :? FileNotFoundException
        | :? DirectoryNotFoundException -> None
        // ESTALE: on NFS, another machine removed or replaced it meanwhile.
        | :? IOException as error when error.HResult = 116 -> None

    let write (path: string) (bytes: byte array) : unit =
        Formats.OutputFile.CreateFolder(Path.GetFullPath(Path.Combine(path, "..")))
        Formats.OutputFile.Write(path, bytes)

    /// Writes a file unless it has these bytes already.
    let update (path: string) (bytes: byte array) : unit =
        if not (tryBytes path |> Option.exists (fun stored -> stored.AsSpan().SequenceEqual(ReadOnlySpan bytes))) then
            write path bytes

    /// The bytes of an object with the format and then the members that a function writes.
    let encode (members: Formats.JsonOutput -> unit) : byte array = Formats.JsonOutput.Document(Format, members)

    /// The same for members that are all text.
    let encodeTexts (members: (string * string) seq) : byte array = encode (Json.writeTexts members)

    /// Reads any JSON file: nothing where it is absent or damaged.
    let tryParse (read: JsonElement -> 'T) (path: string) : 'T option =
        try
            tryBytes path
            |> Option.map (fun bytes ->
                let options = JsonDocumentOptions(MaxDepth = DeepestJson)

                // An editor may have added a byte order mark or changed the encoding.
                use document =
                    if bytes.AsSpan().StartsWith(ReadOnlySpan "{\n"B) then
                        JsonDocument.Parse(ReadOnlyMemory bytes, options)
                    else
                        JsonDocument.Parse(File.ReadAllText path, options)

                read document.RootElement)
        with
        | :? JsonException
        | :? KeyNotFoundException
        | :? InvalidOperationException
        | :? FormatException -> None

    /// Reads one of our files: nothing where it is absent or damaged. A newer format is refused.
    let tryRead (read: JsonElement -> 'T) (path: string) : 'T option =
        path
        |> tryParse (fun root ->
            match root.GetProperty("format").GetInt32() with
            | format when format > Format ->
                raise (
                    InputException
                        $"{path}: this file has format {format}, which is newer than this version of Ual reads (format {Format}). Update Ual."
                )
            | _ -> read root)
