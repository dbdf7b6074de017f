using Ual.Engine.Assembly;
using Ual.Engine.Materials;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// The default solver's step control. It crosses elastic stretches in one step, and elsewhere sets the growth of the
/// loading surfaces so that each step stays within its <see cref="StepLimits"/>.
/// </summary>
internal sealed class AutoStepper : IStepper
{
    // A step that does not converge is tried at this share of its size, twice, before the solver jumps.
    private const double ShrinkingOnFailure = 0.4;
    private const int FailuresBeforeJump = 3, MostFailures = 8;

    // A step that stays unstable is shortened so many times. Then the path goes on, and each step tries to leave again.
    private const int MostUnstableRetries = 3;

    // So many steps of the smallest size in a row are getting nowhere.
    private const int MostTinySteps = 500;

    // A predictor that changes the load by under the first share cannot load drivers under the second share of their thresholds.
    private const double ShortPrediction = 0.15, NearToShortPrediction = 0.8;

    // Under this share of its leg, an elastic step has met a corner that no shorter one resolves.
    private const double ShortestElasticShare = 1e-6;

    // The growth at which the tangent at an onset is taken: above rounding, and below any difference of strength that is meant.
    private const double OnsetGrowth = 1e-7;

    // The peak is where the force is within this share of its highest, and rises at under this slope on the scaled curve.
    private const double PeakBand = 0.03, LevelSlope = 0.2;

    // A curve without extent is taken to be this share of its leg, which only sets the first step's scale.
    private const double SeedShare = 0.01;

    private readonly Corrector corrector;
    private readonly Trial trial;
    private readonly EnergyAudit audit;
    private readonly StepLimits limits;
    private readonly Iteration newton;
    private readonly ElasticStep elastic;
    private readonly GrowthStep growth;
    private readonly BranchSwitch? branches;
    private readonly Predictor predictor;
    private readonly CurveFrame frame;
    private readonly Detour detour = new();
    private readonly double[] none, prediction;
    private double size, predicted;

    // The longest change of the load factor in an elastic step, where cracks may open or close in it.
    private double elasticReach;
    private CurveVector elasticHeading;
    private bool isElastic, isAtOnset, wasRejected, wasCapped;
    private int failures, tinySteps, unstableRetries;
    private Branch branch;

    public AutoStepper(Corrector corrector, AutoSolver solver, EnergyAudit audit, bool keepsSymmetry)
    {
        (this.corrector, trial, this.audit, limits) = (corrector, corrector.Trial, audit, new(solver.Accuracy));
        newton = new Iteration(limits.Tolerance, MaxIterations: 25)
        {
            // A hair less than all of the softening keeps the Jacobian regular on a perfectly flat plateau.
            Softening = 1 - 1e-8,
            KeepFactorsBelow = 0.4,
            Patience = 1,
            DivergesAbove = 2,
            ShareOfLargestNorm = 1e-2,
            NeedsTangent = true,
        };
        (elastic, growth) = (new ElasticStep(corrector), new GrowthStep(corrector, newton));
        prediction = new double[trial.Equations.Size];
        branches = keepsSymmetry ? null : new BranchSwitch(corrector, growth, newton);
        (predictor, frame, none) = (new Predictor(trial), new CurveFrame(trial), new double[trial.Equations.Size]);
    }

    public Iteration Method => isElastic || IsJumping ? newton with { LoadingMargin = PointInput.Frozen } : newton;

    /// <summary>How many failures in a row lead to a jump. Tests lower it, since hardly any problem needs one.</summary>
    public int JumpAfter { get; set; } = FailuresBeforeJump;

    private bool IsJumping => failures >= JumpAfter;

    public void Begin(bool startsCurve)
    {
        (isElastic, size, elasticReach) = (true, limits.FirstSize, double.PositiveInfinity);
        if (startsCurve)
        {
            frame.Reset();
        }
    }

    public string? Attempt()
    {
        if (isElastic)
        {
            return elastic.Linearise(Method) && elastic.Take(ElasticTarget(), Method) ? "elastic" : null;
        }

        Predict();
        if (IsJumping)
        {
            return growth.Jump();
        }

        trial.Unknowns.CopyTo(prediction, 0);
        string? name = growth.Correct(failures);
        branch = name is null ? Branch.Stable : branches?.Settle(prediction) ?? Branch.Stable;
        return name;
    }

    public Decision Judge(bool converged, int iterations)
    {
        if (!isElastic && IsJumping && trial.Leg.Held.HasForces && Collapses(converged))
        {
            return failures == JumpAfter ? Fail() : Decision.Stop(StopReason.Overloaded);
        }

        if (!converged || trial.LoadReverses)
        {
            return Fail();
        }

        return isElastic ? JudgeElastic() : IsJumping ? JudgeJump() : JudgeGrowth();
    }

    public void Keep(SnapshotStream snapshot)
    {
        predictor.Keep(snapshot);
        frame.Keep(snapshot);
        detour.Keep(snapshot);
        (size, isElastic, wasRejected) = (snapshot.Keep(size), snapshot.Keep(isElastic), snapshot.Keep(wasRejected));
        (isAtOnset, unstableRetries) = (snapshot.Keep(isAtOnset), snapshot.Keep(unstableRetries));
        (failures, tinySteps, elasticReach) = (snapshot.Keep(failures), snapshot.Keep(tinySteps), snapshot.Keep(elasticReach));
    }

    /// <summary>Cracks close abruptly where the load passes through zero, so a step that may close them ends there.</summary>
    private double ElasticTarget()
    {
        var (leg, from) = (trial.Leg, trial.Start.LoadFactor);
        elasticHeading = frame.Heading(elastic.Leaving, 1);
        double target = elasticReach < leg.Sense * (leg.To - from) ? from + (leg.Sense * elasticReach) : leg.To;
        return !trial.Equations.UnloadsLinearly && from * target < 0 ? 0 : target;
    }

    /// <summary>
    /// Only the weakest points load at first, and the load may fall before any other joins them. A predictor along the
    /// secant would leap over that, so the first one follows the tangent with those points loading.
    /// </summary>
    private void FindTangentAtOnset()
    {
        trial.ReturnToStart();
        double reach = trial.Equations.GrowthAlong(none, predictor.Tangent, NearToShortPrediction).FirstToReach(OnsetGrowth, 1);
        if (reach < ShortPrediction * Math.Abs(trial.LoadFactor))
        {
            predictor.Advance(reach);
            newton.Evaluate(trial);
            if (corrector.Linearise(newton.Softening) && trial.Equations.GrowthAlong(none, trial.Response, 1).At(0).Slope is var slope and not (0 or double.NaN))
            {
                predictor.Aim(trial.Response, Math.Sign(slope), frame);
            }
        }

        isAtOnset = false;
    }

    private void Predict()
    {
        if (isAtOnset && !IsJumping)
        {
            FindTangentAtOnset();
        }

        trial.ReturnToStart();
        double longest = limits.LongestPrediction / (predictor.Heading / frame.Scale).Length;
        double Reach(double nearness) => trial.Equations.GrowthAlong(none, predictor.Tangent, nearness).Root(size, 1);

        // Drivers far below their thresholds matter only to a long step, or may be why the last attempt failed.
        predicted = Reach(NearToShortPrediction);
        if (failures > 0 || !(predicted < ShortPrediction * Math.Abs(trial.LoadFactor)))
        {
            predicted = Reach(0);
        }

        wasCapped = !(predicted < longest);
        predicted = wasCapped ? longest : predicted;
        predictor.Advance(predicted);
    }

    /// <summary>
    /// Whether a jump finds no state near by that carries the held forces: it lands with the scaled loads gone, or after
    /// the held ones have done more work than all before, or it does not land while the load was falling already.
    /// </summary>
    private bool Collapses(bool converged) => converged
        ? (trial.LoadFalls && trial.LoadFactor * trial.Start.LoadFactor <= 0) || trial.Energy.Work > Math.Abs(audit.Work)
        : predictor.LoadSense * trial.Leg.Sense < 0;

    private Decision Fail()
    {
        if (isElastic && ShortenElastic(ShrinkingOnFailure))
        {
            return Decision.Retry;
        }

        if (++failures > MostFailures || (isElastic && !elastic.IsRegular))
        {
            return Decision.Stop(StopReason.NoConvergence);
        }

        // An elastic step that finds no onset leaves it to the growth constraint.
        if (isElastic)
        {
            trial.MoveToStart();
            Method.Evaluate(trial);
            LeaveSecant(elastic.Leaving);
            isElastic = false;
            return Decision.Retry;
        }

        // A predictor that loads no point calls for an elastic step. A jump must be long enough to get clear.
        isElastic = !(growth.Size > 0);
        size = isElastic ? size : failures == JumpAfter ? limits.FirstSize : ShrinkingOnFailure * Math.Min(size, growth.Size);
        return Decision.Retry;
    }

    /// <summary>False if the step is linear, or too short already.</summary>
    private bool ShortenElastic(double factor)
    {
        double whole = Math.Abs(trial.Leg.To - trial.Leg.From), taken = Math.Abs(trial.LoadFactor - trial.Start.LoadFactor);
        elasticReach = factor * Math.Min(Math.Min(elasticReach, whole), taken > 0 ? taken : whole);
        return !trial.Equations.UnloadsLinearly && elasticReach > ShortestElasticShare * whole;
    }

    private Decision JudgeElastic()
    {
        double reach = trial.LoadFactor - trial.Start.LoadFactor;
        if (reach != 0 && !trial.Equations.UnloadsLinearly)
        {
            var scale = frame.ScaleWithTrial;
            var error = new StepError(frame.ChordOver(scale), reach * elasticHeading / scale, reach * frame.Heading(elastic.Arriving, 1) / scale);
            double excess = limits.CurveExcess(error);
            if (excess > 1 && ShortenElastic(StepLimits.Shrinking(excess)))
            {
                return Decision.Retry;
            }

            elasticReach = Math.Max(elasticReach, Math.Abs(reach)) * StepLimits.Growing(excess, wasRejected: false);
        }

        LeaveSecant(elastic.Arriving);
        (isElastic, isAtOnset, failures) = (!elastic.EndsAtOnset, elastic.EndsAtOnset, reach != 0 ? 0 : failures);
        return reach != 0 ? Decision.Accept : Decision.Retry;
    }

    private Decision JudgeJump()
    {
        LeaveSecant(trial.Response);
        failures = 0;
        return Decision.Accept;
    }

    /// <summary>After an elastic step or a jump, the path goes on along the secant until it finds its direction.</summary>
    private void LeaveSecant(double[] response)
    {
        detour.End();
        predictor.Aim(response, trial.Leg.Sense, frame);
        frame.Extend(turned: false);
        frame.Seed(SeedShare * Math.Min(1, Math.Abs(trial.Leg.To - trial.Leg.From)) * predictor.Heading);
    }

    private Decision JudgeGrowth()
    {
        var (grown, energy) = (trial.Equations.Growth(), trial.Energy);
        double slope = trial.Equations.GrowthAlong(none, trial.Response, 1).At(0).Slope, reach = slope == 0 ? 0 : grown.Norm / slope;
        var error = new StepError(frame.Chord, predicted * predictor.Heading / frame.Scale, reach * frame.Heading(trial.Response, 1) / frame.Scale);
        double excess = Math.Max(
            Math.Max(limits.CurveExcess(error), limits.EnergyExcess(energy, audit.Work)), limits.LengthExcess(grown.Largest, error.Chord.Length));
        excess = Math.Max(excess, IsAtPeak(error) ? limits.MisplacementExcess(TurnFromPrediction(), energy) : 0);
        double worst = Math.Max(excess, limits.ExtremumExcess(Overshoot(error)));

        // A release moves the state along the secant, which the tangents know nothing of. Its energy shows if it came too soon.
        if (growth.HasReleased)
        {
            excess = worst = Math.Max(limits.EnergyExcess(energy, audit.Work), limits.LengthExcess(grown.Largest, error.Chord.Length));
        }

        if (branch == Branch.Unstable && unstableRetries++ < MostUnstableRetries && size > ShrinkingOnFailure * ShrinkingOnFailure * limits.FirstSize)
        {
            (size, wasRejected) = (ShrinkingOnFailure * Math.Min(size, growth.Size), true);
            return Decision.Retry;
        }

        bool reject = worst > StepLimits.RejectAbove || energy.Dissipation < 0;
        if (reject && size > limits.SmallestSize)
        {
            (size, wasRejected) = (Math.Min(size, growth.Size) * StepLimits.Shrinking(worst), true);
            return Decision.Retry;
        }

        // However short the step, it lands far off: that is a jump, and is to be made and marked as one.
        if (reject && error.Chord.Length > limits.Noticeable)
        {
            failures = Math.Max(failures, JumpAfter - 1);
            return Fail();
        }

        tinySteps = size <= limits.SmallestSize ? tinySteps + 1 : 0;
        double factor = StepLimits.Growing(excess, wasRejected);
        size = Math.Max(Math.Max(factor * grown.Norm, wasCapped && factor >= 1 ? size : 0), limits.SmallestSize);
        (wasRejected, failures, isElastic) = (false, 0, energy.AtPoints <= 0);
        unstableRetries = branch == Branch.Unstable ? unstableRetries : 0;
        predictor.Aim(trial.Response, slope < 0 ? -1 : 1, frame);
        frame.Extend(turned: error.Leaving.Displacement * error.Arriving.Displacement < 0);
        return tinySteps > MostTinySteps ? Decision.Stop(StopReason.Stalled) : Decision.Accept with { Branch = branch, IsDetour = detour.GoesOn(trial) };
    }

    /// <summary>Where the force levels off at its highest, cracks compete, and the curve does not yet show which is ahead.</summary>
    private bool IsAtPeak(in StepError error) =>
        trial.Leg.Sense * frame.Start.Force > 1 - PeakBand && trial.Leg.Sense * error.Chord.Force < LevelSlope * Math.Abs(error.Chord.Displacement);

    private double TurnFromPrediction()
    {
        double[] back = [.. prediction];
        VectorMath.AddScaled(back, -1, trial.Unknowns);
        return trial.Equations.GrowthAlong(none, back, NearToShortPrediction).Turn();
    }

    /// <summary>How far a step passes over the highest peak so far, or over a turning point that is more than a ripple.</summary>
    private double Overshoot(in StepError error)
    {
        int sense = trial.Leg.Sense;
        double overPeak = error.Overshoot(new(0, sense));
        bool highest = (sense * frame.Start.Force) + Math.Max(0, sense * error.Chord.Force) + (2 * overPeak) >= 1;
        double overTurn = frame.SinceTurn > limits.Noticeable ? Math.Max(error.Overshoot(new(1, 0)), error.Overshoot(new(-1, 0))) : 0;
        return Math.Max(highest ? overPeak : 0, overTurn);
    }
}
