using Ual.Engine.Assembly;
using Ual.Engine.Materials;
using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// The state that a step is iterating on. A correction to it is <see cref="Balancing"/> + δλ <see cref="Response"/>.
/// </summary>
internal sealed class Trial(Equations equations, Leg first)
{
    // Residuals count against at least this share of what imposed strains would cause under full restraint.
    private const double ShareOfRestraint = 1e-2;

    private readonly double[] product = new double[equations.Size];
    private readonly Imbalance imbalance = new(equations);
    private State? justCommitted;
    private StepEnergy? energy;
    private MaterialState? origin;

    // The last state that a jump has passed through, and what the points had lost by then.
    private (double[] Unknowns, MaterialState Materials, LostWork Lost)? waypoint;

    // Of the trial state, and the largest of any converged one.
    private Norms norms,
        largestNorms;

    public Equations Equations => equations;

    public LoadingSurfaces Surfaces => equations.Surfaces;

    public ILinearSolver Solver => equations.Tangent.Solver;

    public SharedVectors Vectors => equations.Vectors;

    public Leg Leg { get; set; } = first;

    /// <summary>The last converged state, which no attempt changes.</summary>
    public State Start { get; set; } = new(new double[equations.Size], new double[equations.Size], 0, equations.Old, 0);

    /// <summary>The materials that the attempt began from.</summary>
    public MaterialState Origin => origin ?? Start.Materials;

    /// <summary>Whether the attempt has had to <see cref="Revise"/> them.</summary>
    public bool HasRevised { get; private set; }

    public double[] Unknowns { get; } = new double[equations.Size];

    public double LoadFactor { get; private set; }

    /// <summary>The change of the unknowns that removes the residual at a fixed load factor.</summary>
    public double[] Balancing { get; } = new double[equations.Size];

    /// <summary>Their change per unit of the load factor.</summary>
    public double[] Response { get; } = new double[equations.Size];

    /// <summary>The energies of the step to the evaluated trial state.</summary>
    public StepEnergy Energy => energy ??= EnergyAudit.Measure(this);

    /// <summary>Whether the load has gone back against the leg's sense.</summary>
    public bool LoadFalls => Leg.Sense * (LoadFactor - Start.LoadFactor) < 0;

    /// <summary>Whether it has fallen to zero or beyond.</summary>
    public bool LoadIsGone => LoadFalls && LoadFactor * Start.LoadFactor <= 0;

    /// <summary>
    /// Whether that has left the path for its mirror image, as it does unless a held load drives the crack.
    /// One that starts at zero under held forces has no path that way at all.
    /// </summary>
    public bool LoadReverses => LoadIsGone && (Leg.Held.IsEmpty || (Start.LoadFactor == 0 && Leg.Held.HasForces));

    /// <summary>What the points have lost in the step to the evaluated trial state.</summary>
    public LostWork Lost()
    {
        var (unknowns, materials, before) = waypoint ?? (Start.Unknowns, Origin, default);
        return before + equations.LostSince(unknowns, materials);
    }

    /// <summary>
    /// Marks the evaluated state, whose damage is frozen, as one on the way. One rule over a whole jump would misjudge
    /// its energy.
    /// </summary>
    public void PassThrough() => waypoint = ([.. Unknowns], equations.Old, Lost());

    /// <summary>Begins an attempt from the start, whose crack bands may have been aimed anew.</summary>
    public void Begin(MaterialState? aimed = null)
    {
        equations.Old = origin = aimed ?? Start.Materials;
        HasRevised = false;
        waypoint = null;
    }

    /// <summary>
    /// Takes some of the materials' change as done, for the rest of the attempt. The start stays as it is.
    /// </summary>
    public void Revise(MaterialState? materials)
    {
        if (materials is not null)
        {
            equations.Old = materials;
            HasRevised = true;
        }
    }

    public void MoveTo(double[] unknowns, double loadFactor)
    {
        Vectors.Copy(unknowns, Unknowns);
        SetLoadFactor(loadFactor);
    }

    public void MoveToStart() => MoveTo(Start.Unknowns, Start.LoadFactor);

    public void Move(double length, double[] direction, double loadChange)
    {
        Vectors.AddScaled(Unknowns, length, direction);
        SetLoadFactor(LoadFactor + (length * loadChange));
    }

    /// <summary>Goes back along the step, keeping this share of it.</summary>
    public void Shorten(double share)
    {
        for (int i = 0; i < Unknowns.Length; i++)
        {
            Unknowns[i] = Start.Unknowns[i] + (share * (Unknowns[i] - Start.Unknowns[i]));
        }

        SetLoadFactor(Start.LoadFactor + (share * (LoadFactor - Start.LoadFactor)));
    }

    public void SetLoadFactor(double loadFactor)
    {
        LoadFactor = loadFactor;
        for (int i = equations.FreeCount; i < equations.Size; i++)
        {
            Unknowns[i] = Leg.Held.Prescribed[i] + (loadFactor * Leg.Scaled.Prescribed[i]);
        }
    }

    /// <summary>Writes the step so far.</summary>
    public void Step(Span<double> step) => Vectors.Combine(Unknowns, -1, Start.Unknowns, step);

    /// <summary>The Euclidean length of the step so far.</summary>
    public double StepLength()
    {
        Step(product);
        return Math.Sqrt(Vectors.Dot(product, product));
    }

    /// <summary>
    /// Evaluates the equations, and returns the larger of the relative residuals of the forces and of the nodal field.
    /// Each counts against its own norm, or this share of the largest so far if that is more.
    /// </summary>
    public double Evaluate(double loadingMargin, double shareOfLargest)
    {
        equations.Confine(Unknowns, loadingMargin);
        equations.Evaluate(Unknowns, loadingMargin);
        (justCommitted, energy) = (null, null);
        var (unbalanced, loads, mismatch, sources) = imbalance.Measure(Unknowns, Leg, LoadFactor);
        var reactions = equations.Forces.AsSpan(equations.FreeCount..equations.FirstAmplitude);
        var restraint = equations.RestraintAt(Unknowns);
        norms = new(
            Math.Max(Math.Sqrt(loads + VectorMath.Dot(reactions, reactions)), ShareOfRestraint * restraint.Forces),
            Math.Max(Math.Sqrt(sources), ShareOfRestraint * restraint.Sources)
        );
        return Math.Max(
            Ratio(Math.Sqrt(unbalanced), Math.Max(norms.Forces, shareOfLargest * largestNorms.Forces)),
            Ratio(Math.Sqrt(mismatch), Math.Max(norms.Sources, shareOfLargest * largestNorms.Sources))
        );
    }

    /// <summary>
    /// The work of the evaluated state's unbalanced forces along a direction, which is how fast the energy falls.
    /// </summary>
    public double WorkOfImbalance(double[] direction) => Vectors.Dot(imbalance.Values, direction);

    /// <summary>Commits the evaluated trial state, which becomes the start.</summary>
    public void Commit()
    {
        double surplus = Energy.Surplus;
        equations.Commit();
        (waypoint, origin) = (null, null);
        Start = justCommitted = new State(
            Vectors.Clone(Unknowns),
            Vectors.Clone(equations.Forces),
            LoadFactor,
            equations.Old,
            surplus
        );
        largestNorms = new(Math.Max(largestNorms.Forces, norms.Forces), Math.Max(largestNorms.Sources, norms.Sources));
    }

    /// <summary>Moves to the start, with the drivers as they are there.</summary>
    public void ReturnToStart()
    {
        MoveToStart();
        if (!ReferenceEquals(justCommitted, Start) || !equations.Model.Traits.DriversOutlastCommit)
        {
            equations.Evaluate(Unknowns, PointInput.Frozen);
        }
    }

    /// <summary>
    /// Factorizes at the evaluated state and solves for <see cref="Balancing"/> and <see cref="Response"/>.
    /// </summary>
    public bool Linearise(double softening)
    {
        if (!equations.Tangent.Factorize(softening))
        {
            return false;
        }

        equations.Tangent.MultiplyAtBoundary(Leg.Scaled.Prescribed, Response);
        int free = equations.FreeCount;
        Vectors.Combine(Leg.Scaled.Forces.AsSpan(..free), -1, Response.AsSpan(..free), Response.AsSpan(..free));
        Leg.Scaled.Prescribed.AsSpan(free..).CopyTo(Response.AsSpan(free..));
        Vectors.Copy(imbalance.Values, Balancing);
        return equations.Tangent.SolveFirst(Balancing, Response);
    }

    /// <summary>Solves for <see cref="Balancing"/> at the evaluated state, with the last factors.</summary>
    public void SolveWithOldFactors()
    {
        Vectors.Copy(imbalance.Values, Balancing);
        equations.Tangent.Solve(Balancing);
    }

    /// <summary>Starts from where another stage or mesh has got to, in this one's numbering.</summary>
    public void Follow(Trial earlier, State start) =>
        (Start, largestNorms, equations.Old) = (start, earlier.largestNorms, start.Materials);

    public void Keep(SnapshotStream snapshot)
    {
        var start = Start.Keep(snapshot, equations.Size, Start.Materials.Values.Length);
        largestNorms = snapshot.Keep(largestNorms);
        if (snapshot.IsReading)
        {
            (Start, equations.Old) = (start, start.Materials);
        }
    }

    public double Read(NumberedGauge gauge) => Read(gauge, Unknowns, equations.Forces, LoadFactor);

    public double Read(NumberedGauge gauge, State state) => Read(gauge, state.Unknowns, state.Forces, state.LoadFactor);

    /// <summary>The change of a gauge along a direction, by the last Jacobian.</summary>
    public double Rate(NumberedGauge gauge, double[] direction, double loadChange)
    {
        if (gauge.Quantity == Quantity.Force)
        {
            equations.Tangent.MultiplyAtBoundary(direction, product);
        }

        double sum =
            (gauge.PerLoadFactor * loadChange) + (gauge.Plus is { } more ? Rate(more, direction, loadChange) : 0);
        for (int i = 0; i < gauge.Unknowns.Length; i++)
        {
            int unknown = gauge.Unknowns[i];
            sum +=
                gauge.Weights[i]
                * (
                    gauge.Quantity == Quantity.Displacement
                        ? direction[unknown]
                        : NodalForce(unknown, product, loadChange * Leg.Scaled.Forces[unknown])
                );
        }

        return sum;
    }

    private static double Ratio(double part, double whole) => part == 0 ? 0 : part / Math.Max(whole, 1e-3 * part);

    private double Read(NumberedGauge gauge, double[] unknowns, double[] forces, double loadFactor)
    {
        double sum =
            (gauge.PerLoadFactor * loadFactor)
            + (gauge.Plus is { } more ? Read(more, unknowns, forces, loadFactor) : 0);
        for (int i = 0; i < gauge.Unknowns.Length; i++)
        {
            int unknown = gauge.Unknowns[i];
            sum +=
                gauge.Weights[i]
                * (
                    gauge.Quantity == Quantity.Displacement
                        ? unknowns[unknown]
                        : NodalForce(unknown, forces, Leg.AppliedForce(unknown, loadFactor))
                );
        }

        return sum;
    }

    /// <summary>The load on a free displacement, or the reaction at a prescribed one.</summary>
    private double NodalForce(int unknown, double[] forces, double applied) =>
        unknown < equations.FreeCount ? applied : forces[unknown] - applied;

    /// <summary>The norm of the loads and reactions, and that of the terms of the field's equation.</summary>
    private readonly record struct Norms(double Forces, double Sources);
}
