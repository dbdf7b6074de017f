namespace Ual.Engine.Continuation;

/// <summary>
/// Cracks that flow have countless small snap-backs, and unloading along each would make other points yield as no test does.
/// So where Newton's method fails or turns back, this moves the displacement on and lets the specimen snap. A snap that
/// shows on the curve is not kept, and the path is followed through it instead.
/// </summary>
internal sealed class SnapStep(Corrector corrector, CurveFrame frame, StepLimits limits, Iteration newton)
{
    /// <summary>The name of such a step.</summary>
    public const string Name = "snap";

    // A long snap is better shortened than iterated further. After a few iterations, the force shows how far a snap will go.
    private const int MostOfLong = 25, Settled = 5;

    private readonly Descent descent = new(corrector);
    private bool followsPath;

    /// <summary>Whether steps may snap now.</summary>
    public bool IsAllowed => Trial.Equations.IsNonAssociated && !followsPath;

    /// <summary>Whether the last one moved the displacement on by no more than the least.</summary>
    public bool WasShortest { get; private set; }

    /// <summary>How far the trial has moved the displacement on, as a share of the curve.</summary>
    public double Advance => Trial.Leg.Sense * frame.Chord.Displacement;

    /// <summary>The same of the fall of the force.</summary>
    public double Drop => -Trial.Leg.Sense * frame.Chord.Force;

    private Trial Trial => corrector.Trial;

    /// <summary>Descends from the trial to this advance, or to the least one.</summary>
    public string? Take(double advance)
    {
        WasShortest = !(advance > limits.ShortestSnap);
        return Descend(Name, WasShortest ? limits.ShortestSnap : advance);
    }

    /// <summary>The last resort, however far it snaps: the same from the last state, to this share of the least advance.</summary>
    public string? Jump(double share)
    {
        Trial.MoveToStart();
        return Descend(GrowthStep.JumpName, share * limits.ShortestSnap);
    }

    /// <summary>Leaves the steps to the growth constraint, or takes them back once the path goes on.</summary>
    public void FollowPath(bool follows) => followsPath = follows;

    public void Keep(SnapshotStream snapshot) => followsPath = snapshot.Keep(followsPath);

    private string? Descend(string name, double advance)
    {
        var gauge = Trial.Leg.Axes.Displacement;
        double target = Trial.Read(gauge, Trial.Start) + (Trial.Leg.Sense * advance * frame.Scale.Displacement);
        return descent.Converge(new(name, gauge) { Target = target }, newton, name == Name ? IsFutile : null) ? name : null;
    }

    private bool IsFutile(int iterations) => (!WasShortest && iterations > MostOfLong) || (iterations > Settled && Drop > 2 * limits.Noticeable);
}
