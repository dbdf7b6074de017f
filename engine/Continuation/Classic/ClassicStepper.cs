using Ual.Engine.Materials;

namespace Ual.Engine.Continuation;

/// <summary>The paper's step control: the step grows or shrinks by 10^0.2 with the number of iterations.</summary>
internal abstract class ClassicStepper(Corrector corrector, ClassicSolver solver, double minStep, double maxStep)
    : IStepper
{
    // So many steps in a row that each go under a millionth of the way allowed are getting nowhere.
    private const int MostTinySteps = 200;

    private static readonly double Factor = Math.Pow(10, 0.2);

    // A step any shorter would be lost in the rounding of the unknowns.
    private readonly double smallest = Math.Max(minStep, 1e-9 * maxStep);
    private readonly double largest = maxStep;
    private int tinySteps;

    public Iteration Method { get; } =
        new(solver.Tolerance, solver.MaxIterations) { LoadingMargin = solver.StrainTolerance, Patience = 6 };

    protected Corrector Corrector => corrector;

    protected Trial Trial => corrector.Trial;

    protected double Size { get; set; }

    protected int Failures { get; private set; }

    /// <summary>The last converged step, which predicts the next.</summary>
    protected double[] LastStep { get; private set; } = new double[corrector.Trial.Equations.Size];

    protected double LastLoadChange { get; private set; }

    /// <summary>Its length in the solver's own measure; zero at the start of a leg.</summary>
    protected double LastSize { get; private set; }

    public void Begin(bool startsCurve) => LastSize = 0;

    public abstract StepKind? Attempt();

    public Decision Judge(bool converged, int iterations)
    {
        bool unloads = converged && Unloads();
        if (!converged || unloads)
        {
            if (++Failures >= solver.MaxFailures || Size <= smallest)
            {
                return Decision.Stop(unloads ? StopReason.ElasticUnloading : StopReason.NoConvergence);
            }

            Size = Math.Max(Size / Factor, smallest);
            return Decision.Retry;
        }

        tinySteps = Size < 1e-6 * largest ? tinySteps + 1 : 0;
        if (tinySteps > MostTinySteps)
        {
            return Decision.Stop(StopReason.Stalled);
        }

        Trial.Step(LastStep);
        (LastLoadChange, LastSize, Failures) = (Trial.LoadFactor - Trial.Start.LoadFactor, Measure(), 0);
        double change =
            iterations < solver.FewIterations ? Factor
            : iterations > solver.ManyIterations ? 1 / Factor
            : 1;
        Size = Math.Clamp(change * Size, smallest, largest);
        return Decision.Accept;
    }

    public virtual void Keep(SnapshotStream snapshot)
    {
        (LastStep, LastLoadChange, LastSize) = (
            snapshot.Keep(LastStep),
            snapshot.Keep(LastLoadChange),
            snapshot.Keep(LastSize)
        );
        (Size, Failures, tinySteps) = (snapshot.Keep(Size), snapshot.Keep(Failures), snapshot.Keep(tinySteps));
    }

    /// <summary>The length of the converged trial step.</summary>
    protected abstract double Measure();

    /// <summary>Whether the converged trial step went back down the secant.</summary>
    protected bool Unloads() => Trial.LoadReverses || (Trial.LoadFalls && Trial.Energy.AtPoints <= 0);

    /// <summary>Moves the trial to the start and finds the elastic response there.</summary>
    protected bool FindElasticResponse()
    {
        Trial.MoveToStart();
        Trial.Evaluate(PointInput.Frozen, 1);
        return corrector.Linearise(0);
    }

    protected void RepeatLastStep(double size)
    {
        Trial.MoveToStart();
        Trial.Move(size / LastSize, LastStep, LastLoadChange);
    }
}
