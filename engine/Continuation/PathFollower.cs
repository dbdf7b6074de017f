using Ual.Engine.Assembly;
using Ual.Engine.Meshes;
using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// The loop that all solvers share: attempts steps, lands on targets, commits, and decides when the run is over.
/// </summary>
internal sealed class PathFollower : IDisposable
{
    private readonly CaseDefinition definition;
    private readonly Workers workers;
    private readonly Refiner? refiner;

    // Beyond the last leg, the stage is over and the next has yet to begin.
    private int leg;

    public PathFollower(CaseDefinition definition, Workers workers, Effort effort, Refiner? refiner)
    {
        (this.definition, this.workers, Effort, this.refiner) = (definition, workers, effort, refiner);
        Stage = new Stage(OnPresentMesh, EarlierStages.None, dofs => new double[dofs.Count], workers, Effort, Audit);
        if (definition.Problem.BrokenNodes.Count > 0)
        {
            InitialCracks.Settle(Stage.Corrector);
        }

        Current = BeginStage(increment: 0);
    }

    public Stage Stage { get; private set; }

    public PathState Current { get; private set; }

    /// <summary>Why the path has ended; none while it can go on.</summary>
    public StopReason? End { get; private set; }

    /// <summary>
    /// Whether the mesh was refined in a step that could not be taken again, so that the path must begin anew.
    /// </summary>
    public bool NeedsRestart { get; private set; }

    /// <summary>The furthest that a refinement has moved the curve, as a multiple of the solver's accuracy.</summary>
    public double LargestStep { get; private set; }

    public Effort Effort { get; }

    public EnergyAudit Audit { get; } = new();

    public EventTracker Events { get; } = new();

    public Symptoms Symptoms { get; } = new();

    /// <summary>The stage's force of largest magnitude, with its sign.</summary>
    public double PeakForce { get; private set; }

    public int Jumps { get; private set; }

    /// <summary>How many steps stayed on an unstable branch, for want of a stable one.</summary>
    public int UnstableSteps { get; private set; }

    public bool IsPreloading => Trial.Leg.IsPreload;

    private bool IsOnLastLeg => Stage.IsLast && leg == Stage.Legs.Length - 1;

    private CaseDefinition OnPresentMesh =>
        refiner is null ? definition : definition with { Problem = refiner.Problem };

    private Trial Trial => Stage.Corrector.Trial;

    /// <summary>
    /// Takes one step. False if the path has ended or <see cref="NeedsRestart"/>, or if the run was told to stop; the
    /// state is then as before.
    /// </summary>
    public bool Advance()
    {
        if (End is null && leg == Stage.Legs.Length)
        {
            EnterNextStage();
            return true;
        }

        while (End is null)
        {
            var (iterations, factorizations, doublesUntil) = (
                Effort.Iterations,
                Effort.Factorizations,
                Effort.DoublesUntil
            );
            var zone = Stage.Equations.Tangent.Zone;
            var attempted = Attempt(aimed: null);

            // A band is aimed by the last state, which one long step may leave far behind.
            if (
                attempted is not null
                && !Trial.HasRevised
                && Trial.Equations.Reaimed(Trial.Start.Unknowns) is { } reaimed
            )
            {
                Trial.Begin(reaimed);
                attempted = Stage.Stepper.Amend() ? attempted : Attempt(reaimed);
            }

            int taken = Effort.Iterations - iterations;
            var (kind, target) = Land(attempted);
            if (Effort.ShouldStop())
            {
                (Effort.Iterations, Effort.Factorizations, Effort.DoublesUntil) = (
                    iterations,
                    factorizations,
                    doublesUntil
                );
                Stage.Equations.Tangent.Zone = zone;
                return false;
            }

            var decision = Stage.Stepper.Judge(kind is not null, taken);
            while (decision.Accepted && refiner?.Mesh is { } coarse && refiner.RefineAhead(Stage.Equations))
            {
                (kind, target) = Effort.Uninterrupted(() => Land(TakeAgain(coarse, refiner.Mesh) ? attempted : null));
                if (NeedsRestart = kind is null)
                {
                    return false;
                }
            }

            if (decision.IsDetour && target is null)
            {
                Audit.Add(Trial.Energy);
                Trial.Commit();
            }
            else if (decision.Accepted)
            {
                Accept(kind.GetValueOrDefault(), Effort.Iterations - iterations, target, decision.Branch);
                return true;
            }

            End = decision.GiveUp;
        }

        return false;
    }

    public void Keep(SnapshotStream snapshot)
    {
        var (loadFactors, unknowns) = (snapshot.Keep(Stage.Earlier.LoadFactors), snapshot.Keep(Stage.Start));
        var grips = snapshot.Keep(Stage.Earlier.Grips);
        if (snapshot.IsReading && loadFactors.Length + Stage.Index > 0)
        {
            ReplaceStage(EarlierStages.Of(OnPresentMesh.Problem, loadFactors, grips), _ => unknowns);
            Current = StateAt(Current.Point);
        }

        (leg, End, Jumps, PeakForce) = (
            snapshot.Keep(leg),
            snapshot.Keep(End),
            snapshot.Keep(Jumps),
            snapshot.Keep(PeakForce)
        );
        (Effort.Iterations, Effort.Factorizations) = (
            snapshot.Keep(Effort.Iterations),
            snapshot.Keep(Effort.Factorizations)
        );
        Effort.DoublesUntil = snapshot.Keep(Effort.DoublesUntil);
        (UnstableSteps, LargestStep) = (snapshot.Keep(UnstableSteps), snapshot.Keep(LargestStep));
        Trial.Leg = Stage.Legs[Math.Min(leg, Stage.Legs.Length - 1)];
        Stage.Keep(snapshot);
        Current = Current.Keep(snapshot, refiner);
        Audit.Keep(snapshot);
        Symptoms.Keep(snapshot);
        Events.Keep(snapshot, Current, refiner);
    }

    public void Dispose() => Stage.Dispose();

    private StepKind? Attempt(MaterialState? aimed)
    {
        Trial.Begin(aimed);
        return Stage.Stepper.Attempt();
    }

    /// <summary>
    /// Shortens a converged attempt to the first target that it passes. It has no kind if either has failed.
    /// </summary>
    private (StepKind? Kind, Target? Target) Land(StepKind? kind)
    {
        if (kind is null)
        {
            return default;
        }

        var (target, share) = Landing.FirstReached(Trial, Targets(hasJumped: kind == StepKind.Jump));
        if (target is null || share == 1)
        {
            return (kind, target);
        }

        if (Landing.Land(Stage.Corrector, target, share, Stage.Stepper.Method))
        {
            return (kind == StepKind.Jump ? kind : target.Kind, target);
        }

        return (null, target);
    }

    /// <summary>
    /// Takes the accepted step once more on a finer mesh, with its end on the coarser one for a predictor.
    /// </summary>
    private bool TakeAgain(RefinedMesh from, RefinedMesh to)
    {
        if (!Stage.Stepper.CanTakeAgain)
        {
            return false;
        }

        var (coarse, transfer) = (Stage, new Transfer(Stage.Equations.Model, from, to));
        ReplaceStage(coarse.Earlier.On(OnPresentMesh.Problem), dofs => transfer.Unknowns(coarse.Start, dofs));
        Stage.Follow(coarse, transfer);
        Symptoms.Damage.Follow(transfer.Sources);
        double? step = Stage.Stepper.TakeAgain(values => transfer.Unknowns(values, Stage.Equations.Model.Dofs));
        LargestStep = Math.Max(LargestStep, step ?? 0);
        return step is not null;
    }

    // A jump may have broken the specimen, which then carries no share of its peak.
    private Target[] Targets(bool hasJumped) =>
        [
            .. IsPreloading ? [] : Stage.Stops,
            .. Stage.Breakage.Targets(Trial).Where(target => target.Reason != StopReason.ForceShare || !hasJumped),
            Target.At(StepKind.Load, Trial.Leg.LoadFactor, Trial.Leg.To, StopReason.LoadFactor),
        ];

    private void EnterNextStage()
    {
        var (earlier, from) = (Trial, Stage.Equations.Model.Dofs);
        ReplaceStage(Stage.Earlier.And(OnPresentMesh.Problem, earlier.Start.LoadFactor, Stage.GripsOfNext()), dofs =>
            dofs.Renumber(earlier.Start.Unknowns, from)
        );
        var dofs = Stage.Equations.Model.Dofs;
        double[] forces = dofs.Renumber(earlier.Start.Forces, from);
        Trial.Follow(earlier, earlier.Start with { Unknowns = Stage.Start, Forces = forces, LoadFactor = 0 });
        if (dofs.Amplitudes.Length > 0)
        {
            Stage.Equations.Evaluate(Stage.Start, Materials.PointInput.Frozen);
            Array.ForEach(dofs.Amplitudes, amplitude =>
                forces[amplitude.Unknown] = Stage.Equations.Forces[amplitude.Unknown]
            );
        }

        Current = BeginStage(Current.Point.Increment + 1);
    }

    // The old factors go first, so that two sets are never held at once.
    private void ReplaceStage(EarlierStages earlier, Func<DofMap, double[]> unknowns)
    {
        Stage.Dispose();
        Stage = new Stage(OnPresentMesh, earlier, unknowns, workers, Effort, Audit);
    }

    /// <summary>Gives the stage's first row, from which its curve starts.</summary>
    private PathState BeginStage(int increment)
    {
        (leg, PeakForce) = (0, 0);
        Events.BeginCurve();
        BeginLeg();
        return StateAt(Describe(increment, StepKind.Start, 0, 0, null));
    }

    private void BeginLeg()
    {
        bool startsCurve = IsPreloading;
        if (startsCurve)
        {
            Trial.Start = Trial.Start with { LoadFactor = 0 };
            Stage.Breakage.Reset();
        }

        Trial.Leg = Stage.Legs[leg];
        Stage.Stepper.Begin(startsCurve);
        Events.Begin(Trial.Leg.Sense);
    }

    private void Accept(StepKind kind, int iterations, Target? reached, Branch branch)
    {
        var (previous, energy) = (Current, Trial.Energy);
        double length = Trial.StepLength();
        Audit.Add(energy);
        Trial.Commit();

        var point = Describe(previous.Point.Increment + 1, kind, iterations, length, reached);
        Current = StateAt(point)
            .With(Events.Observe(previous.With([]), StateAt(point), Trial.Leg.Sense, branch == Branch.Switched));
        UnstableSteps += branch == Branch.Unstable ? 1 : 0;

        // A force against the load factor only holds the specimen back against its held loads.
        bool loads = !Stage.Legs[^1].Held.HasForces || point.Force * point.LoadFactor > 0;
        PeakForce = loads && Math.Abs(point.Force) > Math.Abs(PeakForce) ? point.Force : PeakForce;
        Jumps += kind == StepKind.Jump ? 1 : 0;
        var observed = Stage.Breakage.Observe(Trial, energy.AtPoints > 0);
        var end = reached?.Reason
            ?? Ending(observed)
            ?? (
                Audit.Dissipation >= definition.Problem.Stages[Stage.Index].Stop.Dissipation
                    ? StopReason.Dissipation
                    : null
            );
        end = reached?.Reason == StopReason.Overloaded && Stage.Stepper.TriesToSettle() ? null : end;
        Symptoms.Observe(previous.Point, Current, Audit.Work, endsLeg: end is not null);
        if (end == StopReason.LoadFactor && leg + 1 < Stage.Legs.Length)
        {
            (leg, end) = (leg + 1, null);
            BeginLeg();
        }
        else if (end is not (null or StopReason.Overloaded) && !Stage.IsLast)
        {
            (leg, end) = (Stage.Legs.Length, null);
        }

        End = end ?? (point.Increment >= definition.Limits.Increments ? StopReason.StepLimit : null);
    }

    /// <summary>
    /// A specimen that has broken under a prescribed displacement may carry a later stage, or close its cracks on a
    /// later leg. One that has broken under a force never gets to the next stage.
    /// </summary>
    private StopReason? Ending(StopReason? observed) =>
        observed != StopReason.Broken || IsOnLastLeg ? observed
        : Trial.Leg.Axes.IsForceDriven
            ? Stage.IsLast ? observed
                : StopReason.Overloaded
        : Stage.EndsWhenBroken ? observed
        : null;

    private PathState StateAt(PathPoint point) => new(point, Trial.Start, Stage.Equations.Model, []);

    private PathPoint Describe(int increment, StepKind kind, int iterations, double length, Target? reached)
    {
        return new PathPoint
        {
            Increment = increment,
            Stage = definition.Problem.HasStages ? Stage.Index + 1 : 0,
            LoadFactor = Read(Trial.Leg.LoadFactor),
            Displacement = Read(Stage.Axes.Displacement),
            Force = Read(Stage.Axes.Force),
            Iterations = iterations,
            ArcLength = length,
            Dissipation = Audit.Dissipation,
            MaxDamage = Trial.Equations.MaxDamage,
            Constraint = kind.Word(),
            Monitors = Array.ConvertAll(Stage.Monitors, Read),
        };

        // A displacement that was landed on differs from its target by rounding alone. Adding zero turns −0 into 0.
        double Read(NumberedGauge gauge) =>
            IsPreloading && gauge.Unknowns.Length == 0 ? 0
            : reached?.Constraint.Gauge == gauge && gauge.Quantity == Quantity.Displacement ? reached.Constraint.Target
            : Trial.Read(gauge, Trial.Start) + 0.0;
    }
}
