namespace Ual.Engine.Continuation;

/// <summary>Goes along the secant in one step, to the end of the leg or to where damage starts to grow again.</summary>
internal sealed class ElasticStep(Corrector corrector)
{
    private const int MostIterations = 60;

    // It stops this far short of the damage surface, as a share of a point's strength.
    private const double Margin = 1e-9;

    private readonly double[] none = new double[corrector.Trial.Equations.Size];

    private Trial Trial => corrector.Trial;

    /// <summary>The response to the load factor, along the step.</summary>
    public double[] Response { get; } = new double[corrector.Trial.Equations.Size];

    /// <summary>Leaves the trial at the step's end, which is its start if damage grows at once.</summary>
    public bool Take(in Iteration method)
    {
        var (leg, start) = (Trial.Leg, Trial.Start);
        Trial.MoveToStart();
        method.Evaluate(Trial);
        if (!corrector.Linearise(0))
        {
            return false;
        }

        Trial.Move(leg.To - start.LoadFactor, Trial.Response, 1);
        Trial.SetLoadFactor(leg.To);

        // Driving strains are convex in the load factor, so Newton's method from the far end falls to the onset.
        for (int iteration = 0; iteration < MostIterations && Balance(method); iteration++)
        {
            double reach = Trial.LoadFactor - start.LoadFactor;
            Trial.Step(Response);
            for (int i = 0; i < Response.Length; i++)
            {
                Response[i] /= reach;
            }

            double back = Trial.Equations.GrowthAlong(none, Response, 1).FirstToReach(-Margin, leg.Sense);
            if (!(leg.Sense * back < 0))
            {
                return true;
            }

            if (back / reach < -1 + 1e-12 || Math.Abs(reach + back) <= 1e-5 * Math.Abs(start.LoadFactor))
            {
                Trial.MoveToStart();
                return true;
            }

            Trial.Shorten(1 + (back / reach));
        }

        return false;
    }

    /// <summary>With damage frozen the displacements are linear, and the nonlocal strain is linear in its source.</summary>
    private bool Balance(in Iteration method)
    {
        for (int iteration = 0; iteration < 10; iteration++)
        {
            if (method.Evaluate(Trial) <= (iteration < 4 ? 1e-3 * method.Tolerance : method.Tolerance))
            {
                return true;
            }

            corrector.Rebalance();
        }

        return false;
    }
}
