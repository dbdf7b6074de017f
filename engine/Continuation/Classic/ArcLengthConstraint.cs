using Ual.Engine.Assembly;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// The paper's constraint g = ‖Δx‖² + β²‖Δf‖² − Δl², where x holds all displacements and nonlocal strains
/// and f the loads and reactions. A phase field counts as the opening that goes with it.
/// </summary>
internal sealed class ArcLengthConstraint(Equations equations, UalScheme scheme) : IConstraint
{
    private readonly int size = equations.Size;
    private readonly double[] step = new double[equations.Size],
        forceStep = new double[equations.Size];
    private readonly double[] forceA = new double[equations.Size],
        forceB = new double[equations.Size];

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
                forceStep[i] =
                    i < trial.Equations.FreeCount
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
        double length = Measure(trial),
            gap = (length * length) - (Length * Length);
        double[] a = trial.Balancing,
            b = trial.Response;
        ForceChange(trial, a, 0, forceA);
        ForceChange(trial, b, 1, forceB);
        double stepA = Dot(step, forceStep, a, forceA),
            stepB = Dot(step, forceStep, b, forceB);
        if (scheme == UalScheme.Consistent)
        {
            return -((gap / 2) + stepA) / stepB;
        }

        // Of the quadratic's roots, the one that goes further along the current step is at the smaller angle to it.
        double square = Dot(b, forceB, b, forceB),
            half = stepB + Dot(a, forceA, b, forceB);
        double constant = gap + (2 * stepA) + Dot(a, forceA, a, forceA);
        double root = Math.CopySign(Math.Sqrt((half * half) - (square * constant)), stepB);
        return root * half > 0 ? -constant / (half + root) : (root - half) / square;
    }

    private double Dot(double[] first, double[] firstForce, double[] second, double[] secondForce) =>
        Dot(first, second)
        + (ForceWeight == 0 ? 0 : ForceWeight * ForceWeight * VectorMath.Dot(firstForce, secondForce));

    private double Dot(double[] first, double[] second)
    {
        if (equations.Model.Bounds is not { } field)
        {
            return VectorMath.Dot(first, second);
        }

        var (isField, fieldWeight, sum) = (equations.IsField, field.Opening * field.Opening, 0.0);
        for (int i = 0; i < size; i++)
        {
            sum += (isField[i] ? fieldWeight : 1) * first[i] * second[i];
        }

        return sum;
    }

    private void ForceChange(Trial trial, double[] direction, double loadChange, double[] change)
    {
        if (ForceWeight != 0)
        {
            trial.Equations.Tangent.MultiplyAtBoundary(direction, change);
            for (int i = 0; i < trial.Equations.FreeCount; i++)
            {
                change[i] = loadChange * trial.Leg.Scaled.Forces[i];
            }
        }
    }
}
