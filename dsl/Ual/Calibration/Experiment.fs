namespace Ual


/// A test in the lab beside its model, which depends on the parameters.
[<Sealed>]
type Experiment<'Parameters>
    internal
    (name: string, model: 'Parameters -> Problem, gauge: string, response: string, measured: Measured, peakWeight: float)
    =
    /// What reports call it.
    member _.Name: string = name

    /// The measured curve or envelope.
    member _.Measured: Measured = measured

    member internal _.PeakWeight: float = peakWeight
    member internal _.Gauge: string = gauge
    member internal _.Response: string = response

    /// The model, stopped where the measurement ends.
    member internal _.Trial(parameters: 'Parameters) : Problem =
        let problem, reach = model parameters, fst (Array.last measured.Points)

        let isGauge (condition: Condition) =
            match condition.Effect with
            | Effect.Monitor(name, _) -> name = gauge
            | _ -> false

        if gauge = "displacement" && not problem.Stop.Displacement.HasValue then
            stopAt (displacement = reach) problem
        elif List.exists isGauge problem.Conditions then
            stopAt (monitor = (gauge, reach)) problem
        else
            problem

/// Experiments by named arguments.
[<AutoOpen; AbstractClass; Sealed>]
type Experiments =
    /// Pairs a measured curve with its model. `gauge` and `response` name the monitors or columns of path.csv
    /// that were measured; by default "displacement" and "force". `peakWeight` is how much the error of the peak
    /// counts in a fit beside that of the whole curve, by default 0.2.
    static member experiment
        (
            name: string,
            model: 'Parameters -> Problem,
            measured: Measured,
            ?gauge: string,
            ?response: string,
            ?peakWeight: float
        ) : Experiment<'Parameters> =
        let weight = defaultArg peakWeight 0.2

        if not (weight >= 0.0 && weight < infinity) then
            Mistake.refuse $"The peak's weight must be zero or positive, but is {Mistake.number weight}."

        // A model's gauge starts from zero, so next to nothing of the two curves would overlap.
        let start, finish = fst measured.Points[0], fst (Array.last measured.Points)

        if measured.Offset.IsSome && (start < 0.0 || start > finish / 2.0) then
            Mistake.refuse $"In the experiment '{name}', {measured.Offset.Value}"

        Experiment(name, model, defaultArg gauge "displacement", defaultArg response "force", measured, weight)
