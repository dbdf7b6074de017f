using Ual.Engine.Assembly;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>The loop that all solvers share: attempts steps, lands on targets, commits, and decides when the run is over.</summary>
internal sealed class PathFollower
{
    private readonly Corrector corrector;
    private readonly IStepper stepper;
    private readonly Stage[] stages;
    private readonly Probe[] monitors;
    private readonly Target[] stops;
    private readonly int mostIncrements;
    private readonly Breakage breakage;
    private readonly double[] step;
    private int stage;

    public PathFollower(Corrector corrector, IStepper stepper, EnergyAudit audit, Stage[] stages, Probe[] monitors, Target[] stops, StopConditions stop)
    {
        (this.corrector, this.stepper, Audit, this.stages, this.monitors, this.stops) = (corrector, stepper, audit, stages, monitors, stops);
        (mostIncrements, breakage) = (stop.Increments, new Breakage(stop.ForceShare));
        step = new double[Trial.System.Size];
        Current = new PathState(Describe(0, "start", 0, 0, null), Trial.Start);
        Begin();
    }

    public PathState Current { get; private set; }

    /// <summary>Why the path has ended; none while it can go on.</summary>
    public StopReason? End { get; private set; }

    public EnergyAudit Audit { get; }

    public EventTracker Events { get; } = new();

    /// <summary>The force of largest magnitude, with its sign.</summary>
    public double PeakForce { get; private set; }

    public int Rescues { get; private set; }

    public bool IsPreloading => Trial.Stage.IsPreload;

    private Trial Trial => corrector.Trial;

    /// <summary>Takes one step. False if the path has ended or the corrector was told to stop; the state is then as before.</summary>
    public bool Advance()
    {
        while (End is null)
        {
            var (iterations, factorizations) = (corrector.Iterations, corrector.Factorizations);
            Trial.System.History = Trial.Start.History;
            string? constraint = stepper.Attempt();
            int taken = corrector.Iterations - iterations;
            var (target, share) = constraint is null ? default : Landing.FirstReached(Trial, Targets());
            if (target is not null && share != 1)
            {
                string name = constraint == HistoryStep.RescueName ? constraint : target.Constraint.Name;
                constraint = Landing.Land(corrector, target, share, stepper.Method) ? name : null;
            }

            if (corrector.ShouldStop())
            {
                (corrector.Iterations, corrector.Factorizations) = (iterations, factorizations);
                return false;
            }

            var verdict = stepper.Judge(constraint is not null, taken);
            if (verdict.Accepted)
            {
                Accept(constraint!, corrector.Iterations - iterations, target);
                return true;
            }

            End = verdict.GiveUp;
        }

        return false;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteState(Current);
        writer.WriteDoubles(stage, (int?)End ?? -1, Rescues, corrector.Iterations, corrector.Factorizations);
        writer.WriteDoubles(PeakForce, Trial.LargestNorms.Forces, Trial.LargestNorms.Sources, Trial.Start.LoadFactor);
        Audit.Write(writer);
        Events.Write(writer);
        breakage.Write(writer);
        stepper.Write(writer);
    }

    public void Read(BinaryReader reader)
    {
        Current = reader.ReadState() is { } state && state.State.Unknowns.Length == step.Length ? state : throw new InvalidDataException();
        double[] counts = reader.ReadDoubles(), values = reader.ReadDoubles();
        (stage, End, Rescues) = ((int)counts[0], counts[1] < 0 ? null : (StopReason)counts[1], (int)counts[2]);
        (corrector.Iterations, corrector.Factorizations) = ((int)counts[3], (int)counts[4]);
        (PeakForce, Trial.LargestNorms) = (values[0], (values[1], values[2]));
        (Trial.Stage, Trial.Start, Trial.System.History) = (stages[stage], Current.State with { LoadFactor = values[3] }, Current.State.History);
        Audit.Read(reader);
        Events.Read(reader);
        breakage.Read(reader);
        stepper.Read(reader);
    }

    private Target[] Targets() =>
        [.. IsPreloading ? [] : stops, Target.At("load", Trial.Stage.Progress, Trial.Stage.To, StopReason.LoadFactor)];

    private void Begin()
    {
        bool startsCurve = IsPreloading;
        if (startsCurve)
        {
            Trial.Start = Trial.Start with { LoadFactor = 0 };
            breakage.Reset();
        }

        Trial.Stage = stages[stage];
        stepper.Begin(startsCurve);
        Events.Begin(Trial.Stage.Sense);
    }

    private void Accept(string constraint, int iterations, Target? reached)
    {
        var previous = Current;
        var energy = Trial.Energy;
        Audit.Add(energy);
        Trial.Step(step);
        Trial.Commit();

        var point = Describe(previous.Point.Increment + 1, constraint, iterations, Math.Sqrt(VectorMath.Dot(step, step)), reached);
        var state = new PathState(point, Trial.Start);
        Current = new PathState(point, Trial.Start) { Events = Events.Observe(new PathState(previous.Point, previous.State), state, Trial.Stage.Sense) };
        PeakForce = Math.Abs(point.Force) > Math.Abs(PeakForce) ? point.Force : PeakForce;
        Rescues += constraint == HistoryStep.RescueName ? 1 : 0;
        var broken = breakage.Observe(Trial, energy.AtPoints > 0);
        if (reached?.Reason == StopReason.LoadFactor && stage + 1 < stages.Length)
        {
            stage++;
            Begin();
            reached = null;
        }

        End = reached?.Reason ?? broken ?? (point.Increment >= mostIncrements ? StopReason.StepLimit : null);
    }

    private PathPoint Describe(int increment, string constraint, int iterations, double length, Target? reached)
    {
        var (state, axes) = (Trial.Start, stages[^1].Axes);
        return new PathPoint
        {
            Increment = increment,
            LoadFactor = IsPreloading ? 0 : Read(Trial.Stage.Progress),
            Displacement = Read(axes.Displacement),
            Force = Read(axes.Force),
            Iterations = iterations,
            ArcLength = length,
            Dissipation = Audit.Dissipation,
            MaxDamage = Trial.System.MaxDamage,
            Constraint = constraint,
            Monitors = Array.ConvertAll(monitors, Read),
        };

        // A displacement that was landed on differs from its target by rounding alone.
        double Read(Probe probe) =>
            IsPreloading && probe.Unknowns.Length == 0 ? 0
            : reached?.Constraint.Probe == probe && probe.Quantity == Quantity.Displacement ? reached.Constraint.Target
            : Trial.Read(probe, state) + 0.0;
    }
}
