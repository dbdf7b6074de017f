/// Where the files that a script names are found, and a record of them, so that a study can keep copies.
module internal Ual.InputFiles

open System
open System.Collections.Concurrent
open System.IO

let private opened = ConcurrentDictionary<string, string>(StringComparer.Ordinal)
let mutable private storedCopy: string -> string option = fun _ -> None
let mutable private secondFolder: string option = None
let mutable private meshStore: string option = None

/// Lets a frozen study map a path, as its script writes it, to the copy that it keeps.
let redirect (lookup: string -> string option) : unit = storedCopy <- lookup

/// Relative paths that are not in the current folder are looked for in this one, usually the script's.
let searchIn (folder: string) : unit = secondFolder <- Some folder

/// Keeps gmsh's meshes in this folder, so that reruns and compute nodes need no gmsh.
let keepMeshesIn (folder: string) : unit = meshStore <- Some folder

let meshFolder () : string option = meshStore

let private search (path: string) : string =
    secondFolder
    |> Option.map (fun folder -> Path.Combine(folder, path))
    |> Option.filter (fun beside -> not (File.Exists path) && File.Exists beside)
    |> Option.defaultValue path

/// The full path to open for a path as a script writes it.
let locate (path: string) : string =
    if String.IsNullOrWhiteSpace path then
        raise (Engine.InputException "A file's name is empty.")

    let found = storedCopy path |> Option.defaultWith (fun () -> search path) |> Path.GetFullPath

    if File.Exists found then
        opened[path] <- found

    found

/// Each file located so far in this process: its path as written, and the full path opened.
let read () : (string * string) list = [ for entry in opened -> entry.Key, entry.Value ] |> List.sort
