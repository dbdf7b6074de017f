using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>The one Newton loop: brings a trial state to equilibrium under a constraint.</summary>
internal sealed class Corrector(Trial trial)
{
    // A residual this small is accepted, whatever the tolerance, once corrections are lost in the unknowns' last digits.
    private const double RoundingResidual = 1e-7;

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
        var progress = new Progress();
        bool fresh = true, atRounding = false;
        if (method.KeepFactorsBelow > 0)
        {
            updates.Weigh(trial.Unknowns, trial.System.IsNonlocal);
        }

        for (int iteration = 0; !ShouldStop(); iteration++)
        {
            double error = method.Evaluate(trial);
            bool balanced = error <= method.Tolerance || (atRounding && error <= RoundingResidual);
            if (balanced && (iteration > 0 || !method.NeedsTangent) && constraint.IsMet(trial, method.Tolerance))
            {
                return true;
            }

            bool keepsFactors = iteration > 0 && error < method.KeepFactorsBelow * progress.Previous;
            if (iteration == method.MaxIterations || !progress.IsWorthGoingOn(error, iteration, fresh, method) || constraint.IsLost(trial))
            {
                return false;
            }

            if (progress.Setbacks > 0)
            {
                constraint.NoteSetback();
            }

            Iterations++;
            fresh = !keepsFactors || !TryOldFactors();
            if ((fresh && !Linearise(method.Softening)) || !Correct(constraint))
            {
                return false;
            }

            atRounding = VectorMath.Dot(correction, correction) <= 1e-27 * VectorMath.Dot(trial.Unknowns, trial.Unknowns);
        }

        return false;
    }

    /// <summary>Makes some corrections with one Jacobian, and evaluates the result. False if they diverge.</summary>
    public bool Relax(IConstraint constraint, in Iteration method, int count)
    {
        double first = method.Evaluate(trial);
        if (ShouldStop() || !double.IsFinite(first) || !Linearise(method.Softening))
        {
            return false;
        }

        Iterations += count;
        for (int iteration = 1; iteration < count; iteration++)
        {
            if (!Correct(constraint) || !(method.Evaluate(trial) <= method.DivergesAbove * first) || constraint.IsLost(trial))
            {
                return false;
            }

            trial.System.Solve(trial.A, []);
        }

        return Correct(constraint) && double.IsFinite(method.Evaluate(trial)) && !constraint.IsLost(trial);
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

    /// <summary>Applies A + δλ B; false if the constraint has no δλ.</summary>
    private bool Correct(IConstraint constraint)
    {
        double change = constraint.LoadChange(trial);
        if (!double.IsFinite(change))
        {
            return false;
        }

        trial.A.CopyTo(correction, 0);
        VectorMath.AddScaled(correction, change, trial.B);
        trial.Move(1, correction, change);
        return true;
    }

    /// <summary>The residuals so far. The predictor's is no measure of progress, since it may be small on the wrong branch.</summary>
    private struct Progress()
    {
        private double first, least = double.PositiveInfinity;

        public double Previous { get; private set; }

        public int Setbacks { get; private set; }

        public bool IsWorthGoingOn(double error, int iteration, bool afterFreshJacobian, in Iteration method)
        {
            if (iteration == 0)
            {
                first = Previous = error;
                return double.IsFinite(error);
            }

            bool diverges = afterFreshJacobian && error > method.DivergesAbove * Math.Max(Previous, first);
            Setbacks = error < 0.9 * least ? 0 : Setbacks + (afterFreshJacobian ? 1 : 0);
            (Previous, least) = (error, Math.Min(least, error));
            return double.IsFinite(error) && !diverges && Setbacks <= method.Patience;
        }
    }
}
