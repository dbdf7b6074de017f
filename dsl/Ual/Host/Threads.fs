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

    /// How long a solve may take to notice that it is to stop, and to write its checkpoint.
    let grace: TimeSpan = TimeSpan.FromSeconds 15.0

    /// Waits for a task, but only so long after the token is cancelled. False if it was left running.
    let private awaits (grace: TimeSpan) (cancel: CancellationToken) (task: Tasks.Task) : bool =
        try
            Tasks.Task.WaitAny([| task |], cancel) = 0
        with :? OperationCanceledException ->
            Tasks.Task.WaitAny([| task |], grace) = 0

    let private started (work: unit -> 'T) : Tasks.Task<'T> =
        let result = Tasks.TaskCompletionSource<'T>()

        let run () =
            try
                result.SetResult(work ())
            with error ->
                result.SetException error

        Thread(ThreadStart run, StackBytes, IsBackground = true).Start()
        result.Task

    /// The result of work that should stop by itself at the token or the limit; nothing if it overruns them by the grace.
    let bounded (grace: TimeSpan) (limit: TimeSpan option) (cancel: CancellationToken) (work: unit -> 'T) : 'T option =
        use stop = CancellationTokenSource.CreateLinkedTokenSource cancel

        // A long run may have long iterations. No timer waits for more than 49 days.
        for time in limit |> Option.filter (fun time -> time.TotalDays < 40.0) |> Option.toList do
            stop.CancelAfter(1.1 * time)

        let task = started work
        if awaits grace stop.Token task then Some(task.GetAwaiter().GetResult()) else None

    /// Runs a function on several threads and waits for them all. If one throws, the others are asked to stop through
    /// their token, and its exception is thrown again here. One that does not heed the token is left behind.
    let run (count: int) (cancel: CancellationToken) (work: CancellationToken -> unit) : unit =
        let stop = CancellationTokenSource.CreateLinkedTokenSource cancel
        let errors = Collections.Concurrent.ConcurrentQueue<ExceptionDispatchInfo>()

        let guarded () =
            try
                work stop.Token
            with error ->
                errors.Enqueue(ExceptionDispatchInfo.Capture error)
                stop.Cancel()

        Tasks.Task.WhenAll(Array.init count (fun _ -> started guarded)) |> awaits grace cancel |> ignore
        errors |> Seq.tryHead |> Option.iter _.Throw()

    /// Does work that may be deaf to its token, as meshing is, and gives up on it soon after that is cancelled.
    let abandonable (cancel: CancellationToken) (work: unit -> unit) : unit =
        if (bounded (TimeSpan.FromSeconds 1.0) None cancel work).IsNone then
            raise (OperationCanceledException cancel)

        cancel.ThrowIfCancellationRequested()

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
