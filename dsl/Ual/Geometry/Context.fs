namespace Ual

open System
open System.Collections.Concurrent
open System.IO
open System.Threading
open Ual.Engine.Meshes

/// Where the files that a script names are found.
[<NoComparison; NoEquality>]
type internal Places = {
    /// Relative paths that are not in the current folder are looked for in this one.
    ScriptFolder: string option
    /// Maps a path, as the script of a frozen study writes it, to the copy that the study keeps.
    FrozenCopyOf: string -> string option
}

/// What a run has done so far.
[<NoComparison; NoEquality>]
type internal Memory = {
    Located: ConcurrentDictionary<string, string>
    Warned: ConcurrentDictionary<string, unit>
    GmshMeshes: ConcurrentDictionary<string, Lazy<Mesh * byte array>>
}

/// The surroundings of one run: where its files are, and what it has read, meshed and said. It is passed to whatever
/// needs them. The session of a script or a study is a context that also has flags and a folder.
type internal Context private (places: Places, memory: Memory) =
    let search (path: string) : string =
        places.ScriptFolder
        |> Option.map (fun folder -> Path.Combine(folder, path))
        |> Option.filter (fun beside -> not (File.Exists path) && File.Exists beside)
        |> Option.defaultValue path

    /// A context that knows only the current folder and has done nothing.
    new() =
        Context(
            { ScriptFolder = None; FrozenCopyOf = fun _ -> None },
            {
                Located = ConcurrentDictionary()
                Warned = ConcurrentDictionary()
                GmshMeshes = ConcurrentDictionary()
            }
        )

    /// Carries on another context's run, since a script may read its data before its first study begins.
    new(places: Places, earlier: Context) = Context(places, earlier.Memory)

    member private _.Memory: Memory = memory
    member _.Places: Places = places

    /// Keeps gmsh's meshes, so that reruns and compute nodes need no gmsh.
    abstract MeshFolder: string option
    default _.MeshFolder: string option = None

    /// The memory of the machine that will solve.
    abstract SolvingMemory: float
    default _.SolvingMemory: float = float Engine.Machine.Memory

    /// What gmsh has made, with the bytes of its file, by the digest of its input.
    member _.GmshMeshes: ConcurrentDictionary<string, Lazy<Mesh * byte array>> = memory.GmshMeshes

    /// The full path to open for a path as a script writes it.
    member _.Locate(path: string) : string =
        if String.IsNullOrWhiteSpace path then
            raise (Engine.InputException "A file's name is empty.")

        let found = places.FrozenCopyOf path |> Option.defaultWith (fun () -> search path) |> Path.GetFullPath

        if File.Exists found then
            memory.Located[path] <- found

        found

    /// Each file located so far: its path as written, and the full path opened.
    member _.Located: (string * string) list = [ for entry in memory.Located -> entry.Key, entry.Value ] |> List.sort

    /// All that it has warned of.
    member _.Warnings: string seq = memory.Warned.Keys

    /// Prints a warning the first time only, since every case of a study may read the same file.
    member _.Warn(warning: string) : unit =
        if memory.Warned.TryAdd(warning, ()) then
            Console.Error.WriteLine $"Warning: {warning}"

/// The one place where public functions, whose signatures have no context, obtain theirs.
[<RequireQualifiedAccess>]
module internal Ambient =
    let private ofProcess = ref (Context())
    let private scoped = AsyncLocal<Context option>()

    let context () : Context = defaultArg scoped.Value ofProcess.Value

    /// Makes a script's context that of the whole process.
    let adopt (context: Context) : unit = ofProcess.Value <- context

    /// Does work, and that of the threads which it starts, in another context.
    let within (context: Context) (work: unit -> 'T) : 'T =
        let outer = scoped.Value
        scoped.Value <- Some context

        try
            work ()
        finally
            scoped.Value <- outer
