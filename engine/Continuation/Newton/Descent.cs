using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// Solves a step at a fixed displacement by going downhill, as a damped specimen would, to the stable state next to the
/// trial. The Jacobian keeps as much of its softening as leaves it positive, and each correction goes as far as the
/// unbalanced forces push.
/// </summary>
internal sealed class Descent(Corrector corrector)
{
    private const int MostIterations = 150,
        UphillShares = 7;

    // Kinks can keep the last of the residual flickering, so after this many iterations its bound grows with them.
    private const double Patient = 10;

    // The share of the softening that is withheld changes by this factor, and is dropped below the least.
    private const double Factor = 3,
        LeastWithheld = 0.01;

    private readonly double[] correction = new double[corrector.Trial.Equations.Size];

    private int harmless;

    private Trial Trial => corrector.Trial;

    /// <summary>
    /// When it succeeds, the equations are evaluated at the solution. <paramref name="isFutile"/> may end it after so
    /// many iterations.
    /// </summary>
    public bool Converge(GaugeConstraint constraint, in Iteration method, Func<int, bool>? isFutile = null)
    {
        double withheld = 1 / Factor;
        double? known = null;
        int uphills = harmless = 0;
        for (int iteration = 0; iteration < MostIterations && !corrector.Effort.ShouldStop(); iteration++)
        {
            double error = known ?? method.Evaluate(Trial);
            bool isMet = constraint.IsMet(Trial, method.Tolerance);
            if (!double.IsFinite(error) || (isMet && error <= method.Tolerance * Math.Max(1, iteration / Patient)))
            {
                return double.IsFinite(error) && corrector.Linearise(method.Softening);
            }

            if (isFutile?.Invoke(iteration) is true)
            {
                return false;
            }

            corrector.Effort.Iterations++;
            double change;
            while (!Aim(constraint, method.Softening * (1 - withheld), isMet, out change) && withheld < 1)
            {
                withheld = Math.Clamp(Factor * withheld, LeastWithheld, 1);
            }

            // A Jacobian that is not symmetric can have negative pivots with no softening at all.
            harmless = withheld == 1 ? Math.Max(harmless, Trial.Solver.NegativePivots) : harmless;
            if (!double.IsFinite(change))
            {
                return false;
            }

            // Cracks that close have no potential, and a correction may lead uphill whatever is withheld. Equal shares
            // of such could cycle.
            Trial.Move(
                isMet && Trial.WorkOfImbalance(correction) <= 0 ? 0.5 / (1 + (uphills++ % UphillShares)) : 1,
                correction,
                change
            );
            (double length, known) = isMet ? LineSearch.Along(Trial, correction, method, mayLengthen: true) : (1, null);
            withheld =
                length < 0.2 ? Math.Clamp(Factor * withheld, LeastWithheld, 1)
                : length < 1 ? withheld
                : withheld > LeastWithheld ? withheld / Factor
                : 0;
        }

        return false;
    }

    /// <summary>Finds a correction, and says whether it leads downhill.</summary>
    private bool Aim(GaugeConstraint constraint, double softening, bool isMet, out double change)
    {
        change = corrector.Linearise(softening) ? constraint.LoadChange(Trial) : double.NaN;
        Trial.Balancing.CopyTo(correction, 0);
        VectorMath.AddScaled(correction, change, Trial.Response);

        // A force that is led by its displacement may be past its peak.
        double lead =
            Trial.Leg.Sense
            * (constraint.Target - Trial.Read(constraint.Gauge, Trial.Start))
            * Trial.Rate(constraint.Gauge, Trial.Response, 1);
        return double.IsFinite(change)
            && Trial.Solver.NegativePivots <= harmless + (lead < 0 ? 1 : 0)
            && (!isMet || Trial.WorkOfImbalance(correction) > 0);
    }
}
