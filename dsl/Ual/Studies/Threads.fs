namespace Ual

open System
open System.Runtime.ExceptionServices
open System.Threading

/// Runs work on threads of its own: solving blocks for too long to borrow them from the pool.
[<RequireQualifiedAccess>]
module internal Threads =
    /// As much as a main thread has, whatever the system gives others.
    [<Literal>]
    let private StackBytes = 8_388_608

    /// Runs a function on several threads and waits for them all. If one throws, the others are asked to stop through
    /// their token, and its exception is thrown again here.
    let run (count: int) (cancel: CancellationToken) (work: CancellationToken -> unit) : unit =
        use stop = CancellationTokenSource.CreateLinkedTokenSource cancel
        let errors = Collections.Concurrent.ConcurrentQueue<ExceptionDispatchInfo>()

        let guarded () =
            try
                work stop.Token
            with error ->
                errors.Enqueue(ExceptionDispatchInfo.Capture error)
                stop.Cancel()

        let threads = List.init count (fun _ -> Thread(ThreadStart guarded, StackBytes, IsBackground = true))
        threads |> List.iter _.Start()
        threads |> List.iter _.Join()
        errors |> Seq.tryHead |> Option.iter _.Throw()

/// Shares cores and memory among the cases that run at one time.
[<Sealed>]
type internal Resources(cores: int, memory: int64) =
    let gate = obj ()
    let mutable freeCores, usedMemory = cores, 0L

    /// Four fifths of the memory that this process may have, less what others hold now.
    static member AvailableMemory: int64 =
        let info = GC.GetGCMemoryInfo()
        max (info.TotalAvailableMemoryBytes / 4L) (info.TotalAvailableMemoryBytes - info.MemoryLoadBytes) / 5L * 4L

    /// Waits for a core and for memory, and gives the work its number of threads. A case too large to share the
    /// machine runs alone. Rivals is how many cases could use a core now, this one included.
    member _.Use(bytes: int64, rivals: int, work: int -> 'T) : 'T =
        let abreast = min (int64 rivals) (memory / max 1L bytes) |> max 1L |> min (int64 cores)

        let threads =
            lock gate (fun () ->
                while freeCores = 0 || (freeCores < cores && usedMemory + bytes > memory) do
                    Monitor.Wait gate |> ignore

                let granted = min freeCores (cores / int abreast)
                freeCores <- freeCores - granted
                usedMemory <- usedMemory + bytes
                granted)

        try
            work threads
        finally
            lock gate (fun () ->
                freeCores <- freeCores + threads
                usedMemory <- usedMemory - bytes
                Monitor.PulseAll gate)
