namespace Ual

open System
open System.IO
open System.Text
open System.Text.RegularExpressions
open Ual.Engine

/// The folder of a script's studies, and the names in it.
[<RequireQualifiedAccess>]
module internal OutputFolder =
    [<Literal>]
    let private Marker = "ual.json"

    let marker (root: string) : string = Path.Combine(root, Marker)
    let cases (root: string) : string = Path.Combine(root, "cases")
    let trials (root: string) : string = Path.Combine(root, "trials")
    let claims (root: string) : string = Path.Combine(root, "claims")
    let source (root: string) : string = Path.Combine(root, "source")
    let meshes (root: string) : string = Path.Combine(root, "meshes")
    let slurm (root: string) : string = Path.Combine(root, "slurm")

    let private reserved = Regex "^(cases|trials|claims|source|meshes|slurm|con|prn|aux|nul|com[0-9]|lpt[0-9]|)$"

    /// A short name that is safe on every file system, and in a job script.
    let slug (name: string) : string =
        let unaccented =
            Regex.Replace(
                Encoding.UTF8.GetString(Encoding.UTF8.GetBytes name).Normalize NormalizationForm.FormD,
                @"\p{Mn}",
                ""
            )

        let plain = Regex.Replace(unaccented, "[^A-Za-z0-9]+", "-").ToLowerInvariant()
        let short = plain.Substring(0, min plain.Length 40).Trim '-'
        if reserved.IsMatch short then $"study-{short}".TrimEnd '-' else short

    /// What file managers leave behind, what a killed run does, and what may arrive before the first run:
    /// meshes made while the script was starting, and cases copied from elsewhere.
    let private isHarmless (entry: FileSystemInfo) : bool =
        let namedByHash (inner: FileSystemInfo) = Regex.IsMatch(inner.Name, "^[0-9a-f]{12}")

        match entry with
        | :? DirectoryInfo as folder ->
            List.contains folder.Name [ "meshes"; "cases" ]
            && folder.EnumerateFileSystemInfos() |> Seq.forall namedByHash
        | file ->
            Regex.IsMatch(file.Name, @"^(\.DS_Store|Thumbs\.db|desktop\.ini|(ual|study)\.json\.[0-9a-f]{8}\.tmp)$")

    /// Refuses a folder that holds something, unless a file of that name and of ours is in it.
    let checkUsable (marker: string) (folder: string) : unit =
        if File.Exists folder then
            raise (InputException $"{folder}: this is a file. Name a folder with --out.")

        if Directory.Exists folder then
            let foreign = DirectoryInfo(folder).EnumerateFileSystemInfos() |> Seq.tryFind (isHarmless >> not)
            let path = Path.Combine(folder, marker)
            let isOurs = (StoredFile.tryRead ignore path).IsSome || (File.Exists path && FileInfo(path).Length = 0L)

            for entry in Option.toList foreign do
                if not isOurs then
                    raise (
                        InputException
                            $"{folder}: this folder holds something other than a study ({entry.Name}), and is left as it is. Name a new or empty one with --out."
                    )

    let check (root: string) : unit = checkUsable Marker root

    let isUsable (root: string) : bool =
        try
            check root
            true
        with :? InputException ->
            false

    /// Makes the folder ours, with these members in its marker.
    let mark (root: string) (members: (string * string) list) : unit =
        check root

        try
            StoredFile.update (marker root) (StoredFile.encodeTexts members)
        with
        | :? IOException
        | :? UnauthorizedAccessException as error ->
            raise (InputException $"{root}: cannot write here. {error.Message}")

    /// Makes the folder ours, unless it is.
    let create (root: string) : unit =
        if (StoredFile.tryRead ignore (marker root)).IsNone then
            mark root []
