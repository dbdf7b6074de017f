namespace Ual.Cli

open Ual
open Ual.Engine.Continuation

/// Solves a stored case again, in memory, and compares.
[<RequireQualifiedAccess>]
module internal Verification =
    let private relative (stored: float) (again: float) (scale: float) : float = abs (again - stored) / max scale 1e-300

    /// Each quantity compared, with its relative difference. It is infinite where only one of the runs is complete.
    let compare (case: CaseResult<unit>) (definition: CaseDefinition) (threads: int) : (string * float) list =
        let stored = case.Curve
        use simulation = new Simulation(definition, threads)
        let again = Curve(Problem.pathOf simulation, stored.Monitors)
        let summary = simulation.Summary

        // Where nothing is dissipated, the dissipation is rounding error and the work gives the scale.
        let work = abs case.PeakForce * (stored.Displacement |> Array.map abs |> Array.max)

        [
            if summary.Complete <> case.IsComplete then
                $"status ({case.Reason}, now {Outcomes.ofSummary(summary).Reason})", infinity

            "curve", Curve.distance stored again
            "peak force", relative case.PeakForce summary.PeakForce (abs case.PeakForce)
            "dissipation", relative case.Dissipation summary.Dissipation (max (abs case.Dissipation) (1e-3 * work))
        ]
