namespace Ual.Engine.Continuation;

/// <summary>Measures the trial at the end of an attempt.</summary>
internal sealed class StepMeter(Workshop shop, Predictor predictor)
{
    // The peak is where the force is within this share of its highest, and rises at under this slope on the scaled
    // curve.
    private const double PeakBand = 0.03,
        LevelSlope = 0.2;

    // A step that dissipates under this share of the stored energy is as straight as an elastic one.
    private const double Faint = 1e-4;

    private readonly Trial trial = shop.Trial;
    private readonly CurveFrame frame = shop.Frame;
    private readonly StepLimits limits = shop.Policy.Limits;
    private readonly double[] toPrediction = new double[shop.Trial.Equations.Size];

    public ElasticReport OfElastic(ElasticStep step, bool converged)
    {
        double reach = trial.LoadFactor - trial.Start.LoadFactor,
            excess = 0;
        converged &= !trial.LoadReverses;

        // A part that a force takes across a gap does not bear until it is there, however short the step.
        double leg = Math.Abs(trial.Leg.To - trial.Leg.From),
            moved = Math.Abs(frame.ChordOver(new(1, 1)).Displacement);
        bool fellShut =
            trial.Start.LoadFactor == trial.Leg.From
            && Math.Abs(reach) <= limits.Accuracy * leg
            && Math.Abs(reach * step.Heading.Displacement) > 2 * moved;
        if (converged && !fellShut && reach != 0 && !shop.Policy.SecantIsLinear && !trial.Energy.IsStressFree)
        {
            var scale = frame.ScaleWithTrial;
            var arriving = frame.Heading(step.Arriving, 1);
            excess = limits.CurveExcess(
                new(frame.ChordOver(scale), reach * step.Heading / scale, reach * arriving / scale)
            );
        }

        return new(converged, Math.Abs(reach), leg, excess, step.EndsAtOnset, step.IsRegular);
    }

    /// <summary>
    /// Damage that has been left to run either comes to rest, or shows whether the held forces are too much.
    /// </summary>
    public StepReport OfSettling(StepOutcome outcome, Prediction prediction) =>
        outcome.Converged
            ? new JumpReport(trial.StepLength() > 0)
            : new FailureReport(outcome, prediction, outcome.IsOverstressed && trial.Leg.Held.HasForces);

    public StepReport Of(StepOutcome outcome, Prediction prediction, bool isLastRung)
    {
        if (outcome.Kind == StepKind.Snap)
        {
            return OfSnap(outcome, prediction);
        }

        bool collapses =
            outcome.Kind == StepKind.Jump && trial.Leg.Held.HasForces && Collapses(outcome, prediction, isLastRung);
        if (collapses || !outcome.Converged || trial.LoadReverses)
        {
            return new FailureReport(outcome, prediction, collapses);
        }

        return outcome.Kind == StepKind.Jump ? new JumpReport(trial.StepLength() > 0) : OfGrowth(outcome, prediction);
    }

    /// <summary>
    /// A jump lands with the scaled loads gone, or after the held ones have done more work than all before; or it does
    /// not land, with the load falling and the specimen overstressed whatever the load. At last either sign is enough.
    /// </summary>
    private bool Collapses(StepOutcome jump, Prediction prediction, bool isLastRung)
    {
        if (jump.Converged)
        {
            return trial.LoadIsGone || trial.Energy.Work > Math.Abs(shop.Audit.Work);
        }

        return isLastRung ? prediction.Falls || jump.IsOverstressed : prediction.Falls && jump.IsOverstressed;
    }

    /// <summary>
    /// A snap shows in the force or in the energy. Unless snaps are usual, its force is held to the accuracy.
    /// </summary>
    private SnapReport OfSnap(StepOutcome outcome, Prediction prediction)
    {
        if (!outcome.Converged)
        {
            return new(outcome, prediction, 0, double.PositiveInfinity);
        }

        double longestDrop = shop.Policy.SnapsFreely ? limits.Noticeable : StepLimits.RejectAbove * limits.Accuracy;
        bool shows = frame.Drop > longestDrop || limits.SnapExcess(trial.Energy, shop.Audit.Work) > 1;
        double excess = shows ? double.PositiveInfinity : limits.CurveExcess(Curve(prediction).Error);
        return new(outcome, prediction, trial.Surfaces.Growth.Norm, excess);
    }

    private GrowthReport OfGrowth(StepOutcome outcome, Prediction prediction)
    {
        var (growth, energy) = (trial.Surfaces.Growth, trial.Energy);
        var (curve, loadSense) = Curve(prediction);
        double work = Math.Max(Math.Abs(shop.Audit.Work), frame.ExpectedWork);
        double ofLength = limits.LengthExcess(growth.Largest, energy.Turn, curve.Chord.Length, shop.Audit);
        double excess = Math.Max(limits.EnergyExcess(energy, work), ofLength),
            worst = excess;

        // A step that released points has moved along the secant, which the tangents know nothing of. Faint growth is
        // within the iterations' tolerance, and so is the length of its tangents. The energy alone judges both.
        if (!trial.HasRevised && !(shop.Policy.GrowsFaintly && energy.AtPoints < Faint * energy.Stored))
        {
            double misplaced = IsAtPeak(curve) ? limits.MisplacementExcess(TurnFrom(prediction), energy) : 0;
            excess = Math.Max(Math.Max(excess, limits.CurveExcess(curve)), misplaced);
            worst = Math.Max(excess, limits.ExtremumExcess(Overshoot(curve)));
        }

        // Flow can go on as a stable specimen is unloaded, but only an unstable one snaps back.
        int sense = trial.Leg.Sense;
        bool unloads = shop.Policy.SnapsFreely && loadSense * sense < 0 && trial.Solver.NegativePivots == 0;
        return new(outcome, prediction, curve, growth.Norm, excess, worst)
        {
            LoadSense = loadSense,
            Energy = energy,
            Unloads = unloads,
            TurnsBack = !unloads && Math.Min(frame.Advance, sense * curve.Arriving.Displacement) <= 0,
        };
    }

    private (StepError Error, int LoadSense) Curve(Prediction prediction)
    {
        double slope = trial.Surfaces.SlopeAlong(trial.Response);
        double reach = slope == 0 ? 0 : trial.Surfaces.Growth.Norm / slope;
        var leaving = prediction.Length * predictor.Heading / frame.Scale;
        return (new(frame.Chord, leaving, reach * frame.Heading(trial.Response, 1) / frame.Scale), slope < 0 ? -1 : 1);
    }

    /// <summary>
    /// Where the force levels off at its highest, cracks compete, and the curve does not yet show which is ahead.
    /// </summary>
    private bool IsAtPeak(in StepError curve) =>
        trial.Leg.Sense * frame.Start.Force > 1 - PeakBand
        && trial.Leg.Sense * curve.Chord.Force < LevelSlope * Math.Abs(curve.Chord.Displacement);

    private double TurnFrom(Prediction prediction)
    {
        trial.Vectors.Combine(prediction.Unknowns, -1, trial.Unknowns, toPrediction);
        return trial.Surfaces.Along(toPrediction, Predictor.Near).Turn();
    }

    /// <summary>
    /// How far a step passes over the highest peak so far, or over a turning point that is more than a ripple.
    /// </summary>
    private double Overshoot(in StepError curve)
    {
        int sense = trial.Leg.Sense;
        double overPeak = curve.Overshoot(new(0, sense));
        bool highest = (sense * frame.Start.Force) + Math.Max(0, sense * curve.Chord.Force) + (2 * overPeak) >= 1;
        double overTurn =
            frame.SinceTurn > limits.Noticeable ? Math.Max(curve.Overshoot(new(1, 0)), curve.Overshoot(new(-1, 0))) : 0;
        return Math.Max(highest ? overPeak : 0, overTurn);
    }
}
