namespace Ual

open System
open System.Diagnostics
open System.IO
open System.Threading

/// The right to write in one case's folder: a file NAME.0, created exclusively, which is atomic on NFS too.
/// A dead run's claim is never deleted to be taken over, as two runs might both do that. It is outbid by NAME.1.
[<Sealed>]
type internal CaseClaim private (stem: string, generation: int) =
    static let heartbeat = TimeSpan.FromSeconds 10.0
    static let expiry = TimeSpan.FromSeconds 90.0

    /// A claim is written at once, so one that stays empty belongs to a run that died making it.
    static let emptyExpiry = TimeSpan.FromSeconds 5.0

    static let signature = Claimants.encode Claimants.self
    static let fileOf (stem: string) (generation: int) : string = $"{stem}.{generation}"

    static let newest (stem: string) : int =
        Seq.initInfinite id |> Seq.find (fun generation -> not (File.Exists(fileOf stem generation))) |> (+) -1

    static let isLive (file: string) : bool =
        let claimant = Claimants.tryRead file
        let age = (DateTime.UtcNow - File.GetLastWriteTimeUtc file).Duration()

        match claimant with
        | Some claimant -> Claimants.isRunning claimant |> Option.defaultValue (age < expiry)
        | None -> age < emptyExpiry

    static let tryCreate (file: string) : bool =
        let created =
            try
                Some(
                    new FileStream(
                        file,
                        FileMode.CreateNew,
                        FileAccess.Write,
                        FileShare.ReadWrite ||| FileShare.Delete,
                        0
                    )
                )
            with :? IOException as error when File.Exists file || List.contains (error.HResult &&& 0xFFFF) [ 17; 80 ] ->
                // EEXIST and ERROR_FILE_EXISTS: the other run may have let go again already.
                None

        try
            for stream in Option.toList created do
                use stream = stream
                stream.Write(ReadOnlySpan signature)
        with _ ->
            File.Delete file
            reraise ()

        created.IsSome

    let file = fileOf stem generation
    let sinceBeat = Stopwatch.StartNew()
    let mutable lost = false

    let beat () : unit =
        try
            let ours = Claimants.tryRead file = Some Claimants.self
            lost <- not ours || File.Exists(fileOf stem (generation + 1))

            if not lost then
                File.SetLastWriteTimeUtc(file, DateTime.UtcNow)
                sinceBeat.Restart()
        with
        | :? IOException
        | :? UnauthorizedAccessException ->
            // A file server that is briefly away is tried again at the next beat.
            ()

    let timer = new Timer((fun _ -> beat ()), null, heartbeat, heartbeat)

    /// Whether another run has taken over, as it may while this one is suspended.
    member _.IsLost: bool =
        if lost || sinceBeat.Elapsed > 2.0 * heartbeat then
            beat ()

        lost

    /// Who holds the live claim with this path and name, if anyone.
    static member Holder(stem: string) : Claimant option =
        match newest stem with
        | generation when generation >= 0 && isLive (fileOf stem generation) ->
            Claimants.tryRead (fileOf stem generation)
        | _ -> None

    /// Takes a claim unless a live run holds it. The test tells of claimants that are known to have ended.
    static member TryTake(stem: string, hasEnded: Claimant -> bool) : CaseClaim option =
        let last = newest stem
        let previous = fileOf stem last
        let isFree = last < 0 || not (isLive previous) || Claimants.tryRead previous |> Option.exists hasEnded

        if not (isFree && tryCreate (fileOf stem (last + 1))) then
            None
        elif last >= 0 && not (File.Exists previous) then
            // That claim was given up, not left behind, and the next run will start again from NAME.0.
            File.Delete(fileOf stem (last + 1))
            None
        elif File.Exists(fileOf stem (last + 2)) then
            // A run has removed only the first files of its claim. Ours fills the gap, and we bid against the last.
            match CaseClaim.TryTake(stem, hasEnded) with
            | None ->
                File.Delete(fileOf stem (last + 1))
                None
            | taken -> taken
        else
            Some(new CaseClaim(stem, last + 1))

    interface IDisposable with
        member this.Dispose() : unit =
            timer.Dispose()

            if not this.IsLost then
                for older in 0..generation do
                    File.Delete(fileOf stem older)
