namespace Ual.Engine.Continuation;

/// <summary>
/// Steps of a given arc length: UAL in both schemes, and Crisfield's method when the loads are forces.
/// </summary>
internal sealed class ArcLengthStepper : ClassicStepper
{
    private readonly ArcLengthSolver solver;
    private readonly ArcLengthConstraint constraint;

    public ArcLengthStepper(Corrector corrector, ArcLengthSolver solver)
        : base(corrector, solver, solver.MinArcLength, solver.MaxArcLength)
    {
        this.solver = solver;
        constraint = new ArcLengthConstraint(Trial.Equations, (solver as UalSolver)?.Scheme ?? UalScheme.NonConsistent);
        Size = Math.Clamp(solver.FirstArcLength ?? solver.MaxArcLength, solver.MinArcLength, solver.MaxArcLength);
    }

    public override StepKind? Attempt()
    {
        constraint.Length = Size;
        if (LastSize > 0)
        {
            RepeatLastStep(Size);
        }
        else if (!PredictFirstStep())
        {
            return null;
        }

        return Corrector.Converge(constraint, Method) ? StepKind.Arc : null;
    }

    public override void Keep(SnapshotStream snapshot)
    {
        base.Keep(snapshot);
        constraint.ForceWeight = snapshot.Keep(constraint.ForceWeight);
    }

    protected override double Measure() => constraint.Measure(Trial);

    private bool PredictFirstStep()
    {
        if (!FindElasticResponse())
        {
            return false;
        }

        constraint.ForceWeight =
            solver.Spherical && Trial.Equations.FreeCount > 0 ? 1 / Trial.Equations.Tangent.MeanStiffness() : 0;

        // α only starts the iteration. One that lies beyond Δl could start it on another branch of the path.
        Trial.Move(
            Trial.Leg.Sense * Math.Min(solver.FirstLoadFactor, Size / constraint.MeasureResponse(Trial)),
            Trial.Response,
            1
        );
        return true;
    }
}
