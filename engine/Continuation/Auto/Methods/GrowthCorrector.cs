namespace Ual.Engine.Continuation;

/// <summary>
/// Corrects one attempt under the growth constraint. Newton's method fails where the predictor loads the wrong points;
/// iterations with only part of the softening in the Jacobian then drift towards a stable set of loading points, from
/// which Newton's method finishes.
/// </summary>
internal sealed class GrowthCorrector(Workshop shop)
{
    private const int ChordIterations = 3,
        Rounds = 6;

    private (double[] Unknowns, double LoadFactor) kept = (new double[shop.Trial.Equations.Size], 0);

    /// <summary>Its size is that of the first iterate's growth, unless it is set.</summary>
    public GrowthConstraint Constraint { get; } = new(shop.Policy.LostAbove);

    private Trial Trial => shop.Trial;

    /// <summary>The outcome of a step that it has corrected, or failed to.</summary>
    public StepOutcome Outcome(bool converged) =>
        new(StepKind.Growth, converged, shop.Newton) { Growth = Constraint.Size, Corrector = this };

    /// <summary>Newton's method alone.</summary>
    public bool Iterate()
    {
        Constraint.Choice = RootChoice.Nearest;
        return shop.Corrector.Converge(Constraint, shop.Newton);
    }

    /// <summary>Newton's method and drifting in turn, harder for a greater effort.</summary>
    public bool Converge(int effort)
    {
        if (effort > 0)
        {
            shop.Newton.Evaluate(Trial);
            Constraint.Size = Trial.Surfaces.Growth.Norm;
            Release();
        }

        Keep();
        if (Iterate())
        {
            return true;
        }

        // Old factors mislead where a point loses or regains nearly all its stiffness; then each iteration gets its
        // own.
        int iterations = ChordIterations;
        double withheld = effort < 2 ? 0.5 : 1;
        for (int round = 0; round < Rounds + (4 * effort) && Constraint.Size > 0; round++)
        {
            // Where the drift is slow, more of the softening speeds it up; too much of it overshoots.
            bool drifted = Drift(1 - withheld, iterations);
            iterations = drifted || withheld < 1 ? iterations : 1;
            if (drifted && effort > 0)
            {
                Release();
            }

            withheld = drifted ? withheld / 3 : Math.Min(1, 4.5 * withheld);
            if (drifted && Iterate())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The same from a disturbed trial. Drifting leads away from unstable states, which Newton's method does not.
    /// </summary>
    public bool ConvergeAgain(bool driftsFirst)
    {
        Keep();
        return (!driftsFirst || Drift(0, ChordIterations)) && Converge(effort: 0);
    }

    /// <summary>Goes on from the converged trial, whose materials have changed a little.</summary>
    public bool Amend() =>
        shop.Corrector.Converge(
            Constraint,
            shop.Newton with
            {
                GoesOn = shop.Newton.KeepFactorsBelow > 0,
                NeedsTangent = false,
            }
        );

    /// <summary>
    /// Iterates from the kept state with this share of the softening, and keeps the result if it is sound.
    /// </summary>
    public bool Drift(double softening, int iterations)
    {
        GoBack();
        Constraint.Choice = RootChoice.Stable;
        double divergesAbove = softening > 0 ? 10 : double.PositiveInfinity;
        var method = shop.Newton with { Softening = softening, DivergesAbove = divergesAbove };
        if (!shop.Corrector.Relax(Constraint, method, iterations))
        {
            return false;
        }

        Keep();
        return true;
    }

    public void Keep()
    {
        Trial.Vectors.Copy(Trial.Unknowns, kept.Unknowns);
        kept.LoadFactor = Trial.LoadFactor;
    }

    public void GoBack() => Trial.MoveTo(kept.Unknowns, kept.LoadFactor);

    /// <summary>
    /// As the last point round a node breaks, the node flies to wherever the others would have it, with hardly a force.
    /// Iterations flicker across that, so a point that the evaluated trial breaks is taken as broken for the whole
    /// step.
    /// </summary>
    private void Release() => Trial.Revise(Trial.Equations.Exhausted());
}
