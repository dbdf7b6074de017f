namespace Ual.Engine.Continuation;

/// <summary>
/// A nonlocal strain can make a point without stress run away, which only a lower load holds back. The path then goes
/// down the secant and comes back up, dissipating nothing. That is no snap-back of the specimen, and its states are no
/// rows.
/// </summary>
internal sealed class Detour
{
    // A snap-back dissipates more than this share of the energy that its fall of the load releases.
    private const double Idle = 1e-3;

    // A fall beyond this share of the load is reported whatever it dissipates, as the specimen may be breaking.
    private const double DeepestFall = 0.9;

    private double? fromLoadFactor;
    private double dissipated;

    /// <summary>Whether an accepted trial step starts or continues a detour.</summary>
    public bool GoesOn(Trial trial)
    {
        double from = fromLoadFactor ?? trial.Start.LoadFactor,
            fall = 1 - (trial.LoadFactor / from);
        dissipated = (fromLoadFactor is null ? 0 : dissipated) + trial.Energy.AtPoints;
        bool isIdle =
            from * trial.Leg.Sense > 0
            && fall < DeepestFall
            && dissipated < Idle * fall * trial.Energy.Stored / ((1 - fall) * (1 - fall));
        fromLoadFactor = isIdle ? from : null;
        return fromLoadFactor is not null;
    }

    public void End() => fromLoadFactor = null;

    public void Keep(SnapshotStream snapshot) =>
        (fromLoadFactor, dissipated) = (snapshot.Keep(fromLoadFactor), snapshot.Keep(dissipated));
}
