namespace Ual

open System
open System.Threading

/// Shares cores and memory among the cases that run at one time.
[<Sealed>]
type internal Resources(cores: int, memory: int64) =
    let gate = obj ()
    let mutable freeCores, usedMemory = cores, 0L

    /// Four fifths of the memory that this process may have, less what others hold now.
    static member AvailableMemory: int64 =
        let whole = Engine.Machine.Memory
        max (whole / 4L) (whole - GC.GetGCMemoryInfo().MemoryLoadBytes) / 5L * 4L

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
