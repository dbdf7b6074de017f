/// Results made in memory, so that collating is tested without a solver.
module Ual.Tests.StudiesInMemory

open System.IO
open Ual
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Tests.MadeMeshes

let private summaryOf warned reason (points: PathPoint array) =
    RunSummary(
        Reason = reason,
        Message = "It ended.",
        Increments = points.Length - 1,
        Iterations = 3 * points.Length,
        Factorizations = 2 * points.Length,
        Seconds = 0.125,
        PeakForce = (points |> Array.map _.Force |> Array.max),
        Dissipation = (Array.last points).Dissipation,
        EnergyError = 1e-5,
        Events = [||],
        Warnings = [|
            if warned then
                "Local damage depends on the mesh."
        |],
        WarningCodes = [|
            if warned then
                "local_damage"
        |],
        Timings = Timings(0.0, 0.0, 0.0, 0.0)
    )

let private summary = summaryOf true
let private mesh = plate Engine.Elements.Shape.Quad4 8 8 (fun _ _ -> true)

let private fields increment =
    Fields(
        Displacement = [||],
        NonlocalStrain = null,
        Damage = atCentres mesh (fun centre -> if centre[1] < 1.0 && centre[0] < float increment then 0.99 else 0.0),
        EquivalentStrain = [||],
        Stress = [||]
    )

/// A study whose cases have these curves and monitors. A case with no point has failed, and one with two has stopped.
let studyWith monitors folder name (curve: 'Case -> (float * float) list) (cases: 'Case list) =
    let parameters = cases |> List.map Columns.ofCase |> Array.ofList
    let labels = Columns.labels parameters

    let result index case =
        let points () = curve case |> List.mapi pathPoint |> Array.ofList

        let outcome =
            match points () with
            | [||] -> { Status = Status.Failed; Reason = "bad_input"; Message = name; Summary = None }
            | [| _; _ |] as path -> {
                Status = Status.Stopped
                Reason = "stalled"
                Message = "It stalled."
                Summary = Some(summary StopReason.Stalled path)
              }
            | path -> {
                Status = Status.Complete
                Reason = "load_factor"
                Message = "It ended."
                Summary = Some(summary StopReason.LoadFactor path)
              }

        let data = {
            new ICaseData with
                member _.Curve() = Curve(points (), monitors case)
                member _.SavedIncrements() = if outcome.Summary.IsSome then [ 1; 2 ] else []
                member _.Snapshot increment = Snapshot(increment, mesh, fields increment)
        }

        CaseResult(
            case,
            {
                Number = index + 1
                Label = labels[index]
                Parameters = parameters[index]
                Hash = $"{index:x16}"
                Folder = Path.Combine(folder, "cases", string index)
                Outcome = outcome
                Derived = []
                Data = data
            }
        )

    Results({ Name = name; Folder = folder; Provenance = [ "script", name ] }, List.mapi result cases)

let study folder name curve cases = studyWith (fun _ -> [ "cmod" ]) folder name curve cases

/// Leaves their warning to these cases alone.
let warnedWhere isWarned (results: Results<'Case>) =
    let revised (case: CaseResult<'Case>) =
        let summary =
            case.Summary |> Option.map (fun given -> summaryOf (isWarned case.Case) given.Reason case.Curve.Points)

        CaseResult(case.Case, { case.Row with Outcome = { case.Row.Outcome with Summary = summary } })

    Results(results.Heading, List.map revised results.Cases)

/// A curve that peaks at the given force and snaps back.
let snapBack peak = [ 0.0, 0.0; 1.0, peak; 0.5, 0.25 * peak; 2.0, 0.125 * peak ]

/// Text that means something in HTML, SVG, LaTeX, CSV or a template.
let awkward = "=1+1, \"é\" </script><b id='made'>&amp; {{data}} x^{2} $5 50% \\ | _a_"
