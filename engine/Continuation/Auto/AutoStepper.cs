using Ual.Engine.Materials;

namespace Ual.Engine.Continuation;

/// <summary>
/// The default solver's step control. It crosses elastic stretches in one step, and elsewhere sets the growth of the
/// loading surfaces so that each step stays within its <see cref="StepLimits"/>.
/// </summary>
internal sealed class AutoStepper : IStepper
{
    // A step that does not converge is tried at this share of its size, several times, before the solver jumps.
    // A phase field has had its smooth retries by then, and a material that flows its snaps.
    private const double ShrinkingOnFailure = 0.4;
    private const int FailuresBeforeJump = 7, FailuresAfterRetries = 3, FailedJumps = 5;

    // A step that stays unstable is shortened so many times. Then the path goes on, and each step tries to leave again.
    private const int MostUnstableRetries = 3;

    // So many steps of the smallest size in a row are getting nowhere.
    private const int MostTinySteps = 500;

    // A step whose errors are under this share of their limits has shown nothing.
    private const double Trifling = 1e-4;

    // A curve without extent is taken to be this share of its leg, which only sets the first step's scale.
    private const double SeedShare = 0.01;

    // Few specimens crack before some node has moved by this share of their phase field's opening.
    private const double ShareOfOpening = 0.2;

    private readonly Trial trial;
    private readonly EnergyAudit audit;
    private readonly StepLimits limits;
    private readonly Iteration newton;
    private readonly CurveFrame frame;
    private readonly ElasticStep elastic;
    private readonly ElasticControl elasticControl;
    private readonly Predictor predictor;
    private readonly GrowthStep growth;
    private readonly Settling settling;
    private readonly SnapStep snaps;
    private readonly GrowthMeter meter;
    private readonly BranchSwitch? branches;
    private readonly SmoothRetries retries;
    private readonly Detour detour = new();
    private double size;
    private bool isElastic, isAtOnset, isSettling, wasRejected, wasFaint;
    private int failures, tinySteps, unstableRetries;
    private Branch branch;

    // Of the step just accepted, unscaled, if it was one of growth.
    private CurveVector? chord;

    public AutoStepper(Corrector corrector, AutoSolver solver, EnergyAudit audit, bool keepsSymmetry)
    {
        (trial, this.audit, limits, frame) = (corrector.Trial, audit, new(solver.Accuracy), new(corrector.Trial));
        newton = new Iteration(limits.Tolerance, MaxIterations: 25)
        {
            // A hair less than all of the softening keeps the Jacobian regular on a perfectly flat plateau.
            Softening = 1 - 1e-8,
            KeepFactorsBelow = trial.Equations.FactorsAreDear ? 0.9 : 0.6,
            Patience = 1,
            DivergesAbove = 2,
            ShareOfLargestNorm = 1e-2,
            NeedsTangent = true,
            Harmless = 0.01,
        };

        // The part of a phase field that grows spreads by one layer of nodes an iteration, while the residual hardly falls,
        // and its last flickers at the rim change nothing that the curve shows.
        if (trial.Equations.HasPhaseField)
        {
            newton = newton with { Tolerance = 10 * limits.Tolerance, MaxIterations = 80, ProgressBelow = 1, Patience = 2 };
        }

        // Flow has so many kinks that updated factors would misplace the tangent of the path.
        newton = trial.Equations.Flows ? newton with { KeepFactorsBelow = 0, Tolerance = 10 * limits.Tolerance } : newton;
        snaps = new(corrector, frame, limits, newton);
        (elastic, predictor, growth, settling) = (new(corrector), new(corrector, frame), new(corrector, newton), new(corrector, newton, audit));
        (elasticControl, meter) = (new(elastic, trial, frame, limits), new(trial, predictor, frame, limits, audit));
        (retries, JumpAfter) = (new(trial.Equations.HasPhaseField), trial.Equations.HasPhaseField || trial.Equations.Flows ? FailuresAfterRetries : FailuresBeforeJump);
        branches = keepsSymmetry ? null : new(corrector, growth, newton);
    }

    public Iteration Method => isElastic || (IsJumping && !IsJumpingBySnap && !snaps.IsTaken) ? newton with { LoadingMargin = PointInput.Frozen } : newton;

    /// <summary>How many failures in a row lead to a jump. Tests lower it, since hardly any problem needs one.</summary>
    public int JumpAfter { get; set; }

    public bool CanTakeAgain => chord is not null;

    private int MostFailures => JumpAfter + FailedJumps;

    private bool IsJumping => failures >= JumpAfter;

    // Cracks that close can defeat the frozen iterations of a usual jump too.
    private bool IsJumpingBySnap => IsJumping && !trial.Equations.HasPhaseField && (trial.Equations.Flows || (!trial.Equations.UnloadsLinearly && failures > JumpAfter + 1));

    private bool IsOnlyShortening => failures == 0 && retries.AreLeft;

    private bool IsFalling => predictor.LoadSense * trial.Leg.Sense < 0;

    public void Begin(bool startsCurve)
    {
        (isElastic, size) = (true, limits.FirstSize);
        elasticControl.Begin();
        if (startsCurve)
        {
            frame.Reset();
        }
    }

    public string? Attempt()
    {
        snaps.IsTaken = false;
        if (isElastic)
        {
            // A step that had to stiffen broken material has left the path.
            return !elasticControl.Attempt(Method) ? null : ReferenceEquals(trial.Equations.Committed, trial.Start.Materials) ? "elastic" : GrowthStep.JumpName;
        }

        if (isAtOnset && !IsJumping)
        {
            predictor.AimPastOnset(newton);
            isAtOnset = false;
        }

        predictor.Predict(size, limits.LongestPrediction(audit), hasFailed: failures > 0, bends: failures == 0 && !isSettling && !snaps.IsUsual);
        wasFaint = IsOnlyShortening && retries.AreFresh && predictor.WasCapped && !IsFalling && predictor.Growth < limits.FaintSize;
        string? name = isSettling ? settling.Jump()
            : failures > 0 && failures == JumpAfter && snaps.IsLastChance ? snaps.TakeShortest()
            : IsJumpingBySnap ? snaps.Jump(Math.Pow(ShrinkingOnFailure, failures - JumpAfter))
            : IsJumping ? growth.Jump(mayStiffen: failures > JumpAfter)
            : snaps.IsUsual ? snaps.CorrectOrTake(growth, branches, predictor.Prediction)
            : wasFaint ? growth.CorrectAtLoad()
            : IsOnlyShortening ? growth.CorrectPlainly()
            : growth.Correct(failures);
        branch = name is null || IsJumping || isSettling || snaps.IsUsual ? Branch.Stable : branches?.Settle(predictor.Prediction) ?? Branch.Stable;
        return name;
    }

    public bool Amend() => !(isElastic || IsJumping || isSettling || wasFaint || snaps.IsTaken) && growth.Amend();

    public double? TakeAgain(Func<double[], double[]> onFinerMesh)
    {
        predictor.Bend.Follow(onFinerMesh);
        newton.Evaluate(trial);
        var (taken, heading) = (chord.GetValueOrDefault() / frame.Scale, predictor.Heading / frame.Scale);
        if ((wasFaint || !(trial.Equations.Growth().Norm > 0) ? growth.CorrectAtLoad() : growth.Correct(failures: 0)) is null || trial.LoadReverses)
        {
            return null;
        }

        predictor.Aim(trial.Response, predictor.LoadSense);
        predictor.AimAlongGrowth();
        return Math.Min(frame.Chord.DistanceFrom(taken), (frame.Chord - taken).DistanceFrom(1 / heading.Length * heading)) / limits.Accuracy;
    }

    public Decision Judge(bool converged, int iterations)
    {
        chord = null;
        if (isSettling)
        {
            isSettling = false;
            return converged ? JudgeJump() : Decision.Stop(settling.HasCollapsed && trial.Leg.Held.HasForces ? StopReason.Overloaded : StopReason.NoConvergence);
        }

        if (snaps.IsTaken)
        {
            return JudgeSnap(converged);
        }

        if (!isElastic && IsJumping && trial.Leg.Held.HasForces && Collapses(converged))
        {
            return failures == JumpAfter ? Fail() : GiveUp(StopReason.Overloaded);
        }

        if (!converged || trial.LoadReverses)
        {
            return Fail();
        }

        return isElastic ? JudgeElastic() : IsJumping ? JudgeJump() : JudgeGrowth();
    }

    // A phase field's jumps have already tried a constant load.
    public bool TriesToSettle()
    {
        if (isElastic || trial.Equations.HasPhaseField)
        {
            return false;
        }

        (isSettling, size) = (true, limits.FirstSize);
        predictor.Limit(double.PositiveInfinity);
        return true;
    }

    public void Keep(SnapshotStream snapshot)
    {
        predictor.Keep(snapshot);
        frame.Keep(snapshot);
        elasticControl.Keep(snapshot);
        detour.Keep(snapshot);
        retries.Keep(snapshot);
        snaps.Keep(snapshot);
        (size, isElastic, wasRejected) = (snapshot.Keep(size), snapshot.Keep(isElastic), snapshot.Keep(wasRejected));
        (isAtOnset, unstableRetries) = (snapshot.Keep(isAtOnset), snapshot.Keep(unstableRetries));
        (failures, tinySteps) = (snapshot.Keep(failures), snapshot.Keep(tinySteps));
        (chord, wasFaint, isSettling) = (snapshot.Keep(chord), snapshot.Keep(wasFaint), snapshot.Keep(isSettling));
    }

    /// <summary>
    /// Whether a jump finds no state near by that carries the held forces: it lands with the scaled loads gone, or after
    /// the held ones have done more work than all before, or it does not land, with the load falling and the specimen
    /// overstressed whatever the load. At the last attempt either of these two signs is enough.
    /// </summary>
    private bool Collapses(bool converged) => converged
        ? (trial.LoadFalls && trial.LoadFactor * trial.Start.LoadFactor <= 0) || trial.Energy.Work > Math.Abs(audit.Work)
        : failures == MostFailures ? IsFalling || growth.IsOverstressed : IsFalling && growth.IsOverstressed;

    /// <summary>A long snap is held to the limits of any step. The shortest is kept unless it shows on the curve.</summary>
    private Decision JudgeSnap(bool converged)
    {
        var errors = converged ? meter.Measure(hasReleased: false) : default;
        bool shows = !converged || snaps.Shows(audit);
        double excess = shows ? double.PositiveInfinity : limits.CurveExcess(errors.Curve);
        if (!snaps.IsShortest && excess > StepLimits.RejectAbove)
        {
            (size, wasRejected) = (StepLimits.Shrinking(excess) * Math.Min(size, predictor.Growth), true);
            predictor.Limit(StepLimits.Shrinking(excess));
            return Decision.Retry;
        }

        if (shows)
        {
            snaps.IsRefused = true;
            return Decision.Retry;
        }

        size = Math.Max(StepLimits.Growing(excess, wasRejected) * Math.Min(size, errors.Growth), limits.FirstSize);
        (wasRejected, failures, tinySteps, isElastic) = (false, 0, 0, !(errors.Growth > 0));
        predictor.Aim(trial.Response, Math.Sign(trial.Leg.Sense * frame.Heading(trial.Response, 1).Displacement) is not 0 and int sense ? sense : trial.Leg.Sense);
        frame.Extend(turned: false);
        detour.End();
        predictor.Bend.Forget();
        retries.Reset();
        return Decision.Accept with { Branch = snaps.HasSwitched ? Branch.Switched : Branch.Stable };
    }

    private Decision Fail()
    {
        if (isElastic && elasticControl.Shorten(ShrinkingOnFailure))
        {
            return Decision.Retry;
        }

        if (!isElastic && !IsJumping && IsOnlyShortening && growth.Size > 0)
        {
            retries.Spend();
            return Shorten(ShrinkingOnFailure);
        }

        failures = retries.AreFutile && !isElastic ? Math.Max(failures, JumpAfter - 1) : failures;
        if (++failures > MostFailures || (isElastic && !elastic.IsRegular))
        {
            return GiveUp(StopReason.NoConvergence);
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

        predictor.Limit(failures < JumpAfter ? Math.Sqrt(ShrinkingOnFailure) : double.PositiveInfinity);

        // A predictor that loads no point calls for an elastic step. A jump must be long enough to get clear.
        isElastic = !(growth.Size > 0);
        size = isElastic ? size : failures == JumpAfter ? limits.FirstSize : ShrinkingOnFailure * Math.Min(size, growth.Size);
        return Decision.Retry;
    }

    private Decision GiveUp(StopReason reason) => TriesToSettle() ? Decision.Retry : Decision.Stop(reason);

    private Decision JudgeElastic()
    {
        if (!elasticControl.Accepts())
        {
            return Decision.Retry;
        }

        bool moved = trial.LoadFactor != trial.Start.LoadFactor;
        LeaveSecant(elastic.Arriving);
        (isElastic, isAtOnset, failures) = (!elastic.EndsAtOnset, elastic.EndsAtOnset, moved ? 0 : failures);
        return moved ? Decision.Accept : Decision.Retry;
    }

    private Decision JudgeJump()
    {
        LeaveSecant(trial.Response);
        if (trial.Equations.HasPhaseField)
        {
            predictor.AimAlongGrowth();
        }

        failures = 0;
        retries.Reset();
        return Decision.Accept;
    }

    /// <summary>After an elastic step or a jump, the path goes on along the secant until it finds its direction.</summary>
    private void LeaveSecant(double[] response)
    {
        detour.End();
        predictor.Bend.Forget();
        snaps.IsRefused = false;
        predictor.Aim(response, trial.Leg.Sense);
        frame.Extend(turned: false);
        frame.Seed(SeedShare * Math.Min(1, Math.Abs(trial.Leg.To - trial.Leg.From)) * predictor.Heading);

        // The onset of a phase field can come at next to no load, and then says nothing of the curve's extent.
        if (trial.Equations.HasPhaseField)
        {
            double largest = response.Where((_, i) => i < trial.Equations.FirstAmplitude && !trial.Equations.IsField[i]).Max(Math.Abs);
            frame.Expect(Math.Min(ShareOfOpening * trial.Equations.FieldLength / largest, Math.Abs(trial.Leg.To - trial.Leg.From)) * predictor.Heading);
        }
    }

    private Decision JudgeGrowth()
    {
        // A long step can land on an unstable branch that the path only passes near, and be switched to the wrong side of it.
        bool isInDoubt = branch == Branch.Unstable || (branch == Branch.Switched && frame.Chord.Length > limits.LongestSwitch);
        if (isInDoubt && unstableRetries++ < MostUnstableRetries && size > ShrinkingOnFailure * ShrinkingOnFailure * limits.FirstSize)
        {
            return Shorten(ShrinkingOnFailure);
        }

        var errors = meter.Measure(growth.HasReleased);

        // Flow can go on as a stable specimen is unloaded, but only an unstable one snaps back.
        bool unloads = trial.Equations.Flows && errors.LoadSense * trial.Leg.Sense < 0 && trial.Equations.NegativePivots == 0;
        if (unloads && trial.LoadFalls && !IsFalling)
        {
            return Fail();
        }

        bool reject = errors.Worst > StepLimits.RejectAbove || trial.Energy.Dissipation < 0;
        if (reject && size > limits.SmallestSize)
        {
            return Shorten(StepLimits.Shrinking(errors.Worst));
        }

        // However short the step, it lands far off: that is a jump, and is to be made and marked as one.
        if (reject && errors.Curve.Chord.Length > limits.Noticeable)
        {
            failures = Math.Max(failures, JumpAfter - 1);
            return Fail();
        }

        tinySteps = size <= limits.SmallestSize ? tinySteps + 1 : 0;
        double factor = StepLimits.Growing(errors.Excess, wasRejected);

        // At a kink a step can reach much less growth than it was asked for, and one that follows suit would crawl.
        double reached = errors.Excess < Trifling && !predictor.WasCapped ? Math.Max(errors.Growth, size) : errors.Growth;
        size = Math.Max(Math.Max(factor * reached, predictor.WasCapped && factor >= 1 ? size : 0), limits.SmallestSize);
        retries.Accept(isLong: errors.Growth > limits.FirstSize, wasRejected, hasFailed: failures > 0);
        (wasRejected, failures, isElastic) = (false, 0, trial.Energy.AtPoints <= 0);
        unstableRetries = branch == Branch.Unstable ? unstableRetries : 0;
        predictor.LearnBend(isSmooth: !growth.HasReleased && branch == Branch.Stable);

        // Faint growth says little of the way on, but a stable state that the load has steered to can take more of it.
        predictor.Aim(trial.Response, unloads || (wasFaint && trial.Equations.DeterminantSign > 0) ? trial.Leg.Sense : errors.LoadSense);
        predictor.Limit(wasFaint ? factor : double.PositiveInfinity);
        if (errors.Growth > limits.FirstSize / 2)
        {
            frame.Expect(default);
        }

        bool turnsBack = !unloads && Math.Min(snaps.Advance, trial.Leg.Sense * errors.Curve.Arriving.Displacement) <= 0;
        snaps.IsRefused &= trial.Equations.Flows && (turnsBack || branch == Branch.Unstable);
        chord = frame.ChordOver(new(1, 1));
        frame.Extend(turned: errors.Curve.Leaving.Displacement * errors.Curve.Arriving.Displacement < 0);
        return tinySteps > MostTinySteps ? Decision.Stop(StopReason.Stalled) : Decision.Accept with { Branch = branch, IsDetour = detour.GoesOn(trial) };
    }

    private Decision Shorten(double factor)
    {
        // The size had no say in a step that its load steered.
        (size, wasRejected) = (wasFaint ? Math.Sqrt(ShrinkingOnFailure) * size : factor * Math.Min(size, growth.Size), true);
        predictor.Limit(wasFaint ? factor : Math.Sqrt(factor));
        return Decision.Retry;
    }
}
