using static Ual.Engine.Continuation.StepLimits;

namespace Ual.Engine.Continuation;

/// <summary>What the next attempt is.</summary>
internal enum StepMode
{
    /// <summary>A step with the materials frozen.</summary>
    Elastic,

    /// <summary>The first step of growth after such a one, whose tangent is yet to be found.</summary>
    AtOnset,

    /// <summary>A step by the method on the ladder's present rung.</summary>
    Growing,

    /// <summary>The policy's last resort under held loads.</summary>
    Settling,
}

/// <summary>
/// The default solver's state between attempts. <see cref="Next"/> is a pure function, which sets the growth of the
/// loading surfaces so that each step stays within its <see cref="StepLimits"/>.
/// </summary>
/// <param name="Mode">What the next attempt is.</param>
/// <param name="Rung">Its place on the policy's ladder.</param>
/// <param name="Size">The norm of the growth to predict.</param>
internal readonly record struct StepControl(StepMode Mode, int Rung, double Size)
{
    // A step that stays unstable is shortened so many times. Then the path goes on, and each step tries to leave again.
    private const int MostUnstableRetries = 3;

    // So many steps of the smallest size in a row are getting nowhere.
    private const int MostTinySteps = 500;

    // A step whose errors are under this share of their limits has shown nothing.
    private const double Trifling = 1e-4;

    // Under this share of its leg, an elastic step has met a corner that no shorter one resolves.
    private const double ShortestShare = 1e-6;

    /// <summary>
    /// The most that a prediction may change the load factor. Its growth may be far more than its linearisation.
    /// </summary>
    public double Reach { get; init; } = double.PositiveInfinity;

    /// <summary>The same for an elastic step, where cracks open or close.</summary>
    public double ElasticReach { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the step under way has been shortened for its errors.</summary>
    public bool WasRejected { get; init; }

    public int UnstableRetries { get; init; }

    public int TinySteps { get; init; }

    /// <summary>At the start of a leg.</summary>
    public StepControl Begin(StepPolicy policy) =>
        this with
        {
            Mode = StepMode.Elastic,
            Size = policy.Limits.FirstSize,
            ElasticReach = double.PositiveInfinity,
        };

    /// <summary>Turns to the policy's last resort, if it has one and the specimen is not elastic.</summary>
    public StepControl? Settle(StepPolicy policy) =>
        Mode == StepMode.Elastic || policy.Settling is null
            ? null
            : this with
            {
                Mode = StepMode.Settling,
                Size = policy.Limits.FirstSize,
                Reach = double.PositiveInfinity,
            };

    public (StepControl Control, Decision Decision) Next(StepPolicy policy, StepReport report) =>
        report switch
        {
            ElasticReport elastic => AfterElastic(policy, elastic),
            GrowthReport growth => AfterGrowth(policy, growth),
            SnapReport snap => AfterSnap(policy, snap),
            FailureReport failure => AfterFailure(policy, failure),
            _ => (AlongSecant(StepMode.Growing) with { Rung = 0 }).Counted(
                isTiny: report is JumpReport { HasMoved: false }
            ),
        };

    private StepControl AlongSecant(StepMode mode) => this with { Mode = mode, Reach = double.PositiveInfinity };

    private (StepControl, Decision) AfterElastic(StepPolicy policy, ElasticReport step)
    {
        var next = this;
        if (!policy.SecantIsLinear && (!step.Converged || step.Excess > 1))
        {
            double taken = Math.Min(Math.Min(ElasticReach, step.Leg), step.Length > 0 ? step.Length : step.Leg);
            double reach = (step.Converged ? Shrinking(step.Excess) : ShrinkingOnFailure) * taken;
            next = this with { ElasticReach = Math.Max(reach, ShortestShare * step.Leg) };
            if (reach > ShortestShare * step.Leg)
            {
                return (next, Decision.Retry);
            }
        }

        // An elastic step that finds no onset leaves it to the growth constraint.
        if (!step.Converged)
        {
            int rung = Math.Max(Rung, policy.MainRung) + 1;
            return rung < policy.Ladder.Length && step.IsRegular
                ? (next.AlongSecant(StepMode.Growing) with { Rung = rung }, Decision.Retry)
                : (next, Decision.Stop(StopReason.NoConvergence));
        }

        next = next.AlongSecant(step.EndsAtOnset ? StepMode.AtOnset : StepMode.Elastic);
        if (step.Length == 0)
        {
            return (next, Decision.Retry);
        }

        double longer = Math.Max(next.ElasticReach, step.Length) * Growing(step.Excess, wasRejected: false);
        return (next with { Rung = 0, ElasticReach = longer }).Counted(
            isTiny: !step.EndsAtOnset && step.Length <= 10 * ShortestShare * step.Leg
        );
    }

    private (StepControl, Decision) AfterFailure(StepPolicy policy, FailureReport step)
    {
        var (outcome, prediction) = (step.Outcome, step.Prediction);
        if (Mode == StepMode.Settling)
        {
            return (this, Decision.Stop(step.Collapses ? StopReason.Overloaded : StopReason.NoConvergence));
        }

        if (step.Collapses)
        {
            return GiveUp(policy, StopReason.Overloaded);
        }

        if (Rung < policy.MainRung && outcome.Growth > 0)
        {
            return (this with { Rung = Rung + 1 }).Shorten(outcome, prediction, ShrinkingOnFailure);
        }

        int rung = Math.Max(Rung, policy.MainRung) + 1;
        if (rung >= policy.Ladder.Length)
        {
            return GiveUp(policy, StopReason.NoConvergence);
        }

        int firstLeap = policy.FirstRung(Role.Snap);
        var next = this with { Mode = StepMode.Growing, Rung = rung };
        next = next.Within(rung < firstLeap ? Math.Sqrt(ShrinkingOnFailure) : double.PositiveInfinity, prediction);

        // A prediction that loads no point calls for an elastic step. A jump must be long enough to get clear.
        if (!(outcome.Growth > 0))
        {
            return (next with { Mode = StepMode.Elastic }, Decision.Retry);
        }

        double size = rung == firstLeap ? policy.Limits.FirstSize : ShrinkingOnFailure * Math.Min(Size, outcome.Growth);
        return (next with { Size = size }, Decision.Retry);
    }

    private (StepControl, Decision) GiveUp(StepPolicy policy, StopReason reason) =>
        Settle(policy) is { } settling ? (settling, Decision.Retry) : (this, Decision.Stop(reason));

    /// <summary>
    /// A long snap is held to the limits of any step. The shortest is kept unless it shows on the curve.
    /// </summary>
    private (StepControl, Decision) AfterSnap(StepPolicy policy, SnapReport step)
    {
        if (!step.Outcome.IsShortest && step.Excess > RejectAbove)
        {
            double factor = Shrinking(step.Excess),
                shorter = factor * Math.Min(Size, step.Prediction.Growth);
            return (Within(factor, step.Prediction) with { Size = shorter, WasRejected = true }, Decision.Retry);
        }

        if (double.IsPositiveInfinity(step.Excess))
        {
            return (this with { Rung = Rung + 1 }, Decision.Retry);
        }

        double size = Math.Max(
            Growing(step.Excess, WasRejected) * Math.Min(Size, step.Growth),
            policy.Limits.FirstSize
        );
        var next = new StepControl(step.Growth > 0 ? StepMode.Growing : StepMode.Elastic, 0, size)
        {
            ElasticReach = ElasticReach,
            UnstableRetries = UnstableRetries,
        };
        return (next, Decision.Accept with { Branch = step.Outcome.Branch });
    }

    private (StepControl, Decision) AfterGrowth(StepPolicy policy, GrowthReport step)
    {
        var (limits, outcome, prediction) = (policy.Limits, step.Outcome, step.Prediction);
        double chord = step.Curve.Chord.Length;

        // A long step can land on an unstable branch that the path only passes near, and be switched to its wrong side.
        var next = this;
        if (outcome.Branch == Branch.Unstable || (outcome.Branch == Branch.Switched && chord > limits.LongestSwitch))
        {
            next = this with { UnstableRetries = UnstableRetries + 1 };
            if (
                UnstableRetries < MostUnstableRetries
                && Size > ShrinkingOnFailure * ShrinkingOnFailure * limits.FirstSize
            )
            {
                return next.Shorten(outcome, prediction, ShrinkingOnFailure);
            }
        }

        bool isWrong = step.Worst > RejectAbove || step.Energy.Dissipation < 0;
        return isWrong && Size > limits.SmallestSize
            ? next.Shorten(outcome, prediction, Shrinking(step.Worst))
            : next.Accept(policy, step);
    }

    private (StepControl, Decision) Accept(StepPolicy policy, GrowthReport step)
    {
        var (limits, outcome, prediction) = (policy.Limits, step.Outcome, step.Prediction);
        double factor = Growing(step.Excess, WasRejected);

        // At a kink a step can reach much less growth than it was asked for, and one that follows suit would crawl.
        double reached = step.Excess < Trifling && !prediction.IsCapped ? Math.Max(step.Growth, Size) : step.Growth;
        double size = Math.Max(factor * reached, prediction.IsCapped && factor >= 1 ? Size : 0);

        // A snap-back that has shown is followed to its end.
        bool isUnstable = outcome.Branch == Branch.Unstable;
        bool wasEasy = policy.SnapsFreely ? !step.TurnsBack && !isUnstable : !WasRejected;
        var mode = step.Energy.AtPoints > 0 ? StepMode.Growing : StepMode.Elastic;
        var next = new StepControl(
            mode,
            wasEasy ? 0 : Math.Min(Rung, policy.MainRung),
            Math.Max(size, limits.SmallestSize)
        )
        {
            ElasticReach = ElasticReach,
            UnstableRetries = isUnstable ? UnstableRetries : 0,
            TinySteps = TinySteps,
        };
        return next.Counted(isTiny: Size <= limits.SmallestSize, outcome.Branch);
    }

    /// <summary>Accepts a step, unless it is one too many of those that get nowhere.</summary>
    private (StepControl, Decision) Counted(bool isTiny, Branch branch = default) =>
        isTiny && TinySteps >= MostTinySteps
            ? (this, Decision.Stop(StopReason.Stalled))
            : (this with { TinySteps = isTiny ? TinySteps + 1 : 0 }, Decision.Accept with { Branch = branch });

    private (StepControl, Decision) Shorten(StepOutcome outcome, Prediction prediction, double factor)
    {
        var next = Within(Math.Sqrt(factor), prediction);
        return (next with { Size = factor * Math.Min(Size, outcome.Growth), WasRejected = true }, Decision.Retry);
    }

    /// <summary>Keeps the next prediction under a multiple of this one.</summary>
    private StepControl Within(double factor, Prediction prediction) =>
        this with
        {
            Reach = prediction.Length > 0 ? factor * prediction.Length : double.PositiveInfinity,
        };
}
