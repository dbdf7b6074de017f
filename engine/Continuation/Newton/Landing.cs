using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>A value at which a leg or the whole run ends.</summary>
/// <param name="Constraint">The quantity and its value.</param>
/// <param name="Reason">What reaching it means.</param>
/// <param name="Kind">What a step that lands on it is called.</param>
internal sealed record Target(GaugeConstraint Constraint, StopReason Reason, StepKind Kind)
{
    public static Target At(StepKind kind, NumberedGauge gauge, double value, StopReason reason) =>
        new(new(gauge) { Target = value }, reason, kind);
}

/// <summary>Shortens a step that passed a target so that it ends exactly there.</summary>
internal static class Landing
{
    // Any small force also lies on the secant. A landing with under this share of the step's dissipation has slid down
    // it.
    private const double LeastDissipation = 0.05;

    /// <summary>The target that the trial step reaches first, with the share of the step that gets there.</summary>
    public static (Target? Target, double Share) FirstReached(Trial trial, IEnumerable<Target> targets)
    {
        (Target? Target, double Share) first = (null, double.PositiveInfinity);
        foreach (var target in targets)
        {
            var constraint = target.Constraint;
            double start = trial.Read(constraint.Gauge, trial.Start);
            double share = (constraint.Target - start) / (trial.Read(constraint.Gauge) - start);
            if (share is > 0 and <= 1 + 1e-12 && share < first.Share)
            {
                first = (target, share);
            }
        }

        return first;
    }

    public static bool Land(Corrector corrector, Target target, double share, in Iteration method)
    {
        var (trial, constraint) = (corrector.Trial, target.Constraint);
        if (share == 1)
        {
            return true;
        }

        bool endsFall = target.Reason is StopReason.ForceShare or StopReason.Overloaded;
        double least = endsFall ? LeastDissipation * share * trial.Energy.AtPoints : double.NegativeInfinity;
        trial.Shorten(share);
        if (constraint.Gauge.Unknowns.Length == 0)
        {
            trial.SetLoadFactor(constraint.Target / constraint.Gauge.PerLoadFactor);
        }

        (double[]? start, double loadFactor) = (
            method.MayDescend && !endsFall ? [.. trial.Unknowns] : null,
            trial.LoadFactor
        );
        if (corrector.Converge(constraint, method with { NeedsTangent = true }))
        {
            return trial.Energy.AtPoints >= least;
        }

        if (start is null)
        {
            return false;
        }

        trial.MoveTo(start, loadFactor);
        return new Descent(corrector).Converge(constraint, method);
    }
}
