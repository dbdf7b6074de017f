using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>How a step is iterated.</summary>
/// <param name="Tolerance">The bound on the relative residuals.</param>
/// <param name="MaxIterations">The most corrections.</param>
internal readonly record struct Iteration(double Tolerance, int MaxIterations)
{
    /// <summary>See <see cref="Assembly.MaterialPoints.LoadingMargin"/>.</summary>
    public double LoadingMargin { get; init; }

    /// <summary>1 for Newton's method, 0 for the secant fixed point.</summary>
    public double Softening { get; init; } = 1;

    /// <summary>The factors are kept while each iteration cuts the residual to less than this share.</summary>
    public double KeepFactorsBelow { get; init; }

    /// <summary>Gives up after this many fresh Jacobians in a row that bring no new least residual.</summary>
    public int Patience { get; init; } = int.MaxValue;

    /// <summary>Gives up when a fresh Jacobian multiplies the residual by more than this.</summary>
    public double DivergesAbove { get; init; } = double.PositiveInfinity;

    /// <summary>See <see cref="Trial.Evaluate"/>.</summary>
    public double ShareOfLargestForce { get; init; } = 1;

    /// <summary>Corrects even a predictor that is in equilibrium, so that B is the tangent of the path there.</summary>
    public bool NeedsTangent { get; init; }

    public double Evaluate(Trial trial) => trial.Evaluate(LoadingMargin, ShareOfLargestForce);
}

/// <summary>The one Newton loop: brings a trial state to equilibrium under a constraint.</summary>
internal sealed class Corrector(Trial trial)
{
    private readonly double[] correction = new double[trial.System.Size], residual = new double[trial.System.Size];
    private readonly BroydenUpdates updates = new(trial.System.FreeCount, 8);

    public Trial Trial => trial;

    public int Iterations { get; set; }

    public int Factorizations { get; set; }

    /// <summary>Asked before every iteration; the loop fails as soon as it says yes.</summary>
    public Func<bool> ShouldStop { get; set; } = () => false;

    /// <summary>Factorizes at the evaluated trial state.</summary>
    public bool Linearise(double softening)
    {
        Factorizations++;
        updates.Clear();
        return trial.Linearise(softening);
    }

    /// <summary>Iterates from the trial state. When it succeeds, the system is evaluated at the solution.</summary>
    public bool Converge(IConstraint constraint, in Iteration method)
    {
        double previous = double.PositiveInfinity, least = double.PositiveInfinity;
        double first = 0;
        bool fresh = true, atRounding = false;
        if (method.KeepFactorsBelow > 0)
        {
            updates.Weigh(trial.Unknowns, trial.System.IsNonlocal);
        }

        for (int iteration = 0, setbacks = 0; !ShouldStop(); iteration++)
        {
            double error = method.Evaluate(trial);
            if (Lab.Verbose > 1) Console.WriteLine($"      {constraint.Name} it {iteration} err {error:E2} lf {trial.LoadFactor:G7} det {(iteration > 0 ? trial.System.DeterminantSign : 0)} fresh {fresh} {trial.System.Change()}");
            bool balanced = error <= method.Tolerance || (atRounding && error <= 1e-7);
            if (balanced && (iteration > 0 || !method.NeedsTangent) && constraint.IsMet(trial, method.Tolerance))
            {
                return true;
            }

            setbacks = error < 0.9 * least ? 0 : setbacks + (fresh ? 1 : 0);
            if (iteration == method.MaxIterations || !double.IsFinite(error) || setbacks > method.Patience)
            {
                return false;
            }

            if (iteration > 0 && fresh && error > method.DivergesAbove * Math.Max(previous, first))
            {
                return false;
            }

            first = iteration == 0 ? error : first;
            if (setbacks > 0)
            {
                constraint.NoteSetback();
            }

            Iterations++;
            fresh = iteration == 0 || !(error < method.KeepFactorsBelow * previous) || !TryOldFactors();
            if ((fresh && !Linearise(method.Softening)) || constraint.LoadChange(trial) is var change && !double.IsFinite(change))
            {
                return false;
            }

            atRounding = Correct(change);
            (previous, least) = (error, iteration == 0 ? least : Math.Min(least, error));
        }

        return false;
    }

    /// <summary>Makes some corrections with one Jacobian whose softening is scaled down, and does not ask for convergence.</summary>
    public bool Relax(IConstraint constraint, in Iteration method, int count)
    {
        double first = 0;
        for (int iteration = 0; iteration < count && !ShouldStop(); iteration++)
        {
            Iterations++;
            double error = method.Evaluate(trial);
            first = iteration == 0 ? error : first;
            if (Lab.Verbose > 1) Console.WriteLine($"      relax {method.Softening} it {iteration} err {error:E2} lf {trial.LoadFactor:G7} det {(iteration > 0 ? trial.System.DeterminantSign : 0)} {trial.System.Change()}");
            if (!double.IsFinite(error) || error > method.DivergesAbove * first || (iteration == 0 && !Linearise(method.Softening)))
            {
                return false;
            }

            if (iteration > 0)
            {
                trial.System.Solve(trial.A, []);
            }

            if (constraint.LoadChange(trial) is var change && !double.IsFinite(change))
            {
                return false;
            }

            Correct(change);
        }

        return true;
    }

    private bool TryOldFactors()
    {
        if (updates.IsFull)
        {
            return false;
        }

        trial.A.CopyTo(residual, 0);
        trial.System.Solve(trial.A, []);
        if (updates.Apply(correction, trial.A, trial.B))
        {
            return true;
        }

        residual.CopyTo(trial.A, 0);
        return false;
    }

    /// <summary>Applies A + δλ B, and says whether it was lost in the last digits of the unknowns.</summary>
    private bool Correct(double change)
    {
        trial.A.CopyTo(correction, 0);
        VectorMath.AddScaled(correction, change, trial.B);
        trial.Move(1, correction, change);
        return VectorMath.Dot(correction, correction) <= 1e-27 * VectorMath.Dot(trial.Unknowns, trial.Unknowns);
    }
}
