using Ual.Engine.Assembly;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// Held loads can make a part of the specimen give way that the scaled ones have no hold on, so that no load factor stops it.
/// This lets the damage run at a constant load, as it would in a test, until it stops by itself or the specimen collapses.
/// </summary>
internal sealed class Settling(Corrector corrector, Iteration newton, EnergyAudit audit)
{
    private const int MostRounds = 300;

    // The damage has stopped when no driver is this far beyond its threshold, in the weighted measure.
    private const double AtRest = 1e-4;

    // A specimen has collapsed when it has moved so many times as far as it had before, and its loads have done more work than all before.
    private const double Collapsed = 3;

    // A scaled force may itself be more than the specimen now carries, and is then lowered to these shares in turn.
    private static readonly double[] SharesOfForce = [1, 0.95, 0.85, 0.6, 0.2];

    private readonly GaugeConstraint level = new(GrowthStep.JumpName, NumberedGauge.LoadFactor());

    /// <summary>Whether the last jump ran away at its least load.</summary>
    public bool HasCollapsed { get; private set; }

    private Trial Trial => corrector.Trial;

    /// <summary>Starts from the damage of the predictor in the trial.</summary>
    public string? Jump()
    {
        newton.Evaluate(Trial);
        var disturbed = Trial.Equations.Next();
        foreach (double share in SharesOfForce.Take(Trial.Leg.Axes.IsForceDriven ? SharesOfForce.Length : 1))
        {
            Trial.Begin(disturbed);
            Trial.MoveTo(Trial.Start.Unknowns, Trial.Start.LoadFactor);
            Trial.SetLoadFactor(level.Target = share * Trial.Start.LoadFactor);
            if (ComesToRest())
            {
                return GrowthStep.JumpName;
            }
        }

        return null;
    }

    private bool ComesToRest()
    {
        var frozen = newton.Frozen();
        double furthest = Collapsed * Collapsed * VectorMath.Dot(Trial.Start.Unknowns, Trial.Start.Unknowns);
        HasCollapsed = false;
        for (int round = 0; round < MostRounds && !HasCollapsed && corrector.Converge(level, frozen); round++)
        {
            HasCollapsed = VectorMath.Dot(Trial.Unknowns, Trial.Unknowns) > furthest && Trial.Energy.Work > Math.Abs(audit.Work);
            if (Trial.Equations.Growth().Largest < AtRest)
            {
                return !HasCollapsed;
            }

            Trial.PassThrough();
            newton.Evaluate(Trial);
            Trial.Equations.Committed = Trial.Equations.Next();
        }

        return false;
    }
}
