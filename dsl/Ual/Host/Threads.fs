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

    /// Does work that may be deaf to its token, as meshing is, and gives up on it soon after that is cancelled.
    let abandonable (cancel: CancellationToken) (work: unit -> unit) : unit =
        let task = Tasks.Task.Factory.StartNew(work, Tasks.TaskCreationOptions.LongRunning)

        try
            task.WaitAsync(cancel).GetAwaiter().GetResult()
        with :? OperationCanceledException ->
            Tasks.Task.WaitAny([| task |], TimeSpan.FromSeconds 1.0) |> ignore
            reraise ()

    /// Array.map on at most this many threads, which take the items in order.
    let map (count: int) (work: 'T -> 'U) (items: 'T array) : 'U array =
        let made, taken = Array.zeroCreate items.Length, ref -1

        let rec take (stop: CancellationToken) =
            let index = Interlocked.Increment &taken.contents

            if index < items.Length && not stop.IsCancellationRequested then
                made[index] <- work items[index]
                take stop

        run (min count items.Length) CancellationToken.None take
        made
