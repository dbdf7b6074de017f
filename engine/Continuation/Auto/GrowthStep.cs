using Ual.Engine.Assembly;
using Ual.Engine.Materials;

namespace Ual.Engine.Continuation;

/// <summary>
/// Corrects a predictor under the growth constraint, by ever safer means. Newton's method is tried first. It fails
/// where the predictor loads the wrong points; iterations with only part of the softening in the Jacobian then drift
/// towards a stable set of loading points, from which Newton's method finishes.
/// </summary>
internal sealed class GrowthStep(Corrector corrector, Iteration newton)
{
    /// <summary>The name of a step that jumped instead of converging.</summary>
    public const string JumpName = "rescue";

    private const int ChordIterations = 3, Rounds = 6, JumpPasses = 6, JumpRounds = 30;

    // A jump has not landed while a driver is this far beyond its threshold, in the weighted measure.
    private const double Overstressed = 1e-3;

    private readonly GrowthConstraint constraint = new();
    private readonly OnsetConstraint onset = new();
    private readonly GaugeConstraint level = new(JumpName, NumberedGauge.LoadFactor());
    private readonly double[] kept = new double[corrector.Trial.Equations.Size];
    private double keptLoadFactor;

    /// <summary>The norm of the predictor's growth, which the step kept to.</summary>
    public double Size => constraint.Size;

    /// <summary>Whether the step broke some points ahead of its iterations.</summary>
    public bool HasReleased { get; private set; }

    /// <summary>Whether the last jump met points that no load factor relieves, and did not get clear of them.</summary>
    public bool IsOverstressed { get; private set; }

    private Trial Trial => corrector.Trial;

    /// <summary>Starts from the predictor in the trial, and tries harder after earlier failures.</summary>
    public string? Correct(int failures)
    {
        constraint.Reset();
        HasReleased = false;
        if (failures > 0)
        {
            newton.Evaluate(Trial);
            constraint.Reset(Trial.Equations.Growth().Norm);
            Release();
        }

        return Converge(failures);
    }

    /// <summary>The same by Newton's method alone.</summary>
    public string? CorrectPlainly()
    {
        constraint.Reset();
        HasReleased = false;
        return corrector.Converge(constraint, newton) ? constraint.Name : null;
    }

    /// <summary>The same at the predictor's load, for a step whose growth is too faint to steer it.</summary>
    public string? CorrectAtLoad()
    {
        (level.Target, HasReleased) = (Trial.LoadFactor, false);
        bool converged = corrector.Converge(level, newton);
        constraint.Reset(Trial.Equations.Growth().Norm);
        return converged ? constraint.Name : null;
    }

    /// <summary>Goes on from the converged trial, whose materials have changed a little.</summary>
    public bool Amend() => corrector.Converge(constraint, newton with { GoesOn = newton.KeepFactorsBelow > 0, NeedsTangent = false });

    /// <summary>The same from a disturbed trial, for a step of the same size. Drifting leads away from unstable states, which Newton's method does not.</summary>
    public bool CorrectAgain(bool driftsFirst)
    {
        Keep();
        return (!driftsFirst || Drift(0, ChordIterations)) && Converge(failures: 0) is not null;
    }

    private string? Converge(int failures)
    {
        Keep();
        constraint.Choice = RootChoice.Nearest;
        if (corrector.Converge(constraint, newton))
        {
            return constraint.Name;
        }

        // Old factors mislead where a point loses or regains nearly all its stiffness; then each iteration gets its own.
        int iterations = ChordIterations;
        double withheld = failures < 2 ? 0.5 : 1;
        for (int round = 0; round < Rounds + (4 * failures) && Size > 0; round++)
        {
            // Where the drift is slow, more of the softening speeds it up; too much of it overshoots.
            bool drifted = Drift(1 - withheld, iterations);
            iterations = drifted || withheld < 1 ? iterations : 1;
            if (drifted && failures > 0)
            {
                Release();
            }

            withheld = drifted ? withheld / 3 : Math.Min(1, 4.5 * withheld);
            constraint.Choice = RootChoice.Nearest;
            if (drifted && corrector.Converge(constraint, newton))
            {
                return constraint.Name;
            }
        }

        return null;
    }

    /// <summary>
    /// As the last point round a node breaks, the node flies to wherever the others would have it, with hardly a force.
    /// Iterations flicker across that, so a point that the evaluated trial breaks is taken as broken for the whole step.
    /// </summary>
    private void Release()
    {
        if (Trial.Equations.Exhausted() is { } released)
        {
            (Trial.Equations.Committed, HasReleased) = (released, true);
        }
    }

    private bool Drift(double softening, int iterations)
    {
        Trial.MoveTo(kept, keptLoadFactor);
        constraint.Choice = RootChoice.Stable;
        if (!corrector.Relax(constraint, newton with { Softening = softening, DivergesAbove = softening > 0 ? 10 : double.PositiveInfinity }, iterations))
        {
            return false;
        }

        Keep();
        return true;
    }

    /// <summary>
    /// The last resort: takes the damage of a few secant iterations from the predictor as it is,
    /// and finds the load that the specimen then carries. That state is in equilibrium, but lies beside the path.
    /// </summary>
    public string? Jump(bool mayStiffen)
    {
        constraint.Reset();
        IsOverstressed = false;
        Keep();

        if (Trial.Equations.HasPhaseField)
        {
            return JumpWithPhaseField(mayStiffen);
        }

        // Should even these diverge, the last sound iterate serves, and at worst the predictor.
        int passes = 0;
        while (passes < JumpPasses && Drift(0, 1))
        {
            passes++;
        }

        Trial.MoveTo(kept, keptLoadFactor);
        newton.Evaluate(Trial);
        Trial.Equations.Committed = Trial.Equations.Next();

        // Equilibrium comes first, since nodes that have broken loose move too far for the drivers' linearisation.
        var frozen = newton.Frozen();
        Trial.SetLoadFactor(level.Target = Trial.Start.LoadFactor);
        if (!corrector.Converge(level, frozen) || !corrector.Converge(onset, frozen))
        {
            return null;
        }

        // Held loads may overload points that no load factor relieves.
        IsOverstressed = !(Trial.Equations.Growth().Largest < Overstressed);
        return IsOverstressed ? null : JumpName;
    }

    /// <summary>A phase field out of balance has no load at which it stops, so it is taken on in pieces until a whole step converges from one.</summary>
    private string? JumpWithPhaseField(bool mayStiffen)
    {
        var frozen = (newton with { LoadingMargin = PointInput.Frozen }).Descending();
        newton.Evaluate(Trial);
        double size = Trial.Equations.Growth().Norm;
        Trial.Equations.Committed = (mayStiffen ? Trial.Equations.Stiffened() : null) ?? Trial.Equations.Committed;
        for (int round = 0; round < JumpRounds && size > 0 && !(Trial.LoadFalls && Trial.LoadFactor * Trial.Start.LoadFactor <= 0); round++)
        {
            Trial.MoveTo(kept, keptLoadFactor);
            newton.Evaluate(Trial);
            IsOverstressed = round > 0 && Trial.Equations.Growth().Norm > Size;
            Trial.Equations.Committed = Trial.Equations.Next();
            level.Target = Trial.LoadFactor;
            if (corrector.Converge(level, frozen) && Trial.Equations.Growth().Norm == 0)
            {
                return JumpName;
            }

            Keep();
            constraint.Reset(size);
            bool drifted = Drift(0, 1) && Drift(0, 1);
            constraint.Choice = RootChoice.Nearest;
            if (drifted && corrector.Converge(constraint, newton))
            {
                return JumpName;
            }

            Trial.MoveTo(kept, keptLoadFactor);
        }

        return null;
    }

    private void Keep()
    {
        Trial.Vectors.Copy(Trial.Unknowns, kept);
        keptLoadFactor = Trial.LoadFactor;
    }
}
