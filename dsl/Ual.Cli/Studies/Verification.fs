namespace Ual.Cli

open System
open Ual
open Ual.Engine.Continuation

/// Solves a stored case again, in memory, and compares.
[<RequireQualifiedAccess>]
module internal Verification =
    let private toSegment
        (struct (x: float, y: float))
        (struct (ax: float, ay: float))
        (struct (bx: float, by: float))
        : float =
        let dx, dy = bx - ax, by - ay
        let along = Math.Clamp(((x - ax) * dx + (y - ay) * dy) / max (dx * dx + dy * dy) Double.Epsilon, 0.0, 1.0)
        Double.Hypot(x - ax - along * dx, y - ay - along * dy)

    /// The largest distance from a vertex of one line to the other. A vertex is first tried against its counterpart,
    /// which for curves that agree makes the search linear.
    let private farthest (points: (struct (float * float)) array) (line: (struct (float * float)) array) : float =
        let distance point i = toSegment point line[min i (line.Length - 1)] line[min (i + 1) (line.Length - 1)]

        Array.indexed points
        |> Array.fold
            (fun far (i, point) ->
                if distance point i <= far then
                    far
                else
                    max far (Seq.init line.Length (distance point) |> Seq.min))
            0.0

    /// How far apart two curves lie, both ways and at their ends, with each axis divided by its largest stored value.
    let distance (stored: (float * float) array) (again: (float * float) array) : float =
        let extent part = stored |> Array.fold (fun largest point -> max largest (abs (part point))) 1e-300
        let width, height = extent fst, extent snd
        let scaled curve = [| for x, y in curve -> struct (x / width, y / height) |]
        let a, b = scaled stored, scaled again
        List.max [ farthest a b; farthest b a; toSegment (Array.last a) (Array.last b) (Array.last b) ]

    let private relative (stored: float) (again: float) (scale: float) : float = abs (again - stored) / max scale 1e-300

    /// Each quantity compared, with its relative difference. It is infinite where only one of the runs is complete.
    let compare (case: CaseResult<unit>) (definition: CaseDefinition) (threads: int) : (string * float) list =
        let stored = case.Curve
        use simulation = new Simulation(definition, threads)
        let again = Curve(Problem.pathOf simulation, stored.Monitors)
        let summary = simulation.Summary
        let against (column: string) (curve: Curve) = Array.zip (curve.Column column) curve.Force

        // Where nothing is dissipated, the dissipation is rounding error and the work gives the scale.
        let work = abs case.PeakForce * (stored.Displacement |> Array.map abs |> Array.max)

        [
            if summary.Complete <> case.IsComplete then
                $"status ({case.Reason}, now {Outcomes.ofSummary(summary).Reason})", infinity

            "curve", distance (against "displacement" stored) (against "displacement" again)
            "peak force", relative case.PeakForce summary.PeakForce (abs case.PeakForce)
            "dissipation", relative case.Dissipation summary.Dissipation (max (abs case.Dissipation) (1e-3 * work))
        ]
