namespace Ual.Engine.Continuation;

/// <summary>What a method is on the ladder for, in the ladder's order.</summary>
internal enum Role
{
    /// <summary>
    /// It is cheap and mostly enough. The next step starts from a shortcut again only if this one was easy.
    /// </summary>
    Shortcut,

    /// <summary>It follows the path under the growth constraint.</summary>
    Growth,

    /// <summary>It passes a snap-back, and is kept only if that does not show on the curve.</summary>
    Snap,

    /// <summary>It leaves the path for an equilibrium state near by.</summary>
    Jump,
}

/// <summary>
/// One way to make a step, and so one rung of a <see cref="StepPolicy"/>'s ladder. It is a value, with no state.
/// </summary>
internal interface IStepMethod
{
    Role Role { get; }

    /// <summary>
    /// Moves the trial from the prediction, where it stands, to the step's end. The trial's start stays as it is.
    /// </summary>
    StepOutcome Try(Workshop shop, Prediction prediction);
}

/// <summary>What all methods work with. Only the trial in it changes.</summary>
/// <param name="Corrector">The Newton loop, and the trial that it works on.</param>
/// <param name="Policy">The solver's policy.</param>
/// <param name="Frame">The curve so far.</param>
/// <param name="Audit">The energies so far.</param>
/// <param name="Branches">The check of stability, unless it is turned off.</param>
internal sealed record Workshop(
    Corrector Corrector,
    StepPolicy Policy,
    CurveFrame Frame,
    EnergyAudit Audit,
    BranchSwitch? Branches
)
{
    public Trial Trial => Corrector.Trial;

    public Iteration Newton => Policy.Newton;
}

/// <summary>How a method ended. The state itself is the trial's.</summary>
/// <param name="Kind">What sort of step it made, or tried to.</param>
/// <param name="Converged">Whether the trial is in equilibrium.</param>
/// <param name="Iteration">How to iterate on it further, as to land on a target.</param>
internal sealed record StepOutcome(StepKind Kind, bool Converged, Iteration Iteration)
{
    /// <summary>The norm of the growth that it kept to.</summary>
    public double Growth { get; init; }

    /// <summary>The corrector that kept it to that, if one did.</summary>
    public GrowthCorrector? Corrector { get; init; }

    public Branch Branch { get; init; }

    /// <summary>Whether a snap moved the displacement on by no more than the least.</summary>
    public bool IsShortest { get; init; }

    /// <summary>Whether a jump met points that no load factor relieves, and did not get clear of them.</summary>
    public bool IsOverstressed { get; init; }
}
