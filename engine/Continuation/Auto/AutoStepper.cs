using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>
/// The default solver's step control. It crosses elastic stretches in one step, and elsewhere sets the growth of the
/// history so that four measures of a step's error, none with units, stay within the accuracy.
/// </summary>
internal sealed class AutoStepper : IStepper
{
    // Limits at this accuracy. Errors go with the square of a step, so limits on lengths scale with its square root.
    private const double NominalAccuracy = 0.002;
    private const double FirstSize = 0.1, SmallestSize = 1e-4, LongestChord = 0.25;

    // One point may lose this share of its strength in a step, and a step may misplace this share of its energy per unit accuracy.
    private const double LargestGrowth = 0.5, EnergyPerAccuracy = 8;

    // Peaks and turning points are located this much more closely than the rest of the curve.
    private const double ExtremumShare = 0.1;

    private const double RejectAbove = 2;
    private const int FailuresBeforeJump = 3, MostFailures = 8, MostTinySteps = 500;

    private readonly Trial trial;
    private readonly EnergyAudit audit;
    private readonly double accuracy, fineness;
    private readonly Iteration newton;
    private readonly ElasticStep elastic;
    private readonly HistoryStep history;
    private readonly Predictor predictor;
    private readonly CurveFrame frame;
    private readonly double[] none;
    private double size, predicted;
    private bool isElastic, wasRejected, wasCapped;
    private int failures, tinySteps;

    public AutoStepper(Corrector corrector, AutoSolver solver, EnergyAudit audit)
    {
        (trial, this.audit, accuracy) = (corrector.Trial, audit, solver.Accuracy);
        fineness = Math.Sqrt(accuracy / NominalAccuracy);
        newton = new Iteration(Math.Clamp(1e-6 * accuracy / NominalAccuracy, 1e-9, 1e-6), 25)
        {
            // A hair less than all of the softening keeps the Jacobian regular on a perfectly flat plateau.
            Softening = 1 - 1e-8,
            KeepFactorsBelow = 0.4,
            Patience = 1,
            DivergesAbove = 2,
            ShareOfLargestNorm = 1e-2,
            NeedsTangent = true,
        };
        (elastic, history) = (new ElasticStep(corrector), new HistoryStep(corrector, newton));
        (predictor, frame, none) = (new Predictor(trial), new CurveFrame(trial), new double[trial.System.Size]);
    }

    public Iteration Method => isElastic || IsJumping ? newton with { LoadingMargin = double.NegativeInfinity } : newton;

    /// <summary>How many failures in a row lead to a jump. Tests lower it, since hardly any problem needs one.</summary>
    public int JumpAfter { get; init; } = FailuresBeforeJump;

    private bool IsJumping => failures >= JumpAfter;

    public void Begin(bool startsCurve)
    {
        (isElastic, size) = (true, FirstSize * fineness);
        if (startsCurve)
        {
            frame.Reset();
        }
    }

    public string? Attempt()
    {
        if (isElastic)
        {
            return elastic.Take(Method) ? "elastic" : null;
        }

        Predict();
        return IsJumping ? history.Jump() : history.Correct(failures);
    }

    public Verdict Judge(bool converged, int iterations)
    {
        if (!converged || trial.LoadReverses)
        {
            return Fail();
        }

        return isElastic || IsJumping ? LeaveSecant() : JudgeGrowth();
    }

    public void Write(BinaryWriter writer)
    {
        predictor.Write(writer);
        frame.Write(writer);
        writer.WriteDoubles(size, isElastic ? 1 : 0, wasRejected ? 1 : 0, failures, tinySteps);
    }

    public void Read(BinaryReader reader)
    {
        predictor.Read(reader);
        frame.Read(reader);
        double[] values = reader.ReadDoubles();
        (size, isElastic, wasRejected, failures, tinySteps) = (values[0], values[1] != 0, values[2] != 0, (int)values[3], (int)values[4]);
    }

    private void Predict()
    {
        trial.ReturnToStart();
        double longest = 0.8 * LongestChord * fineness / (predictor.Heading / frame.Scale).Length;
        double Reach(double nearness) => trial.System.Growth(none, predictor.Tangent, nearness).Root(size, 1);

        // Points far below their history matter only to a long step, or may be why the last attempt failed.
        predicted = Reach(0.8);
        if (failures > 0 || !(predicted < 0.15 * Math.Abs(trial.LoadFactor)))
        {
            predicted = Reach(0);
        }

        wasCapped = !(predicted < longest);
        predicted = wasCapped ? longest : predicted;
        predictor.Advance(predicted);
    }

    private Verdict Fail()
    {
        if (isElastic || ++failures > MostFailures)
        {
            return Verdict.Stop(StopReason.NoConvergence);
        }

        // A predictor that loads no point calls for an elastic step. A jump must be long enough to get clear.
        isElastic = !(history.Size > 0);
        size = isElastic ? size : failures == JumpAfter ? FirstSize * fineness : 0.4 * Math.Min(size, history.Size);
        return Verdict.Retry;
    }

    /// <summary>After an elastic step or a jump, the path goes on along the secant until it finds its direction.</summary>
    private Verdict LeaveSecant()
    {
        bool moved = !isElastic || trial.LoadFactor != trial.Start.LoadFactor;
        predictor.Aim(isElastic ? elastic.Response : trial.B, trial.Stage.Sense, frame);
        (isElastic, failures) = (false, moved ? 0 : failures);
        frame.Extend(turned: false);
        frame.Seed(0.01 * Math.Min(1, Math.Abs(trial.Stage.To - trial.Stage.From)) * predictor.Heading);
        return moved ? Verdict.Accept : Verdict.Retry;
    }

    private Verdict JudgeGrowth()
    {
        var change = trial.System.Change();
        var energy = trial.Energy;
        double slope = trial.System.Growth(none, trial.B, 1).At(0).Slope, reach = slope == 0 ? 0 : change.Norm / slope;
        var error = new StepError(frame.Chord, predicted * predictor.Heading / frame.Scale, reach * frame.Heading(trial.B, 1) / frame.Scale);
        double excess = Excess(error, change, energy), worst = Math.Max(excess, ExtremumExcess(error)), smallest = SmallestSize * fineness;
        bool reject = worst > RejectAbove || energy.Dissipation < 0;
        if (reject && size > smallest)
        {
            size = Math.Min(size, history.Size) * Math.Clamp(0.7 / Math.Sqrt(worst), 0.15, 0.6);
            wasRejected = true;
            return Verdict.Retry;
        }

        // However short the step, it lands far off: that is a jump, and is to be made and marked as one.
        if (reject && error.Chord.Length > 10 * accuracy)
        {
            failures = Math.Max(failures, JumpAfter - 1);
            return Fail();
        }

        tinySteps = size <= smallest ? tinySteps + 1 : 0;
        double growth = Math.Clamp(0.9 / Math.Sqrt(excess), 0.5, wasRejected ? 1 : excess < 0.05 ? 3 : 2);
        size = Math.Max(Math.Max(growth * change.Norm, wasCapped && growth >= 1 ? size : 0), smallest);
        (wasRejected, failures, isElastic) = (false, 0, change.Damage <= 0);
        predictor.Aim(trial.B, slope < 0 ? -1 : 1, frame);
        frame.Extend(turned: error.Leaving.Displacement * error.Arriving.Displacement < 0);
        return tinySteps > MostTinySteps ? Verdict.Stop(StopReason.Stalled) : Verdict.Accept;
    }

    /// <summary>The largest error as a multiple of its limit: of the curve, the energy, one point's growth, and the chord's length.</summary>
    private double Excess(in StepError error, in HistoryChange change, in StepEnergy energy)
    {
        double allowed = EnergyPerAccuracy * accuracy * (energy.AtPoints + (0.002 * Math.Abs(audit.Work)));
        double imbalance = allowed > 0 ? Math.Abs(energy.AtPoints - energy.Dissipation) / allowed : 0;
        double length = Math.Max(change.Largest / LargestGrowth, error.Chord.Length / LongestChord) / fineness;
        return Math.Max(Math.Max(error.Distance / accuracy, imbalance), length * length);
    }

    /// <summary>The same for a step over the highest peak so far, or over a turning point that is more than a ripple.</summary>
    private double ExtremumExcess(in StepError error)
    {
        int sense = trial.Stage.Sense;
        double overPeak = error.Overshoot(new(0, sense));
        bool highest = (sense * frame.Start.Force) + Math.Max(0, sense * error.Chord.Force) + (2 * overPeak) >= 1;
        double overTurn = frame.SinceTurn > 10 * accuracy ? Math.Max(error.Overshoot(new(1, 0)), error.Overshoot(new(-1, 0))) : 0;
        return Math.Max(highest ? overPeak : 0, overTurn) / (ExtremumShare * accuracy);
    }
}
