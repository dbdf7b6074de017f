using Ual.Engine.Materials;
using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// Held loads can make a part of the specimen give way that the scaled ones have no hold on, so that no load factor
/// stops it. This lets the damage run at a constant load, as it would in a test, until it stops by itself or the
/// specimen collapses.
/// </summary>
internal sealed record Settling : IStepMethod
{
    private const int MostRounds = 300;

    // The damage has stopped when no driver is this far beyond its threshold, in the weighted measure.
    private const double AtRest = 1e-4;

    // A specimen has collapsed when it has moved so many times as far as it had before, and its loads have done more
    // work than all before.
    private const double Collapsed = 3;

    public Role Role => Role.Jump;

    /// <summary>Starts from the prediction's damage. It ends overstressed if the specimen runs away.</summary>
    public StepOutcome Try(Workshop shop, Prediction prediction)
    {
        var trial = shop.Trial;
        shop.Newton.Evaluate(trial);
        trial.Revise(trial.Equations.Next());
        trial.MoveToStart();
        var (rests, collapses) = LetRun(shop);
        return new(StepKind.Jump, rests, shop.Newton with { LoadingMargin = PointInput.Frozen })
        {
            IsOverstressed = collapses,
        };
    }

    private static (bool Rests, bool Collapses) LetRun(Workshop shop)
    {
        var trial = shop.Trial;
        var level = GaugeConstraint.AtLoad(trial.LoadFactor);
        double furthest = Collapsed * Collapsed * VectorMath.Dot(trial.Start.Unknowns, trial.Start.Unknowns);
        for (int round = 0; round < MostRounds && shop.Corrector.Converge(level, shop.Newton.Frozen()); round++)
        {
            bool isFar = VectorMath.Dot(trial.Unknowns, trial.Unknowns) > furthest;
            bool collapses = isFar && trial.Energy.Work > Math.Abs(shop.Audit.Work);
            if (collapses || trial.Surfaces.Growth.Largest < AtRest)
            {
                return (!collapses, collapses);
            }

            trial.PassThrough();
            shop.Newton.Evaluate(trial);
            trial.Revise(trial.Equations.Next());
        }

        return (false, false);
    }
}
