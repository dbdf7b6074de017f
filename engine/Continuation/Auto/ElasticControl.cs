namespace Ual.Engine.Continuation;

/// <summary>The length of elastic steps: as far as the leg goes, or as far as the curve stays straight where cracks open or close.</summary>
internal sealed class ElasticControl(ElasticStep step, Trial trial, CurveFrame frame, StepLimits limits)
{
    // Under this share of its leg, a step has met a corner that no shorter one resolves.
    private const double ShortestShare = 1e-6;

    // The longest change of the load factor.
    private double longest;
    private CurveVector leaving;

    public void Begin() => longest = double.PositiveInfinity;

    /// <summary>Cracks close abruptly where the load passes through zero, so a step that may close them ends there.</summary>
    public bool Attempt(in Iteration method)
    {
        if (!step.Linearise(method))
        {
            return false;
        }

        var (leg, from) = (trial.Leg, trial.Start.LoadFactor);
        leaving = frame.Heading(step.Leaving, 1);
        double target = longest < leg.Sense * (leg.To - from) ? from + (leg.Sense * longest) : leg.To;
        return step.Take(!trial.Equations.UnloadsLinearly && from * target < 0 ? 0 : target, method);
    }

    /// <summary>Whether the converged step is as close to the curve as it can be. It sets the length of the next attempt.</summary>
    public bool Accepts()
    {
        double reach = trial.LoadFactor - trial.Start.LoadFactor;
        if (reach == 0 || trial.Equations.UnloadsLinearly || trial.Energy.IsStressFree)
        {
            return true;
        }

        var scale = frame.ScaleWithTrial;
        double excess = limits.CurveExcess(new(frame.ChordOver(scale), reach * leaving / scale, reach * frame.Heading(step.Arriving, 1) / scale));
        if (excess > 1 && Shorten(StepLimits.Shrinking(excess)))
        {
            return false;
        }

        longest = Math.Max(longest, Math.Abs(reach)) * StepLimits.Growing(excess, wasRejected: false);
        return true;
    }

    /// <summary>False if the step is linear, or too short already.</summary>
    public bool Shorten(double factor)
    {
        double whole = Math.Abs(trial.Leg.To - trial.Leg.From), taken = Math.Abs(trial.LoadFactor - trial.Start.LoadFactor);
        longest = factor * Math.Min(Math.Min(longest, whole), taken > 0 ? taken : whole);
        bool canShorten = !trial.Equations.UnloadsLinearly && longest > ShortestShare * whole;
        longest = trial.Equations.UnloadsLinearly ? double.PositiveInfinity : Math.Max(longest, ShortestShare * whole);
        return canShorten;
    }

    public void Keep(SnapshotStream snapshot) => longest = snapshot.Keep(longest);
}
