namespace Ual.Engine.Continuation;

/// <summary>One converged state as a row of path.csv.</summary>
public sealed record PathPoint
{
    /// <summary>Its number; the unloaded state is 0.</summary>
    public required int Increment { get; init; }

    /// <summary>
    /// Its stage, from 1, to which its load factor, displacement and force belong; 0 in a run without stages.
    /// </summary>
    public int Stage { get; init; }

    /// <summary>The factor on the scaled loads.</summary>
    public required double LoadFactor { get; init; }

    /// <summary>The displacement of the first scaled load, positive along it.</summary>
    public required double Displacement { get; init; }

    /// <summary>The work conjugate of <see cref="Displacement"/>.</summary>
    public required double Force { get; init; }

    /// <summary>The iterations of the step that led here.</summary>
    public required int Iterations { get; init; }

    /// <summary>The Euclidean length of that step over all unknowns.</summary>
    public required double ArcLength { get; init; }

    /// <summary>External work less stored energy.</summary>
    public required double Dissipation { get; init; }

    /// <summary>The largest damage at any integration point.</summary>
    public required double MaxDamage { get; init; }

    /// <summary>The name of the constraint that fixed the step.</summary>
    public required string Constraint { get; init; }

    /// <summary>The monitors' values, in the problem's order.</summary>
    public required IReadOnlyList<double> Monitors { get; init; }

    internal PathPoint Keep(SnapshotStream snapshot) =>
        new()
        {
            Increment = snapshot.Keep(Increment),
            Stage = snapshot.Keep(Stage),
            LoadFactor = snapshot.Keep(LoadFactor),
            Displacement = snapshot.Keep(Displacement),
            Force = snapshot.Keep(Force),
            Iterations = snapshot.Keep(Iterations),
            ArcLength = snapshot.Keep(ArcLength),
            Dissipation = snapshot.Keep(Dissipation),
            MaxDamage = snapshot.Keep(MaxDamage),
            Constraint = snapshot.Keep(Constraint),
            Monitors = snapshot.Keep(Monitors.ToArray()),
        };
}
