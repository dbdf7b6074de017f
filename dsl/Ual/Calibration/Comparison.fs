namespace Ual

open System
open Ual.Engine.Continuation

/// A computed curve beside a measured one, both read where the gauge first passes each of its measured values.
[<Sealed>]
type Comparison
    internal
    (
        name: string,
        measured: Measured,
        peakWeight: float,
        points: (float * float) array,
        ending: StopReason option,
        message: string
    ) =
    static let bins, samplesPerBin = 100, 20

    /// What a stretch that a stopped run never reached adds to its misfit, as a share of the peak.
    static let penalty = 0.05

    let axis =
        let first, last = max 0.0 (fst measured.Points[0]), fst (Array.last measured.Points)
        let count = bins * samplesPerBin
        Array.init count (fun i -> first + (last - first) * (float i + 0.5) / float count)

    let along (curve: (float * float) array) = Curve.firstPassage (Array.map fst curve) (Array.map snd curve) axis
    let target, computed = along measured.Points, along points
    let scale = measured.Peak
    let isComplete = ending |> Option.exists (fun reason -> reason <= StopReason.Broken)

    // Beyond its end a curve keeps its last value, which is right for a specimen that has broken.
    let extended =
        computed |> Array.map (fun y -> if Double.IsNaN y && points.Length > 0 then snd (Array.last points) else y)

    let errors = Array.map2 (fun y measured -> (y - measured) / scale) extended target

    // Averaging over bins takes out the noise of the load cell and of the solver's steps.
    let binned (values: float array) = values |> Array.chunkBySize samplesPerBin |> Array.map Array.average
    let share (holds: int -> bool) = Seq.init axis.Length (fun i -> if holds i then 1.0 else 0.0) |> Seq.average
    let coverage = share (fun i -> not (Double.IsNaN computed[i]))

    let low, high =
        let gauge, low, high = Array.unzip3 measured.Band
        along (Array.zip gauge low), along (Array.zip gauge high)

    // Where the tests of a series agree, as they do before cracking, a bin counts up to four times as much.
    let weights =
        let widths = binned (Array.map2 (-) high low)
        let usual = Array.average widths
        widths |> Array.map (fun width -> if usual > 0.0 then usual / max width (usual / 4.0) else 1.0)

    /// What a fit compares of a curve: its weighted bins, and then its peak.
    let features (curve: float array) : float array =
        let means = binned curve |> Array.map (fun y -> y / scale)
        let peak = means |> Array.filter Double.IsFinite |> Array.fold max 0.0
        Array.append (Array.map2 (*) weights means) [| sqrt (peakWeight * float bins) * peak |]

    let response = features (if isComplete then extended else computed)

    /// The experiment's name.
    member _.Name: string = name

    /// The measured curve or envelope.
    member _.Measured: Measured = measured

    /// The computed curve on the measured axes; empty if the run failed.
    member _.Points: (float * float) array = points

    /// Its largest response.
    member _.Peak: float = if points.Length = 0 then nan else points |> Seq.map snd |> Seq.max

    /// The root mean square of the error over the gauge's measured range, as a share of the measured peak.
    member _.RmsError: float = sqrt (errors |> Array.averageBy (fun error -> error * error))

    /// The share of the gauge's measured range that the run reached.
    member _.Coverage: float = coverage

    /// The share of that range over which the curve lies inside the measured envelope.
    member _.InsideEnvelope: float = share (fun i -> extended[i] >= low[i] && extended[i] <= high[i])

    /// Why the run ended, in a sentence.
    member _.Message: string = message

    member internal _.IsComplete: bool = isComplete
    member internal _.Ending: StopReason option = ending
    member internal _.Failed: bool = points.Length < 2

    /// Whether the curve is known over the whole range, since the run got there or its specimen broke.
    member internal _.IsWhole: bool =
        coverage > 0.98 || ending = Some StopReason.Broken || ending = Some StopReason.ForceShare

    /// The features of the computed curve, with NaN in the bins that a stopped run did not reach.
    member internal _.Response: float array = response

    /// The misfit of each feature. A failure is worse than any curve.
    member val internal Residuals: float array =
        let penalised (known: float) (error: float) =
            if points.Length < 2 then 1e3
            elif Double.IsNaN known then error + Double.CopySign(penalty, error)
            else error

        Array.map2 (-) (features extended) (features target) |> Array.map2 penalised response

module internal Trials =
    let private compare (experiment: Experiment<'Parameters>) (result: CaseResult<'Case>) : Comparison =
        let curve = result.Curve.LastStage
        let column (name: string) = Readings.upright (curve.Column name)
        let points = Array.zip (column experiment.Gauge) (column experiment.Response)

        Comparison(
            experiment.Name,
            experiment.Measured,
            experiment.PeakWeight,
            points,
            result.Summary |> Option.map _.Reason,
            result.Message
        )

    /// Solves every experiment for every set of parameters, in parallel and through the study cache.
    let run (experiments: Experiment<'Parameters> list) (sets: 'Parameters list) : Comparison list list =
        List.allPairs sets [ 0 .. experiments.Length - 1 ]
        |> Study.trials (fun (parameters, index) -> experiments[index].Trial parameters)
        |> List.map (fun result -> compare experiments[snd result.Case] result)
        |> List.chunkBySize experiments.Length
