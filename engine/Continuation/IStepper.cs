namespace Ual.Engine.Continuation;

/// <summary>What becomes of an attempted step.</summary>
/// <param name="Accepted">Whether it is a new point of the path.</param>
/// <param name="GiveUp">If not, why no further attempt should be made.</param>
internal readonly record struct Decision(bool Accepted, StopReason? GiveUp = null)
{
    /// <summary>How an accepted step stands to the stable branch.</summary>
    public Branch Branch { get; init; }

    /// <summary>Whether an accepted step is part of a <see cref="Detour"/>, and so is no row of the path.</summary>
    public bool IsDetour { get; init; }

    public static Decision Accept => new(true);

    public static Decision Retry => new(false);

    public static Decision Stop(StopReason reason) => new(false, reason);
}

/// <summary>A solver's own part of the loop: its predictor, its constraint and its step control.</summary>
internal interface IStepper
{
    /// <summary>How the last attempt was iterated; landing on a target does the same.</summary>
    Iteration Method { get; }

    /// <summary>
    /// Forgets the direction of the path, at the start of a leg; after the held loads, their whole curve too.
    /// </summary>
    void Begin(bool startsCurve);

    /// <summary>Tries one step from the trial's start. Gives its kind if it converged.</summary>
    StepKind? Attempt();

    /// <summary>
    /// Corrects that converged attempt for a small change of the materials that it began from. False if it must be made
    /// anew.
    /// </summary>
    bool Amend() => false;

    /// <summary>
    /// Decides on the attempt, which may since have been shortened to a target, and sets up the next.
    /// </summary>
    Decision Judge(bool converged, int iterations);

    /// <summary>
    /// Hears that held loads have driven the accepted step back to no load. Says whether it will see if the damage
    /// comes to rest there.
    /// </summary>
    bool TriesToSettle() => false;

    /// <summary>Whether it can <see cref="TakeAgain"/> the step that it has just accepted.</summary>
    bool CanTakeAgain => false;

    /// <summary>
    /// Corrects that step once more, after the trial and this stepper's state have been carried to a finer mesh. Gives
    /// how far it then ends from the curve so far, as a multiple of the accuracy; none if it does not converge.
    /// </summary>
    double? TakeAgain(Func<double[], double[]> onFinerMesh) => null;

    /// <summary>Its state between attempts.</summary>
    void Keep(SnapshotStream snapshot);
}
