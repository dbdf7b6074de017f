namespace Ual.Engine.Continuation;

/// <summary>Sees each accepted state, and keeps what the warnings need to know of the course of the path. It changes no result.</summary>
internal sealed class Symptoms
{
    // A curve whose slope is under this share of its secant's has reached a plateau, and its force is as good as a peak.
    private const double Level = 0.01;

    /// <summary>The most free unknowns of any stage that has taken a step.</summary>
    public int MostUnknowns { get; private set; }

    /// <summary>Whether the last step raised the force.</summary>
    public bool ForceRises { get; private set; }

    public void Observe(PathPoint previous, PathState state, double work, bool endsLeg)
    {
        var point = state.Point;
        MostUnknowns = Math.Max(MostUnknowns, state.Model.Dofs.FreeCount);
        ForceRises = Math.Abs((point.Force - previous.Force) * point.Displacement) > Level * Math.Abs((point.Displacement - previous.Displacement) * point.Force);
    }

    public void Keep(SnapshotStream snapshot) => (MostUnknowns, ForceRises) = (snapshot.Keep(MostUnknowns), snapshot.Keep(ForceRises));
}
