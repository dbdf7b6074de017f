using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>
/// Sees each accepted state, and keeps what the warnings need to know of the course of the path. It changes no result,
/// and looks at the elements in only a few of the states.
/// </summary>
internal sealed class Symptoms
{
    // A curve whose slope is under this share of its secant's has reached a plateau, and its force is as good as a
    // peak.
    private const double Level = 0.01;

    // Damage is looked at when the dissipation has grown by both these shares, of itself and of the work: some twenty
    // times a run.
    private const double OfDissipation = 0.25,
        OfWork = 0.01;

    private double largestForce;
    private bool hasPeaked;
    private int stage;

    /// <summary>Whether the last step changed the force by more than a plateau would.</summary>
    public bool IsSloping { get; private set; }

    public DamageRecord Damage { get; } = new();

    public void Observe(PathPoint previous, PathState state, double work, bool endsLeg)
    {
        var point = state.Point;
        IsSloping =
            Math.Abs((point.Force - previous.Force) * point.Displacement)
            > Level * Math.Abs((point.Displacement - previous.Displacement) * point.Force);
        (stage, largestForce) = (point.Stage, point.Stage == stage ? largestForce : 0);
        (hasPeaked, largestForce) = (
            hasPeaked || Math.Abs(point.Force) >= largestForce,
            Math.Max(largestForce, Math.Abs(point.Force))
        );

        // A crack is pressed hardest where the load turns round.
        if (
            point.MaxDamage > 0
            && (
                endsLeg
                || point.Dissipation - Damage.Dissipation > Math.Max(OfDissipation * Damage.Dissipation, OfWork * work)
            )
        )
        {
            Damage.Add(state, work - point.Dissipation, hasPeaked);
            hasPeaked = false;
        }
    }

    public void Keep(SnapshotStream snapshot)
    {
        IsSloping = snapshot.Keep(IsSloping);
        (largestForce, hasPeaked, stage) = (
            snapshot.Keep(largestForce),
            snapshot.Keep(hasPeaked),
            snapshot.Keep(stage)
        );
        Damage.Keep(snapshot);
    }
}
