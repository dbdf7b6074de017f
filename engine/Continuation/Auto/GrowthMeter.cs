namespace Ual.Engine.Continuation;

/// <summary>How a converged growth step stands to its <see cref="StepLimits"/>.</summary>
/// <param name="Curve">Its chord and tangents on the curve.</param>
/// <param name="Growth">The norm of its growth.</param>
/// <param name="LoadSense">Whether the load factor rises (+1) or falls (−1) as the growth goes on.</param>
/// <param name="Excess">Its largest error as a multiple of the limit, which sets the next step's size.</param>
/// <param name="Worst">The same with the limits of peaks and turning points, which only reject a step.</param>
internal readonly record struct GrowthErrors(StepError Curve, double Growth, int LoadSense, double Excess, double Worst);

/// <summary>Measures the errors of the trial, a converged growth step.</summary>
internal sealed class GrowthMeter(Trial trial, Predictor predictor, CurveFrame frame, StepLimits limits, EnergyAudit audit)
{
    // The peak is where the force is within this share of its highest, and rises at under this slope on the scaled curve.
    private const double PeakBand = 0.03, LevelSlope = 0.2;

    // A step that dissipates under this share of the stored energy is as straight as an elastic one.
    private const double Faint = 1e-4;

    private readonly double[] none = new double[trial.Equations.Size], toPrediction = new double[trial.Equations.Size];

    /// <summary>A step that released points has moved along the secant, which the tangents know nothing of; its energy judges it.</summary>
    public GrowthErrors Measure(bool hasReleased)
    {
        var (growth, energy) = (trial.Equations.Growth(), trial.Energy);
        double slope = trial.Equations.GrowthAlong(none, trial.Response, 1).At(0).Slope, reach = slope == 0 ? 0 : growth.Norm / slope;
        var curve = new StepError(frame.Chord, predictor.Length * predictor.Heading / frame.Scale, reach * frame.Heading(trial.Response, 1) / frame.Scale);

        double work = Math.Max(Math.Abs(audit.Work), frame.ExpectedWork);
        double excess = Math.Max(limits.EnergyExcess(energy, work), limits.LengthExcess(growth.Largest, curve.Chord.Length, audit)), worst = excess;

        // A phase field's faint growth is within the iterations' tolerance, and so is the length of its tangents.
        bool isFaint = trial.Equations.HasPhaseField && energy.AtPoints < Faint * energy.Stored;
        if (!hasReleased && !isFaint)
        {
            excess = Math.Max(Math.Max(excess, limits.CurveExcess(curve)), IsAtPeak(curve) ? limits.MisplacementExcess(TurnFromPrediction(), energy) : 0);
            worst = Math.Max(excess, limits.ExtremumExcess(Overshoot(curve)));
        }

        return new(curve, growth.Norm, slope < 0 ? -1 : 1, excess, worst);
    }

    /// <summary>Where the force levels off at its highest, cracks compete, and the curve does not yet show which is ahead.</summary>
    private bool IsAtPeak(in StepError curve) =>
        trial.Leg.Sense * frame.Start.Force > 1 - PeakBand && trial.Leg.Sense * curve.Chord.Force < LevelSlope * Math.Abs(curve.Chord.Displacement);

    private double TurnFromPrediction()
    {
        trial.Vectors.Combine(predictor.Prediction, -1, trial.Unknowns, toPrediction);
        return trial.Equations.GrowthAlong(none, toPrediction, Predictor.Near).Turn();
    }

    /// <summary>How far a step passes over the highest peak so far, or over a turning point that is more than a ripple.</summary>
    private double Overshoot(in StepError curve)
    {
        int sense = trial.Leg.Sense;
        double overPeak = curve.Overshoot(new(0, sense));
        bool highest = (sense * frame.Start.Force) + Math.Max(0, sense * curve.Chord.Force) + (2 * overPeak) >= 1;
        double overTurn = frame.SinceTurn > limits.Noticeable ? Math.Max(curve.Overshoot(new(1, 0)), curve.Overshoot(new(-1, 0))) : 0;
        return Math.Max(highest ? overPeak : 0, overTurn);
    }
}
