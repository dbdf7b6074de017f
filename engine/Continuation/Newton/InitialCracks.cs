using Ual.Engine.Assembly;
using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>Gives the nodes that start broken the profile of a crack around them, before any load is applied.</summary>
internal static class InitialCracks
{
    // The profile spreads by one layer of nodes an iteration, over up to ten lengths.
    private static readonly Iteration Spreading = new(Tolerance: 1e-8, MaxIterations: 2000);

    public static void Settle(Corrector corrector)
    {
        if (!corrector.Converge(new GaugeConstraint(NumberedGauge.LoadFactor()), Spreading))
        {
            throw new InputException(
                "The phase field found no profile around the region that starts broken. "
                    + "Refine the mesh there to half of the field's length."
            );
        }

        var (unknowns, isField) = (corrector.Trial.Unknowns, corrector.Trial.Equations.IsField);
        if (unknowns.Where((_, unknown) => isField[unknown]).Min() > StateKeeper.NearlyBroken)
        {
            throw new InputException(
                "The region that starts broken spreads over the whole phase field, so nothing is left to crack. "
                    + "Shorten the field's length, or the region."
            );
        }

        corrector.Trial.Commit();
    }
}
