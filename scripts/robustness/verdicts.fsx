// What counts as ending properly, jumping and changing.
#load "runs.fsx" "overload.fsx"

open Ual
open Runs

let passesAudit (result: CaseResult<Case>) : bool = result.Summary |> Option.exists (fun s -> s.EnergyError < 0.03)

/// Complete with the audit passed, or truly overloaded.
let endsProperly (result: CaseResult<Case>) : bool =
    if result.Reason = "overloaded" then
        Overload.isConfirmed (problemFor result.Case)
    else
        result.IsComplete && passesAudit result

let jumpsOf (result: CaseResult<Case>) : int =
    result.Curve.Points |> Seq.filter (fun point -> point.Constraint = "rescue") |> Seq.length

let isQuiet (result: CaseResult<Case>) : bool = result.Summary |> Option.exists (fun s -> s.Warnings.Count = 0)

let isDoubtful (result: CaseResult<Case>) : bool =
    let codes = set [ "jumped"; "unstable_branch"; "band_follows_mesh" ]
    result.Summary |> Option.exists (fun s -> Seq.exists codes.Contains s.WarningCodes)

/// Whether the displacement falls back by 1 % from its largest so far. Histories that turn are left out.
let snapsBack (result: CaseResult<Case>) : bool =
    let path = result.Curve.Points |> Array.filter (fun point -> point.LoadFactor > 0.0) |> Array.map _.Displacement
    let furthest = (Array.scan max -infinity path)[1..]

    result.Case.specimen.History = Features.Monotonic
    && Array.exists2 (fun now furthest -> furthest - now > 0.01 * abs furthest) path furthest

/// The larger relative change of the peak and the dissipation. A run without a result has changed altogether.
let changeBetween (first: CaseResult<Case>) (second: CaseResult<Case>) : float =
    let change (a: float) (b: float) = if a = b then 0.0 else abs (b / a - 1.0)

    if second.Summary.IsNone then
        infinity
    else
        // After a reversal, two peaks of nearly one size may differ in sign.
        max (change (abs first.PeakForce) (abs second.PeakForce)) (change first.Dissipation second.Dissipation)

let percent (holds: 'T -> bool) (all: 'T list) : float = 100.0 * float (List.filter holds all).Length / float all.Length
