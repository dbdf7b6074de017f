namespace Ual.Engine.Continuation;

/// <summary>
/// Newton's method alone. A phase field is smooth, so a shorter step is the cheapest cure for one that fails.
/// </summary>
internal sealed record NewtonStep : IStepMethod
{
    public Role Role => Role.Shortcut;

    public StepOutcome Try(Workshop shop, Prediction prediction)
    {
        var corrector = new GrowthCorrector(shop);
        var outcome = corrector.Outcome(corrector.Iterate());
        return shop.Branches?.Settle(outcome, prediction) ?? outcome;
    }
}

/// <summary>
/// Newton's method, helped by drifting. With any effort, points that it breaks right through stay broken.
/// </summary>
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
