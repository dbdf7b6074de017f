namespace Ual

open System.IO
open Ual.Engine

/// What a study's folder holds from its last run.
[<RequireQualifiedAccess>]
module internal LastRun =
    /// The manifest of the last run. The same name or the same script makes it this study's; another's is refused.
    let manifest (session: Session) (folder: string) (name: string) : Manifest option =
        let scriptIn (provenance: (string * string) list) =
            provenance |> List.tryFind (fst >> (=) "script") |> Option.map snd

        OutputFolder.check session.Root

        if folder <> session.Root && not (File.Exists(Path.Combine(folder, Manifest.FileName))) then
            OutputFolder.checkUsable Manifest.FileName folder

        match Manifest.tryRead folder with
        | Some other when
            other.Name <> name && (session.Sources.IsEmpty || scriptIn other.Provenance <> scriptIn session.Script)
            ->
            raise (
                InputException
                    $"{folder}: this folder holds another study, '{Wording.plain other.Name}', which is left as it is. Name a new or empty one with --out."
            )
        | stored -> stored

    /// Finds the hash that a row with given parameters had.
    let hashes (stored: Manifest option) : (string * Cell) list -> string option =
        let hashes =
            lazy
                dict [
                    for manifest in Option.toList stored do
                        for entry in manifest.Entries do
                            match entry.Identity with
                            | Identity.Hash hash -> entry.Parameters, hash
                            | Identity.Undefined _ -> ()
                ]

        fun parameters -> if hashes.Value.ContainsKey parameters then Some hashes.Value[parameters] else None
