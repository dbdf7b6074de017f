using Ual.Engine.Assembly;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>The loop that all solvers share: attempts steps, lands on targets, commits, and decides when the run is over.</summary>
internal sealed class PathFollower : IDisposable
{
    private readonly CaseDefinition definition;
    private readonly Breakage breakage;
    private int leg;

    public PathFollower(CaseDefinition definition, Workers workers)
    {
        (this.definition, breakage) = (definition, new Breakage(definition.Stop.ForceShare));
        Stage = new Stage(definition, workers, Effort, Audit);
        Current = StateAt(Describe(0, "start", 0, 0, null));
        BeginLeg();
    }

    public Stage Stage { get; }

    public PathState Current { get; private set; }

    /// <summary>Why the path has ended; none while it can go on.</summary>
    public StopReason? End { get; private set; }

    public Effort Effort { get; } = new();

    public EnergyAudit Audit { get; } = new();

    public EventTracker Events { get; } = new();

    /// <summary>The force of largest magnitude, with its sign.</summary>
    public double PeakForce { get; private set; }

    public int Jumps { get; private set; }

    public bool IsPreloading => Trial.Leg.IsPreload;

    private Trial Trial => Stage.Corrector.Trial;

    /// <summary>Takes one step. False if the path has ended or the run was told to stop; the state is then as before.</summary>
    public bool Advance()
    {
        while (End is null)
        {
            var (iterations, factorizations) = (Effort.Iterations, Effort.Factorizations);
            Trial.Equations.Committed = Trial.Start.Materials;
            string? constraint = Stage.Stepper.Attempt();
            int taken = Effort.Iterations - iterations;
            var (target, share) = constraint is null ? default : Landing.FirstReached(Trial, Targets());
            if (target is not null && share != 1)
            {
                string name = constraint == GrowthStep.JumpName ? constraint : target.Constraint.Name;
                constraint = Landing.Land(Stage.Corrector, target, share, Stage.Stepper.Method) ? name : null;
            }

            if (Effort.ShouldStop())
            {
                (Effort.Iterations, Effort.Factorizations) = (iterations, factorizations);
                return false;
            }

            var decision = Stage.Stepper.Judge(constraint is not null, taken);
            if (decision.Accepted)
            {
                Accept(constraint!, Effort.Iterations - iterations, target);
                return true;
            }

            End = decision.GiveUp;
        }

        return false;
    }

    public void Keep(SnapshotStream snapshot)
    {
        (leg, End, Jumps, PeakForce) = (snapshot.Keep(leg), snapshot.Keep(End), snapshot.Keep(Jumps), snapshot.Keep(PeakForce));
        (Effort.Iterations, Effort.Factorizations) = (snapshot.Keep(Effort.Iterations), snapshot.Keep(Effort.Factorizations));
        Trial.Leg = Stage.Legs[leg];
        Stage.Keep(snapshot);
        Current = Current.Keep(snapshot);
        Audit.Keep(snapshot);
        Events.Keep(snapshot, Current);
        breakage.Keep(snapshot);
    }

    public void Dispose() => Stage.Dispose();

    private Target[] Targets() => [.. IsPreloading ? [] : Stage.Stops, Target.At("load", Trial.Leg.LoadFactor, Trial.Leg.To, StopReason.LoadFactor)];

    private void BeginLeg()
    {
        bool startsCurve = IsPreloading;
        if (startsCurve)
        {
            Trial.Start = Trial.Start with { LoadFactor = 0 };
            breakage.Reset();
        }

        Trial.Leg = Stage.Legs[leg];
        Stage.Stepper.Begin(startsCurve);
        Events.Begin(Trial.Leg.Sense);
    }

    private void Accept(string constraint, int iterations, Target? reached)
    {
        var (previous, energy) = (Current, Trial.Energy);
        double length = Trial.StepLength();
        Audit.Add(energy);
        Trial.Commit();

        var point = Describe(previous.Point.Increment + 1, constraint, iterations, length, reached);
        Current = StateAt(point).With(Events.Observe(previous.With([]), StateAt(point), Trial.Leg.Sense));
        PeakForce = Math.Abs(point.Force) > Math.Abs(PeakForce) ? point.Force : PeakForce;
        Jumps += constraint == GrowthStep.JumpName ? 1 : 0;
        var broken = breakage.Observe(Trial, energy.AtPoints > 0);
        if (reached?.Reason == StopReason.LoadFactor && leg + 1 < Stage.Legs.Length)
        {
            leg++;
            BeginLeg();
            reached = null;
        }

        End = reached?.Reason ?? broken ?? (point.Increment >= definition.Stop.Increments ? StopReason.StepLimit : null);
    }

    private PathState StateAt(PathPoint point) => new(point, Trial.Start, Stage.Equations.Model, []);

    private PathPoint Describe(int increment, string constraint, int iterations, double length, Target? reached)
    {
        return new PathPoint
        {
            Increment = increment,
            LoadFactor = Read(Trial.Leg.LoadFactor),
            Displacement = Read(Stage.Axes.Displacement),
            Force = Read(Stage.Axes.Force),
            Iterations = iterations,
            ArcLength = length,
            Dissipation = Audit.Dissipation,
            MaxDamage = Trial.Equations.MaxDamage,
            Constraint = constraint,
            Monitors = Array.ConvertAll(Stage.Monitors, Read),
        };

        // A displacement that was landed on differs from its target by rounding alone. Adding zero turns −0 into 0.
        double Read(NumberedGauge gauge) =>
            IsPreloading && gauge.Unknowns.Length == 0 ? 0
            : reached?.Constraint.Gauge == gauge && gauge.Quantity == Quantity.Displacement ? reached.Constraint.Target
            : Trial.Read(gauge, Trial.Start) + 0.0;
    }
}
