namespace Ual

open System
open System.IO

/// The copy of a script, of what it loads and of the data that it read, kept in the study's folder. It runs as it is.
[<RequireQualifiedAccess>]
module internal FrozenCopy =
    let private folderOf (path: string) : string = Path.GetFullPath(Path.Combine(path, ".."))
    let private portable (path: string) : string = path.Replace('\\', '/')

    /// Lists, beside the copy of a script, where the copies of its data files are.
    let private indexOf (script: string) : string = Path.ChangeExtension(script, ".inputs.json") |> string

    let private below (folder: string) (path: string) : string option =
        let relative = Path.GetRelativePath(folder, path)

        if Path.IsPathRooted relative || portable(relative).StartsWith("../", StringComparison.Ordinal) then
            None
        else
            Some relative

    /// The deepest folder that holds a given one and all the files on its drive.
    let rec private commonFolder (folder: string) (files: string list) : string =
        let holds file = (below folder file).IsSome || Path.GetPathRoot file <> Path.GetPathRoot folder

        if List.forall holds files || folderOf folder = folder then
            folder
        else
            commonFolder (folderOf folder) files

    /// The spellings by which a script may ask for a file. One built on __SOURCE_DIRECTORY__ moves with the script.
    let private spellings (script: string) (written: string) : string list = [
        portable written
        if Path.IsPathRooted written then
            "./" + portable (Path.GetRelativePath(folderOf script, written))
    ]

    /// Where each file goes in the copy. Inputs from outside the scripts' folder go under data, and keep their places
    /// among themselves, since one may include another.
    let private places (scripts: string list) (inputs: string list) : string -> string =
        let top = commonFolder (folderOf scripts.Head) scripts
        let outside = scripts @ inputs |> List.filter (below top >> Option.isNone)

        fun path ->
            match below top path with
            | Some place -> place
            | None ->
                let drive = String.filter Char.IsLetterOrDigit (string (Path.GetPathRoot path))
                Path.Combine("data", drive, Path.GetRelativePath(commonFolder (folderOf path) outside, path))

    /// Brings the copy up to date. Inputs are paths as written, with the files that they led to.
    let write (root: string) (sources: SourceFile list) (inputs: (string * string) list) : unit =
        let frozen = OutputFolder.source root

        match sources with
        | script :: _ when (below frozen script.Path).IsNone ->
            let copyOf =
                places (sources |> List.map _.Path) (List.map snd inputs) >> fun place -> Path.Combine(frozen, place)

            for file in sources do
                StoredFile.update (copyOf file.Path) file.Bytes

            for _, path in inputs do
                StoredFile.tryBytes path |> Option.iter (StoredFile.update (copyOf path))

            let index = [
                for written, path in inputs do
                    for spelling in spellings script.Path written do
                        spelling, portable (Path.GetRelativePath(folderOf (copyOf script.Path), copyOf path))
            ]

            if not index.IsEmpty then
                StoredFile.update
                    (indexOf (copyOf script.Path))
                    (StoredFile.encode (fun json ->
                        json.Object("inputs", fun () -> Json.writeTexts (List.distinctBy fst index) json)))
        | _ -> ()

    /// For a script that is such a copy, finds the copy of a file that it asks for.
    let redirection (script: string) : (string -> string option) option =
        indexOf script
        |> StoredFile.tryRead (fun root -> Map(Json.textsOf (root.GetProperty "inputs")))
        |> Option.map (fun index written ->
            spellings script written
            |> List.tryPick index.TryFind
            |> Option.map (fun copy -> Path.GetFullPath(Path.Combine(folderOf script, copy))))
