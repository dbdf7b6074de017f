using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>Newton's method alone. A phase field is smooth, so a shorter step is the cheapest cure for one that fails.</summary>
/// <param name="MayKeepLoad">Whether a step whose growth is too faint to steer it keeps its prediction's load.</param>
internal sealed record NewtonStep(bool MayKeepLoad) : IStepMethod
{
    public Role Role => Role.Shortcut;

    public static StepOutcome AtLoad(Workshop shop)
    {
        var level = new GaugeConstraint(NumberedGauge.LoadFactor()) { Target = shop.Trial.LoadFactor };
        var corrector = new GrowthCorrector(shop);
        bool converged = shop.Corrector.Converge(level, shop.Newton);
        corrector.Constraint.Size = shop.Trial.Surfaces.Growth.Norm;
        return corrector.Outcome(converged) with { KeptLoad = true };
    }

    public StepOutcome Try(Workshop shop, Prediction prediction)
    {
        bool isFaint = prediction is { IsCapped: true, Falls: false } && prediction.Growth < shop.Policy.Limits.FaintSize;
        var corrector = new GrowthCorrector(shop);
        var outcome = MayKeepLoad && isFaint ? AtLoad(shop) : corrector.Outcome(corrector.Iterate());
        return shop.Branches?.Settle(outcome, prediction) ?? outcome;
    }
}

/// <summary>Newton's method, helped by drifting. With any effort, points that it breaks right through stay broken.</summary>
/// <param name="Effort">How many such steps have failed before it.</param>
internal sealed record DriftStep(int Effort) : IStepMethod
{
    public Role Role => Role.Growth;

    public StepOutcome Try(Workshop shop, Prediction prediction)
    {
        var corrector = new GrowthCorrector(shop);
        var outcome = corrector.Outcome(corrector.Converge(Effort));
        return shop.Branches?.Settle(outcome, prediction) ?? outcome;
    }
}
