using Ual.Engine.Materials;
using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// A step with the materials' state frozen, to a given load factor or to where a surface starts to load.
/// </summary>
internal sealed class ElasticStep(Corrector corrector, StepPolicy policy)
{
    private const int MostIterations = 60;

    // It stops this far short of the loading surface, in the surface's weighted measure.
    private const double Margin = 1e-9;

    // A step that changes the load factor by less than this share is not worth a row of the path.
    private const double ShortestReach = 1e-5;

    // A step that falls short of an onset by more than this share is followed by another.
    private const double CloseToOnset = 1e-3;

    // The field's tangent is a difference over this share of the step.
    private const double DifferenceShare = 1e-4;

    // A linear step is balanced this much more closely than others if a few solves do that, so that its onset is exact.
    private const double Polish = 1e-3;
    private const int SolvesToPolish = 4,
        MostSolves = 10;

    private readonly double[] balanced = new double[corrector.Trial.Equations.Size];
    private readonly GaugeConstraint load = new(NumberedGauge.LoadFactor());

    /// <summary>The response to the load factor at the step's start.</summary>
    public double[] Leaving { get; } = new double[corrector.Trial.Equations.Size];

    /// <summary>The same at its end.</summary>
    public double[] Arriving { get; } = new double[corrector.Trial.Equations.Size];

    /// <summary>Whether a surface loads beyond its end.</summary>
    public bool EndsAtOnset { get; private set; }

    /// <summary>Whether the secant at its start could be factorized.</summary>
    public bool IsRegular { get; private set; }

    /// <summary>Its direction on the curve at its start, unscaled.</summary>
    public CurveVector Heading { get; private set; }

    private Trial Trial => corrector.Trial;

    private int Sense => Trial.Leg.Sense;

    /// <summary>Goes to the end of the leg, or by this change of the load factor if that is less.</summary>
    public StepOutcome Try(CurveFrame frame, double reach)
    {
        var method = policy.Newton with { LoadingMargin = PointInput.Frozen };
        Trial.MoveToStart();
        method.Evaluate(Trial);
        IsRegular = corrector.Linearise(0);
        Trial.Response.CopyTo(Leaving, 0);
        Heading = IsRegular ? frame.Heading(Leaving, 1) : default;
        double from = Trial.Start.LoadFactor;
        double target = reach < Sense * (Trial.Leg.To - from) ? from + (Sense * reach) : Trial.Leg.To;

        // Cracks close abruptly where the load passes through zero, so a step that may close them ends there.
        bool converged = IsRegular && Take(!policy.SecantIsLinear && from * target < 0 ? 0 : target, method);

        // A step that had to stiffen broken material has left the path.
        return new(Trial.HasRevised ? StepKind.Jump : StepKind.Elastic, converged, method);
    }

    /// <summary>Leaves the trial at the step's end, which is its start if a surface loads at once.</summary>
    private bool Take(double target, in Iteration method)
    {
        double from = Trial.Start.LoadFactor,
            shortest = ShortestReach * Math.Abs(from);
        Leaving.CopyTo(Arriving, 0);
        EndsAtOnset =
            Sense * ReachOfOnset(Leaving, 1 - ShortestReach) <= shortest
            && (!policy.IsNonlocal || shortest == 0 || LoadsWithin(DifferenceShare * Math.Abs(from), method));
        if (EndsAtOnset)
        {
            return true;
        }

        Trial.Move(target - from, Leaving, 1);
        Trial.SetLoadFactor(target);

        // Drivers are convex in the load factor, or nearly so, and Newton's method from the far end falls to the onset.
        for (int iteration = 0; iteration < MostIterations && Balance(method); iteration++)
        {
            FindArriving(method);
            double reach = Trial.LoadFactor - from,
                share = 1 + (ReachOfOnset(Arriving, 1) / reach);
            double growth = Trial.Surfaces.Growth.Largest;
            if (growth == 0 || (!(share < 1) && growth < method.Tolerance))
            {
                EndsAtOnset =
                    iteration > 0 && Sense * ReachOfOnset(Arriving, Predictor.Near) <= CloseToOnset * Math.Abs(reach);
                return true;
            }

            // No surface loads at the start, so an estimate that goes back there has met a driver that is not convex.
            share = share < 1 && share * Math.Abs(reach) > shortest ? share : 0.5;
            if (Math.Abs(share * reach) <= shortest)
            {
                EndsAtOnset = true;
                Trial.MoveToStart();
                method.Evaluate(Trial);
                return true;
            }

            Trial.Shorten(share);
        }

        return false;
    }

    /// <summary>
    /// Outside the active zone a field's source is linearised at an earlier state, so what the tangent says is tried
    /// out.
    /// </summary>
    private bool LoadsWithin(double reach, in Iteration method)
    {
        Trial.Move(Sense * reach, Leaving, 1);
        bool loads = !Balance(method) || Trial.Surfaces.Growth.Largest > 0;
        Trial.MoveToStart();
        method.Evaluate(Trial);
        return loads;
    }

    /// <summary>
    /// The change of the load factor that brings the first of the drivers near their thresholds to them.
    /// </summary>
    private double ReachOfOnset(double[] response, double nearness) =>
        Trial.Surfaces.Along(response, nearness).FirstToReach(-Margin, Sense);

    /// <summary>
    /// Where materials unload linearly, so do the displacements, and the nodal field is linear in its source.
    /// </summary>
    private bool Balance(in Iteration method)
    {
        if (!policy.SecantIsLinear)
        {
            load.Target = Trial.LoadFactor;
            return corrector.Converge(
                    load,
                    method with
                    {
                        KeepFactorsBelow = 0,
                        Patience = 4,
                        DivergesAbove = double.PositiveInfinity,
                    }
                ) || Descend(method.Descending());
        }

        for (int solves = 0; solves < MostSolves; solves++)
        {
            if (method.Evaluate(Trial) <= (solves < SolvesToPolish ? Polish : 1) * method.Tolerance)
            {
                return true;
            }

            corrector.Rebalance();
        }

        return false;
    }

    private bool Descend(in Iteration method)
    {
        if (corrector.Converge(load, method))
        {
            return true;
        }

        if (Trial.Equations.Stiffened() is not { } stiffened)
        {
            return false;
        }

        Trial.Revise(stiffened);
        return corrector.Converge(load, method);
    }

    private void FindArriving(in Iteration method)
    {
        if (!policy.SecantIsLinear)
        {
            Trial.Response.CopyTo(Arriving, 0);
            return;
        }

        double loadFactor = Trial.LoadFactor,
            reach = loadFactor - Trial.Start.LoadFactor;
        Slope(Trial.Start.Unknowns, reach);

        // The field's source is not linear: from +λ to −λ its chord may be flat while it rises steeply at both ends.
        if (policy.IsNonlocal && Trial.Start.Unknowns.AsSpan().ContainsAnyExcept(0.0))
        {
            Trial.Unknowns.CopyTo(balanced, 0);
            Trial.Move(DifferenceShare * reach, Arriving, 1);
            method.Evaluate(Trial);
            corrector.Rebalance();
            Slope(balanced, DifferenceShare * reach);
            Trial.MoveTo(balanced, loadFactor);
            method.Evaluate(Trial);
        }
    }

    private void Slope(double[] from, double reach)
    {
        Array.Clear(Arriving);
        VectorMath.AddScaled(Arriving, 1 / reach, Trial.Unknowns);
        VectorMath.AddScaled(Arriving, -1 / reach, from);
    }
}
