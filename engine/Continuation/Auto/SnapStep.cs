namespace Ual.Engine.Continuation;

/// <summary>
/// Moves the displacement on and lets the specimen snap, past a snap-back too small to show on the curve. Cracks that flow have
/// countless ones, and unloading along each would make other points yield as no test does. Other specimens try it before a jump.
/// </summary>
internal sealed class SnapStep(Corrector corrector, CurveFrame frame, StepLimits limits, Iteration newton)
{
    // A long snap is better shortened than iterated further. After a few iterations, the force shows how far a snap will go.
    private const int MostOfLong = 25, Settled = 5;

    private readonly Descent descent = new(corrector);

    /// <summary>Whether a snap has shown, so that the path is followed through it instead.</summary>
    public bool IsRefused { get; set; }

    /// <summary>Whether any step may snap.</summary>
    public bool IsUsual => Trial.Equations.Flows && !IsRefused;

    /// <summary>Whether a specimen that does not flow has yet to try one.</summary>
    public bool IsLastChance => !Trial.Equations.Flows && !IsRefused;

    /// <summary>Whether the attempt under way is one.</summary>
    public bool IsTaken { get; set; }

    /// <summary>Whether it left an unstable branch.</summary>
    public bool HasSwitched { get; private set; }

    /// <summary>Whether it moved the displacement on by no more than the least.</summary>
    public bool IsShortest { get; private set; }

    /// <summary>How far the trial has moved the displacement on, as a share of the curve.</summary>
    public double Advance => Trial.Leg.Sense * frame.Chord.Displacement;

    private double Drop => -Trial.Leg.Sense * frame.Chord.Force;

    private Trial Trial => corrector.Trial;

    /// <summary>Corrects the predictor in the trial by Newton's method, and snaps where that fails, turns back or ends unstable.</summary>
    public string? CorrectOrTake(GrowthStep growth, BranchSwitch? branches, double[] prediction)
    {
        var (loadFactor, advance) = (Trial.LoadFactor, Advance);
        if (!(advance > 0))
        {
            return TakeShortest();
        }

        if (growth.CorrectPlainly() is not { } name || !(Advance > 0))
        {
            Trial.MoveTo(prediction, loadFactor);
            return Take(advance, switches: false);
        }

        advance = Advance;
        return branches?.Nudge(prediction) is true ? Take(advance, switches: true) : name;
    }

    public string? TakeShortest()
    {
        Trial.MoveToStart();
        return Take(advance: 0, switches: false);
    }

    /// <summary>The last resort, however far it snaps: from the last state, to this share of the least advance.</summary>
    public string? Jump(double share)
    {
        Trial.MoveToStart();
        return Descend(GrowthStep.JumpName, share * limits.ShortestSnap, null);
    }

    /// <summary>Whether the converged snap shows in the force or the energy. Unless a specimen flows, its force is held to the accuracy.</summary>
    public bool Shows(EnergyAudit audit) =>
        Drop > (Trial.Equations.Flows ? limits.Noticeable : StepLimits.RejectAbove * limits.Accuracy) || limits.SnapExcess(Trial.Energy, audit.Work) > 1;

    public void Keep(SnapshotStream snapshot) => IsRefused = snapshot.Keep(IsRefused);

    private string? Take(double advance, bool switches)
    {
        (IsTaken, HasSwitched, IsShortest) = (true, switches, !(advance > limits.ShortestSnap));
        return Descend("snap", IsShortest ? limits.ShortestSnap : advance, IsFutile);
    }

    private string? Descend(string name, double advance, Func<int, bool>? isFutile)
    {
        var gauge = Trial.Leg.Axes.Displacement;
        double target = Trial.Read(gauge, Trial.Start) + (Trial.Leg.Sense * advance * frame.Scale.Displacement);
        return descent.Converge(new(name, gauge) { Target = target }, newton, isFutile) ? name : null;
    }

    private bool IsFutile(int iterations) => (!IsShortest && iterations > MostOfLong) || (iterations > Settled && Drop > 2 * limits.Noticeable);
}
