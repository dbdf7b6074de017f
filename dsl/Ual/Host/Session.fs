namespace Ual

open System
open System.Collections.Concurrent
open System.IO
open System.Threading
open Ual.Engine

/// One run of a script: its flags, its folder and how it is going.
/// The host of a script says how to end it with an exit code. Without one, a session returns or throws, as a library should.
[<Sealed>]
type internal Session
    (
        flags: Flags,
        sources: SourceFile list,
        ending: (int -> unit) option,
        output: TextWriter,
        places: Places,
        earlier: Context
    ) =
    inherit Context(places, earlier)

    let interrupt = new CancellationTokenSource()
    let isHosted = ending.IsSome
    let names = ResizeArray<string>()
    let restarted = ConcurrentDictionary<string, unit>()
    let options = ConcurrentDictionary<string, unit>()
    let script = lazy Provenance.ofScript sources
    let busy = ref 0
    let mutable filterMatched, filterComplaint = false, None

    // Chosen and claimed in one go, so that two scripts of one name that start together do not take the same folder.
    let root =
        lazy
            let given = flags.Out |> Option.map (Path.GetFullPath >> Path.TrimEndingDirectorySeparator)

            match List.tryHead sources with
            | None -> given |> Option.defaultValue (Path.GetFullPath(Path.Combine("out", "study")))
            | Some script ->
                let root = given |> Option.defaultWith (fun () -> FolderOwner.defaultRoot script)
                FolderOwner.check root script

                if not flags.List && OutputFolder.isUsable root then
                    FolderOwner.claim root script

                root

    override _.MeshFolder: string option =
        match sources with
        | [] -> earlier.MeshFolder
        | _ -> Some root.Value |> Option.filter OutputFolder.isUsable |> Option.map OutputFolder.meshes

    // Nothing is known of a cluster's nodes, but few have more.
    override _.SolvingMemory: float = if flags.Slurm.IsSome then 1e12 else base.SolvingMemory

    member _.Flags: Flags = flags
    member _.Sources: SourceFile list = sources
    member _.Previews: bool = Flags.has flags.Own "--preview"
    member _.IsHosted: bool = isHosted

    /// The full path of the output folder.
    member _.Root: string = root.Value

    member _.Output: TextWriter = output
    member _.Interrupt: CancellationToken = interrupt.Token

    /// The code to end with if the script itself raises no objection.
    member val ExitCode: int = 0 with get, set

    /// Why --filter has picked nothing. A filter may name columns of only some of a script's studies.
    member _.FilterComplaint: string option = if filterMatched then None else filterComplaint

    /// Notes that the word after this flag of the script's own is its value.
    member _.DeclareOption(flag: string) : unit = options[flag] <- ()

    member _.IsOption(flag: string) : bool = options.ContainsKey flag

    member _.Say(lines: string list) : unit =
        for line in lines do
            output.WriteLine line

    /// Which rows of a grid --filter and --shard leave.
    member _.Select(parameters: (string * Cell) list array) : bool array =
        let filter = Filter.compile flags.Filters (List.map fst parameters[0])
        let matches = parameters |> Array.map (filter |> Result.defaultValue (fun _ -> false))
        filterMatched <- filterMatched || Array.contains true matches

        filterComplaint <-
            match filter with
            | Error complaint -> Some complaint
            | Ok _ -> Some "--filter matches no case. See the grid with --list."

        let inShard index = flags.Shard |> Option.forall (fun (share, shares) -> index % shares = share - 1)
        matches |> Array.mapi (fun index matched -> matched && inShard index)

    /// What is known of the script: its name, digest and commit.
    member _.Script: (string * string) list = script.Value

    /// The folder of the next study: the root for the first, and one inside it for each of the others.
    member _.FolderFor(study: string) : string =
        let slug = OutputFolder.slug study

        let unique =
            Seq.initInfinite (fun i -> if i = 0 then slug else $"{slug}-{i + 1}") |> Seq.find (names.Contains >> not)

        names.Add unique
        if names.Count = 1 then root.Value else Path.Combine(root.Value, unique)

    /// True only the first time for each case, so that --force solves once what several studies share.
    member _.MayRestart(folder: string) : bool = restarted.TryAdd(folder, ())

    /// Brings the folder's copy of the script and its data up to date.
    member this.Freeze() : unit = FrozenCopy.write root.Value sources (if sources.IsEmpty then [] else this.Located)

    /// Ends the script, if there is one.
    member _.End(code: int) : unit =
        output.Flush()
        ending |> Option.iter (fun finish -> finish code)

    /// Asks the work in hand to checkpoint and stop. With none, the script ends at once.
    member this.Stop() : unit =
        interrupt.Cancel()

        if Volatile.Read &busy.contents = 0 then
            this.End Interrupts.ExitCode

    /// Does work that stops by itself on an interrupt, and shows its errors without a stack trace.
    member this.Run(work: unit -> 'T) : 'T =
        Interlocked.Increment &busy.contents |> ignore

        let fail (code: int) (message: string) =
            Console.Error.WriteLine message
            this.End code

        try
            try
                work ()
            with
            | :? InputException as error when isHosted ->
                fail 2 $"error: {error.Message}"
                reraise ()
            | :? IOException
            | :? UnauthorizedAccessException as error when isHosted ->
                fail 3 $"error: {error.Message}\nThe cases that finished are whole."
                reraise ()
        finally
            Interlocked.Decrement &busy.contents |> ignore

            if interrupt.IsCancellationRequested && isHosted then
                fail Interrupts.ExitCode "Interrupted. The same command carries on."
