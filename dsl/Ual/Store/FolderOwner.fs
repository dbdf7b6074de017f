namespace Ual

open System.IO
open Ual.Engine

/// Tells apart the output folders of scripts that share a name, as a/study.fsx and b/study.fsx do.
[<RequireQualifiedAccess>]
module internal FolderOwner =
    let private nameOf (path: string) : string = string (Path.GetFileName path)
    let private folderOf (path: string) : string = Path.GetFullPath(Path.Combine(path, ".."))

    /// The script that a folder's marker names.
    let private recorded (root: string) : string option =
        OutputFolder.marker root
        |> StoredFile.tryRead (Json.textOf "script")
        |> Option.map (fun path -> Path.GetFullPath(Path.Combine(root, path)))

    /// The copies that a folder keeps of scripts with this one's name.
    let private copies (root: string) (script: SourceFile) : string array =
        let source = OutputFolder.source root

        if Directory.Exists source then
            Directory.GetFiles(source, nameOf script.Path, SearchOption.AllDirectories)
        else
            [||]

    /// Whether running the script there would replace the kept copy of another.
    let private wouldReplace (root: string) (script: SourceFile) : bool =
        let kept = copies root script
        kept.Length > 0 && not (kept |> Array.exists (fun copy -> StoredFile.tryBytes copy = Some script.Bytes))

    let private isAnothers (root: string) (script: SourceFile) : bool =
        match recorded root with
        | _ when Array.contains script.Path (copies root script) -> false
        | Some owner when owner = script.Path || nameOf owner <> nameOf script.Path -> false
        // A script that was moved as it is keeps its folder.
        | Some owner -> File.Exists owner || wouldReplace root script
        | None -> folderOf script.Path <> Directory.GetCurrentDirectory() && wouldReplace root script

    /// `out/<script name>`, or where another script has that, a name that begins with the script's folder.
    let defaultRoot (script: SourceFile) : string =
        let name = string (Path.GetFileNameWithoutExtension script.Path)
        let longer = $"{OutputFolder.slug (nameOf (folderOf script.Path))}-{name}"

        Seq.initInfinite (function
            | 0 -> name
            | 1 -> longer
            | attempt -> $"{longer}-{attempt}")
        |> Seq.map (fun folder -> Path.GetFullPath(Path.Combine("out", folder)))
        |> Seq.find (fun root -> not (isAnothers root script))

    /// Refuses a folder that was named for a script, if another of that name keeps its study there.
    let check (root: string) (script: SourceFile) : unit =
        for owner in Option.toList (recorded root) do
            if File.Exists owner && isAnothers root script && wouldReplace root script then
                raise (
                    InputException
                        $"{root}: this folder holds the study of {owner}, which is left as it is. Name a new or empty one with --out."
                )

    /// Marks a folder as a script's, unless it is another's.
    let claim (root: string) (script: SourceFile) : unit =
        if not (recorded root |> Option.exists File.Exists || Array.contains script.Path (copies root script)) then
            OutputFolder.mark root [ "script", (Path.GetRelativePath(root, script.Path).Replace('\\', '/')) ]
