using Ual.Engine.Assembly;
using Ual.Engine.Materials;
using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>
/// Takes the damage of a few secant iterations from the prediction as it is, and finds the load that the specimen then
/// carries. That state is in equilibrium, but lies beside the path.
/// </summary>
internal sealed record SecantJump : IStepMethod
{
    private const int Passes = 6;

    // A jump has not landed while a driver is this far beyond its threshold, in the weighted measure.
    private const double Overstressed = 1e-3;

    public Role Role => Role.Jump;

    public StepOutcome Try(Workshop shop, Prediction prediction)
    {
        var trial = shop.Trial;
        var corrector = new GrowthCorrector(shop);

        // Should even these diverge, the last sound iterate serves, and at worst the prediction.
        corrector.Keep();
        int passes = 0;
        while (passes < Passes && corrector.Drift(0, 1))
        {
            passes++;
        }

        corrector.GoBack();
        shop.Newton.Evaluate(trial);
        trial.Revise(trial.Equations.Next());

        // Equilibrium comes first, since nodes that have broken loose move too far for the drivers' linearisation.
        var frozen = shop.Newton.Frozen();
        var level = GaugeConstraint.AtLoad(trial.Start.LoadFactor);
        trial.SetLoadFactor(level.Target);
        bool balances =
            shop.Corrector.Converge(level, frozen) && shop.Corrector.Converge(new OnsetConstraint(), frozen);

        // Held loads may overload points that no load factor relieves.
        bool isOverstressed = balances && !(trial.Surfaces.Growth.Largest < Overstressed);
        return new(StepKind.Jump, balances && !isOverstressed, shop.Newton with { LoadingMargin = PointInput.Frozen })
        {
            Growth = corrector.Constraint.Size,
            IsOverstressed = isOverstressed,
        };
    }
}

/// <summary>
/// A phase field out of balance has no load at which it stops, so it is taken on in pieces until a whole step converges
/// from one.
/// </summary>
/// <param name="MayStiffen">Whether broken material may be left more stiffness from now on.</param>
internal sealed record PiecewiseJump(bool MayStiffen) : IStepMethod
{
    private const int Rounds = 30;

    public Role Role => Role.Jump;

    public StepOutcome Try(Workshop shop, Prediction prediction)
    {
        var trial = shop.Trial;
        var corrector = new GrowthCorrector(shop);
        var frozen = shop.Newton with { LoadingMargin = PointInput.Frozen };
        corrector.Keep();
        shop.Newton.Evaluate(trial);
        double size = trial.Surfaces.Growth.Norm;
        trial.Revise(MayStiffen ? trial.Equations.Stiffened() : null);
        bool lands = false,
            isOverstressed = false;
        for (int round = 0; round < Rounds && size > 0 && !lands && !trial.LoadIsGone; round++)
        {
            corrector.GoBack();
            shop.Newton.Evaluate(trial);
            isOverstressed = round > 0 && trial.Surfaces.Growth.Norm > size;
            trial.Revise(trial.Equations.Next());
            var level = GaugeConstraint.AtLoad(trial.LoadFactor);
            lands = shop.Corrector.Converge(level, frozen.Descending()) && trial.Surfaces.Growth.Norm == 0;
            if (!lands)
            {
                corrector.Keep();
                corrector.Constraint.Size = size;
                lands = corrector.Drift(0, 1) && corrector.Drift(0, 1) && corrector.Iterate();
            }

            if (!lands)
            {
                corrector.GoBack();
            }
        }

        return new(StepKind.Jump, lands, frozen) { Growth = size, IsOverstressed = isOverstressed };
    }
}
