module Ual.Tests.Sparse.WorkersTests

open System
open System.Threading
open Expecto
open Ual.Engine.Sparse

let private work (run: int -> int -> unit) = {
    new IParallelWork with
        member _.Run(index, worker) = run index worker
}

[<Tests>]
let tests =
    testList "sparse.workers" [
        test "every piece runs once, and no two at a time under one worker's number" {
            use workers = new Workers(4)
            let busy = Array.zeroCreate<int> workers.Count

            for count in Seq.init 2000 (fun round -> round % 23) do
                let runs = Array.zeroCreate<int> count

                let piece index worker =
                    Expect.equal (Interlocked.Increment &busy[worker]) 1 "the worker is free"
                    Interlocked.Increment &runs[index] |> ignore
                    Interlocked.Decrement &busy[worker] |> ignore

                workers.For(count, work piece)
                Expect.allEqual runs 1 "runs"
        }

        test "sleeping workers wake up and all take part" {
            use workers = new Workers(3)
            use meeting = new Barrier(3)

            for _ in 1..3 do
                Thread.Sleep 20
                workers.For(3, work (fun _ _ -> Expect.isTrue (meeting.SignalAndWait 30_000) "all three arrive"))
        }

        test "an exception on another thread reaches the caller, and the team carries on" {
            use workers = new Workers(2)
            use meeting = new Barrier(2)

            let failing _ worker =
                meeting.SignalAndWait 30_000 |> ignore

                if worker = 1 then
                    raise (ArithmeticException())

            Expect.throwsT<ArithmeticException> (fun () -> workers.For(2, work failing)) "thrown"
            let runs = Array.zeroCreate 10
            workers.For(runs.Length, work (fun index _ -> runs[index] <- 1))
            Expect.allEqual runs 1 "runs"
        }

        test "one worker is the caller" {
            use workers = new Workers(1)
            let caller = Environment.CurrentManagedThreadId
            let seen = ResizeArray()
            workers.For(3, work (fun index worker -> seen.Add(index, worker, Environment.CurrentManagedThreadId)))
            Expect.sequenceEqual seen [ for index in 0..2 -> index, 0, caller ] "pieces"
        }
    ]
