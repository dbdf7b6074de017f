// A sweep of small local bars. Prints its own time, its peak memory and its largest error in the peak force.
#load "../../scripts/ual.fsx"

open System.Diagnostics
open Ual

type Case = { Phi: float }

let count: int = Script.option "count" |> Option.map int |> Option.defaultValue 100
let clock: Stopwatch = Stopwatch.StartNew()

let results: Results<Case> =
    [ for index in 1..count -> { Phi = 0.5 + 0.4 * float index / float count } ]
    |> Study.sweep "bars" (fun case -> Paper.bar (elements = 51, phi = case.Phi, lc = 0.0))
    |> Study.fields "none"
    |> Study.run

let seconds: float = clock.Elapsed.TotalSeconds

// The weak elements, with phi times the stiffness, start to soften at a force of 3 phi.
let error: float =
    results.Cases |> Seq.map (fun result -> abs (result.PeakForce / (3.0 * result.Case.Phi) - 1.0)) |> Seq.max

printfn "measured %g %d %g" seconds (Process.GetCurrentProcess().PeakWorkingSet64) error
