using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>The one Newton loop: brings a trial state to equilibrium under a constraint.</summary>
internal sealed class Corrector(Trial trial, Effort effort)
{
    // A residual this small is accepted, whatever the tolerance, once corrections are lost in the unknowns' last
    // digits.
    private const double RoundingResidual = 1e-7;

    // The square of a correction's share of the unknowns that is lost in their last digits.
    private const double RoundingSquared = 1e-27;

    // Beyond this many updates a new Jacobian converges faster than they do.
    private const int MostUpdates = 8;

    // A correction with old factors that multiplies the residual by this may have led far astray, and is taken back.
    private const double Astray = 2;

    private readonly double[] correction = new double[trial.Equations.Size];
    private readonly double[] earlier = new double[trial.Equations.Size];

    // That of the last factors, before any update.
    private readonly double[] response = new double[trial.Equations.Size];
    private readonly BroydenUpdates updates = new(trial.Equations.FreeCount, MostUpdates, trial.Vectors);

    public Trial Trial => trial;

    public Effort Effort => effort;

    /// <summary>Factorizes at the evaluated trial state.</summary>
    public bool Linearise(double softening)
    {
        updates.Clear();
        bool isRegular = trial.Linearise(softening);
        trial.Vectors.Copy(trial.Response, response);
        return isRegular;
    }

    /// <summary>Iterates from the trial state. When it succeeds, the equations are evaluated at the solution.</summary>
    public bool Converge(IConstraint constraint, in Iteration method)
    {
        var residuals = new Residuals();
        bool fresh = true;
        double earlierLoadFactor = 0;
        if (method.KeepFactorsBelow > 0)
        {
            updates.Weigh(trial.Unknowns, trial.Equations.IsField);
        }

        for (int iteration = 0; !effort.ShouldStop(); iteration++)
        {
            double error = method.Evaluate(trial);
            bool balanced =
                error <= method.Tolerance || (iteration > 0 && error <= RoundingResidual && IsLostInRounding());
            if (balanced && (iteration > 0 || !method.NeedsTangent) && constraint.IsMet(trial, method.Tolerance))
            {
                // Updates across a kink leave the response a poor tangent of the path, and the next predictor would go
                // astray.
                trial.Vectors.Copy(fresh ? [] : response, trial.Response);
                return true;
            }

            if (!fresh && !(error < Astray * residuals.Previous))
            {
                trial.MoveTo(earlier, earlierLoadFactor);
                error = method.Evaluate(trial);
            }

            bool keepsFactors = iteration > 0 && error < method.KeepFactorsBelow * residuals.Previous;
            if (
                iteration == method.MaxIterations
                || !residuals.IsWorthGoingOn(error, iteration, fresh, method)
                || constraint.IsLost(trial)
            )
            {
                return false;
            }

            if (residuals.Setbacks > 0)
            {
                constraint.NoteSetback();
            }

            effort.Iterations++;
            fresh = (iteration > 0 || !method.GoesOn) && (!keepsFactors || !TryOldFactors());
            if (iteration == 0 && !fresh)
            {
                updates.Clear();
                trial.SolveWithOldFactors();
            }

            // Later iterates may load points that the step will not.
            if (iteration == 0 && fresh)
            {
                trial.Equations.Tangent.Anticipate();
            }

            trial.Vectors.Copy(fresh ? [] : trial.Unknowns, earlier);
            earlierLoadFactor = trial.LoadFactor;
            if ((fresh && !Linearise(method.Softening)) || !Correct(constraint))
            {
                return false;
            }

            if (method.SearchesLine && trial.LoadFactor == earlierLoadFactor)
            {
                LineSearch.Along(trial, correction, method);
            }
        }

        return false;
    }

    /// <summary>Makes some corrections with one Jacobian, and evaluates the result. False if they diverge.</summary>
    public bool Relax(IConstraint constraint, in Iteration method, int count)
    {
        double first = method.Evaluate(trial);
        if (effort.ShouldStop() || !double.IsFinite(first) || !Linearise(method.Softening))
        {
            return false;
        }

        effort.Iterations += count;
        for (int iteration = 1; iteration < count; iteration++)
        {
            if (
                !Correct(constraint)
                || !(method.Evaluate(trial) <= Math.Max(method.DivergesAbove * first, method.Harmless))
                || constraint.IsLost(trial)
            )
            {
                return false;
            }

            trial.SolveWithOldFactors();
        }

        return Correct(constraint) && double.IsFinite(method.Evaluate(trial)) && !constraint.IsLost(trial);
    }

    /// <summary>One correction at a fixed load factor, with the last factors.</summary>
    public void Rebalance()
    {
        effort.Iterations++;
        trial.SolveWithOldFactors();
        trial.Move(1, trial.Balancing, 0);
    }

    private bool IsLostInRounding() =>
        trial.Vectors.Dot(correction, correction)
        <= RoundingSquared * trial.Vectors.Dot(trial.Unknowns, trial.Unknowns);

    private bool TryOldFactors()
    {
        if (updates.IsFull)
        {
            return false;
        }

        trial.SolveWithOldFactors();
        return updates.Apply(correction, trial.Balancing, trial.Response);
    }

    /// <summary>Applies a correction; false if the constraint has no δλ.</summary>
    private bool Correct(IConstraint constraint)
    {
        double change = constraint.LoadChange(trial);
        if (!double.IsFinite(change))
        {
            return false;
        }

        trial.Vectors.Combine(trial.Balancing, change, trial.Response, correction);
        trial.Move(1, correction, change);
        return true;
    }

    /// <summary>
    /// The residuals so far. The predictor's is no measure of progress, since it may be small on the wrong branch.
    /// </summary>
    private struct Residuals()
    {
        private double first,
            least = double.PositiveInfinity;

        public double Previous { get; private set; }

        public int Setbacks { get; private set; }

        public bool IsWorthGoingOn(double error, int iteration, bool afterFreshJacobian, in Iteration method)
        {
            if (iteration == 0)
            {
                first = Previous = error;
                return double.IsFinite(error);
            }

            bool diverges =
                afterFreshJacobian
                && error > Math.Max(method.DivergesAbove * Math.Max(Previous, first), method.Harmless);
            Setbacks = error < method.ProgressBelow * least ? 0 : Setbacks + (afterFreshJacobian ? 1 : 0);
            (Previous, least) = (error, Math.Min(least, error));
            return double.IsFinite(error) && !diverges && Setbacks <= method.Patience;
        }
    }
}
