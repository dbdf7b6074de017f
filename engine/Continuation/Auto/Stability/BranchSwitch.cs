using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>What the check of a converged step found.</summary>
internal enum Branch
{
    /// <summary>The step is stable as it was.</summary>
    Stable,

    /// <summary>It was not, and the trial is now a stable step of the same size.</summary>
    Switched,

    /// <summary>It is not, and no stable one was found. The trial is as it was.</summary>
    Unstable,
}

/// <summary>
/// Checks that a converged step lies on a stable branch, and otherwise nudges it along its unstable mode onto one.
/// </summary>
internal sealed class BranchSwitch(Corrector corrector, Iteration newton)
{
    // A nudge unloads a share of the points that compete. So many in a row that leave no fewer are going round in
    // circles.
    private const int MostIdleNudges = 6;

    // A nudge goes this far beyond unloading the side that loses, so that Newton's method does not come back.
    private const double Overshoot = 1.5,
        Harder = 3;

    // A lead under this share of the step is rounding, and the tie goes to the mode's largest entry.
    private const double Tie = 1e-9;

    // A nudge that changes the step's growth by less than this share has come back to where it started.
    private const double Unchanged = 0.02;

    private readonly UnstableMode search = new(corrector.Trial);
    private readonly double[] first = new double[corrector.Trial.Equations.Size];

    private Trial Trial => corrector.Trial;

    /// <summary>Checks a step of growth that has converged, and says in its outcome what came of that.</summary>
    public StepOutcome Settle(StepOutcome outcome, Prediction prediction) =>
        outcome is { Converged: true, Corrector: { } step } && FindMode() is { } mode
            ? outcome with
            {
                Branch = Settle(step, mode, prediction.Unknowns),
            }
            : outcome;

    /// <summary>
    /// Only moves the converged trial along its unstable mode, if it has one, and leaves the rest to the caller.
    /// </summary>
    public bool Nudge(GrowthCorrector step, Prediction prediction)
    {
        if (FindMode() is not { } mode)
        {
            return false;
        }

        Trial.Move(NudgeAlong(mode, prediction.Unknowns, step.Constraint.Size), mode.Unknowns, mode.LoadChange);
        return true;
    }

    private Branch Settle(GrowthCorrector step, Disturbance mode, double[] predictor)
    {
        Trial.Unknowns.CopyTo(first, 0);
        double firstLoadFactor = Trial.LoadFactor;
        for (int idle = 0, fewest = mode.Growth.Length; idle < MostIdleNudges; )
        {
            if (!Leave(step, mode, NudgeAlong(mode, predictor, step.Constraint.Size)))
            {
                break;
            }

            if (FindMode() is not { } next)
            {
                return Branch.Switched;
            }

            (mode, idle, fewest) = (
                next,
                next.Growth.Length < fewest ? 0 : idle + 1,
                Math.Min(fewest, next.Growth.Length)
            );
        }

        Trial.MoveTo(first, firstLoadFactor);
        newton.Evaluate(Trial);
        corrector.Linearise(newton.Softening);
        return Branch.Unstable;
    }

    /// <summary>
    /// Converges from a nudge to another state. Where Newton's method comes back, it nudges harder, and last the other
    /// way.
    /// </summary>
    private bool Leave(GrowthCorrector step, Disturbance mode, double length)
    {
        (double[] from, double loadFactor) = ([.. Trial.Unknowns], Trial.LoadFactor);
        foreach (double factor in (double[])[1, Harder, -Harder])
        {
            Trial.MoveTo(from, loadFactor);
            Trial.Move(factor * length, mode.Unknowns, mode.LoadChange);
            if (step.ConvergeAgain(driftsFirst: factor != 1) && Towards(from).Length > Unchanged * step.Constraint.Size)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The last factors may be those of an earlier iterate, so a doubt is first checked with new ones.
    /// </summary>
    private Disturbance? FindMode()
    {
        if (!IsDoubtful())
        {
            return null;
        }

        Trial.Solver.Sharpen();
        return corrector.Linearise(newton.Softening) && IsDoubtful() ? search.Find() : null;
    }

    /// <summary>
    /// At a fixed load factor a stable path has no unstable mode while the load advances, and one while it retreats.
    /// The negative pivots count those modes at no cost: exactly for a symmetric Jacobian, and nearly so for others.
    /// </summary>
    private bool IsDoubtful()
    {
        int negative = Trial.Solver.NegativePivots;
        return negative > 1 || (negative == 1 && Trial.Leg.Sense * Trial.Surfaces.SlopeAlong(Trial.Response) > 0);
    }

    /// <summary>
    /// An unstable state is a watershed between two stable ones. The path is on the side of the predictor, which
    /// carries the lead that one crack had over the other.
    /// </summary>
    private double NudgeAlong(Disturbance mode, double[] predictor, double size)
    {
        double lead = VectorMath.Dot(Towards(predictor).Growth, mode.Growth);
        int side =
            Math.Abs(lead) > Tie * size * mode.Length ? Math.Sign(lead)
            : mode.Growth.Max() >= -mode.Growth.Min() ? 1
            : -1;

        // The least-squares length at which the points that the mode relieves stop growing.
        double[] growth = Trial.Surfaces.Along(null).Excess;
        double along = 0,
            squares = 0;
        for (int surface = 0; surface < mode.Growth.Length; surface++)
        {
            double relief = Math.Max(-side * mode.Growth[surface], 0);
            (along, squares) = (along + (relief * growth[surface]), squares + (relief * relief));
        }

        return side * Math.Min(Overshoot * along / squares, Overshoot * size / mode.Length);
    }

    private Disturbance Towards(double[] unknowns)
    {
        double[] difference = [.. unknowns];
        VectorMath.AddScaled(difference, -1, Trial.Unknowns);
        return search.Of(difference, 0);
    }
}
