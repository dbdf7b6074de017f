using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// The paper's constraint g = ‖Δx‖² + β²‖Δf‖² − Δl², where x holds all displacements and nonlocal strains
/// and f the loads and reactions.
/// </summary>
internal sealed class ArcLengthConstraint(int size, UalScheme scheme) : IConstraint
{
    private readonly double[] step = new double[size], forceStep = new double[size], forceA = new double[size], forceB = new double[size];

    public string Name => "arc";

    /// <summary>Δl.</summary>
    public double Length { get; set; }

    /// <summary>β.</summary>
    public double ForceWeight { get; set; }

    /// <summary>The length of the evaluated trial step.</summary>
    public double Measure(Trial trial)
    {
        trial.Step(step);
        if (ForceWeight != 0)
        {
            for (int i = 0; i < size; i++)
            {
                forceStep[i] = i < trial.Equations.FreeCount
                    ? (trial.LoadFactor - trial.Start.LoadFactor) * trial.Leg.Scaled.Forces[i]
                    : trial.Equations.Forces[i] - trial.Start.Forces[i];
            }
        }

        return Math.Sqrt(Dot(step, forceStep, step, forceStep));
    }

    /// <summary>The length of the response to the load factor.</summary>
    public double MeasureResponse(Trial trial)
    {
        ForceChange(trial, trial.Response, 1, forceB);
        return Math.Sqrt(Dot(trial.Response, forceB, trial.Response, forceB));
    }

    public bool IsMet(Trial trial, double tolerance)
    {
        // A short step is the difference of long vectors, and is known only to their last digits.
        double rounding = 1e-14 * Math.Sqrt(VectorMath.Dot(trial.Unknowns, trial.Unknowns));
        return Math.Abs(Measure(trial) - Length) <= (tolerance * Length) + rounding;
    }

    public double LoadChange(Trial trial)
    {
        double length = Measure(trial), gap = (length * length) - (Length * Length);
        double[] a = trial.Balancing, b = trial.Response;
        ForceChange(trial, a, 0, forceA);
        ForceChange(trial, b, 1, forceB);
        double stepA = Dot(step, forceStep, a, forceA), stepB = Dot(step, forceStep, b, forceB);
        if (scheme == UalScheme.Consistent)
        {
            return -((gap / 2) + stepA) / stepB;
        }

        // Of the quadratic's roots, the one that goes further along the current step is at the smaller angle to it.
        double square = Dot(b, forceB, b, forceB), half = stepB + Dot(a, forceA, b, forceB);
        double constant = gap + (2 * stepA) + Dot(a, forceA, a, forceA);
        double root = Math.CopySign(Math.Sqrt((half * half) - (square * constant)), stepB);
        return root * half > 0 ? -constant / (half + root) : (root - half) / square;
    }

    private double Dot(double[] first, double[] firstForce, double[] second, double[] secondForce) =>
        VectorMath.Dot(first, second) + (ForceWeight == 0 ? 0 : ForceWeight * ForceWeight * VectorMath.Dot(firstForce, secondForce));

    private void ForceChange(Trial trial, double[] direction, double loadChange, double[] change)
    {
        if (ForceWeight != 0)
        {
            trial.Equations.MultiplyAtBoundary(direction, change);
            for (int i = 0; i < trial.Equations.FreeCount; i++)
            {
                change[i] = loadChange * trial.Leg.Scaled.Forces[i];
            }
        }
    }
}
