namespace Ual.Engine.Continuation;

/// <summary>Moves the displacement on and lets the specimen snap to the stable state there.</summary>
internal static class Snap
{
    // A long snap is better shortened than iterated further. After a few iterations, the force shows how far one will
    // go.
    private const int MostOfLong = 25,
        Settled = 5;

    /// <summary>
    /// From where the trial stands, to an advance that is a share of the curve, and at least the least.
    /// </summary>
    public static StepOutcome Take(Workshop shop, double advance)
    {
        var limits = shop.Policy.Limits;
        bool isShortest = !(advance > limits.ShortestSnap);
        bool converged = Descend(shop, isShortest ? limits.ShortestSnap : advance, iterations =>
            (!isShortest && iterations > MostOfLong)
            || (iterations > Settled && shop.Frame.Drop > 2 * limits.Noticeable)
        );
        return new(StepKind.Snap, converged, shop.Newton) { IsShortest = isShortest };
    }

    public static bool Descend(Workshop shop, double advance, Func<int, bool>? isFutile = null)
    {
        var trial = shop.Trial;
        var gauge = trial.Leg.Axes.Displacement;
        double target = trial.Read(gauge, trial.Start) + (trial.Leg.Sense * advance * shop.Frame.Scale.Displacement);
        return new Descent(shop.Corrector).Converge(new(gauge) { Target = target }, shop.Newton, isFutile);
    }
}

/// <summary>The least snap, from the last state.</summary>
internal sealed record ShortestSnap : IStepMethod
{
    public Role Role => Role.Snap;

    public StepOutcome Try(Workshop shop, Prediction prediction)
    {
        shop.Trial.MoveToStart();
        return Snap.Take(shop, advance: 0);
    }
}

/// <summary>
/// Newton's method, and a snap where that fails, turns back or ends unstable. Cracks that flow have countless small
/// snap-backs, and unloading along each would make other points yield as no test does.
/// </summary>
internal sealed record NewtonOrSnap : IStepMethod
{
    public Role Role => Role.Shortcut;

    public StepOutcome Try(Workshop shop, Prediction prediction)
    {
        double loadFactor = shop.Trial.LoadFactor,
            predicted = shop.Frame.Advance;
        if (!(predicted > 0))
        {
            return new ShortestSnap().Try(shop, prediction);
        }

        var corrector = new GrowthCorrector(shop);
        if (!corrector.Iterate() || !(shop.Frame.Advance > 0))
        {
            shop.Trial.MoveTo(prediction.Unknowns, loadFactor);
            return Snap.Take(shop, predicted);
        }

        double advance = shop.Frame.Advance;
        return shop.Branches?.Nudge(corrector, prediction) is true
            ? Snap.Take(shop, advance) with
            {
                Branch = Branch.Switched,
            }
            : corrector.Outcome(converged: true);
    }
}

/// <summary>A snap that is kept however far it goes.</summary>
/// <param name="Shortenings">How often its advance has been cut, from that of the least snap.</param>
internal sealed record SnapJump(int Shortenings) : IStepMethod
{
    public Role Role => Role.Jump;

    public StepOutcome Try(Workshop shop, Prediction prediction)
    {
        shop.Trial.MoveToStart();
        double advance = Math.Pow(StepLimits.ShrinkingOnFailure, Shortenings) * shop.Policy.Limits.ShortestSnap;
        return new(StepKind.Jump, Snap.Descend(shop, advance), shop.Newton) { Growth = prediction.Growth };
    }
}
