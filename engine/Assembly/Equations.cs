using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>
/// A scale for forces, a field and an energy that may be mere rounding, as in a body that shrinks freely.
/// </summary>
/// <param name="Forces">The norm of the nodal forces.</param>
/// <param name="Sources">The norm of the terms of the field's equation.</param>
/// <param name="Energy">The stored energy.</param>
internal readonly record struct Restraint(double Forces, double Sources, double Energy);

/// <summary>
/// The residual of a problem, with its <see cref="Surfaces"/> and its <see cref="Tangent"/>. Vectors hold the free
/// unknowns first and then the prescribed ones. Members speak of the trial state, that of the last
/// <see cref="Evaluate"/>.
/// </summary>
internal sealed class Equations : IDisposable
{
    // In compression a field may have no source at all, and is then measured against this share of the first threshold.
    private const double ShareOfOnset = 0.1;

    // A phase field's residual is an error of d, which need not be as small as that of the forces. It counts against
    // so many times the norm of d. While that is small, a share of the norm of ten thousand broken nodes stands in.
    private const double FieldLeniency = 20,
        LeastField = 100;

    // A body that supports only move has stresses of rounding. These shares of what the largest prescribed displacement
    // would cause from node to node lie well above those, and well below the forces and the energy of a slender beam.
    private const double OfMotionInForces = 1e-6,
        OfMotionInEnergy = 1e-5;

    private readonly double leastSources,
        meanStiffness;
    private readonly Effort effort;
    private readonly MaterialPoints points;
    private readonly StateKeeper keeper;
    private readonly ResidualAssembler residual;
    private readonly NodalBounds? bounds;
    private readonly (int Amplitude, Restraint PerUnit)[] restraints;

    public Equations(Discretization model, Workers workers, Effort effort, Shortcuts shortcuts = default)
    {
        Model = model;
        this.effort = effort;
        Vectors = new(workers);
        var incidence = new Incidence(model.FirstUnknown, model.Unknowns, Size);
        points = new MaterialPoints(model);
        keeper = new StateKeeper(model, points, workers);
        residual = new ResidualAssembler(model, incidence, points, workers);
        bounds = model.Bounds is null ? null : new NodalBounds(model, incidence, points);
        Tangent = new TangentSystem(model, incidence, points, residual, bounds, workers, effort, shortcuts);
        Surfaces = new LoadingSurfaces(model, points, residual, keeper, bounds, new(model, points, workers));
        if (bounds is null)
        {
            Scales = MeasureScales();
            Weights = Array.ConvertAll(Scales, _ => 1.0);
            double norm = Math.Sqrt(VectorMath.Dot(Scales, Scales));
            leastSources = norm > 0 ? ShareOfOnset * points.Threshold.Min() * norm : 0;
        }
        else
        {
            // The small elements of a phase field are those in its crack, so each of its nodes counts alike.
            Scales = Array.ConvertAll(bounds.Stiffnesses, stiffness => FieldLeniency * stiffness);
            Weights = Array.ConvertAll(Scales, scale => scale == 0 ? 1 : 1 / scale);
            leastSources = LeastField;
        }

        meanStiffness = MeasureStiffness();
        restraints = Array.ConvertAll(model.Dofs.Amplitudes, one => (one.Unknown, MeasureRestraint(one.Unknown)));
    }

    public Discretization Model { get; }

    public LoadingSurfaces Surfaces { get; }

    public TangentSystem Tangent { get; }

    /// <summary>For arithmetic on vectors of all unknowns.</summary>
    public SharedVectors Vectors { get; }

    public int Size => Model.Dofs.Count;

    public int FreeCount => Model.Dofs.FreeCount;

    /// <summary>The prescribed displacements end here, and the amplitudes of imposed strains follow.</summary>
    public int FirstAmplitude => Model.Dofs.FirstAmplitude;

    /// <summary>Which unknowns belong to a material's nodal field; the others do work against forces.</summary>
    public bool[] IsField => Model.Dofs.IsField;

    /// <summary>For an unknown of a nodal field, the size of its equation's terms per unit of its value.</summary>
    public double[] Scales { get; }

    /// <summary>What each such equation is multiplied by in the norm of the residual.</summary>
    public double[] Weights { get; }

    /// <summary>Internal forces, and the residuals of the field's equation.</summary>
    public double[] Forces => residual.Forces;

    /// <summary>The state of the materials that the trial state goes on from.</summary>
    public MaterialState Old
    {
        get => points.Old;
        set => keeper.Adopt(value);
    }

    /// <summary>The largest damage in that state.</summary>
    public double MaxDamage => keeper.MaxDamage;

    /// <summary>
    /// What the imposed strains and motions of some unknowns would cause in a body that is held everywhere.
    /// </summary>
    public Restraint RestraintAt(double[] unknowns)
    {
        double motion = 0;
        foreach (double prescribed in unknowns.AsSpan(FreeCount..FirstAmplitude))
        {
            motion = Math.Max(motion, Math.Abs(prescribed));
        }

        motion *= Math.Sqrt(FirstAmplitude);
        Restraint sum = new(
            OfMotionInForces * meanStiffness * motion,
            leastSources,
            OfMotionInEnergy * meanStiffness * motion * motion
        );
        foreach (var (amplitude, unit) in restraints)
        {
            double size = Math.Abs(unknowns[amplitude]);
            sum = new(
                sum.Forces + (size * unit.Forces),
                sum.Sources + (size * unit.Sources),
                sum.Energy + (size * size * unit.Energy)
            );
        }

        return sum;
    }

    /// <summary>
    /// Moves unknowns that lie beyond their bounds onto them, and dependent ones to where they belong.
    /// </summary>
    public void Confine(double[] unknowns, double loadingMargin)
    {
        bounds?.Confine(unknowns, loadingMargin);
        Model.Dofs.Dependents.Fill(unknowns);
    }

    /// <summary>Sets the trial state. The array must not change until the next call.</summary>
    public void Evaluate(double[] unknowns, double loadingMargin)
    {
        effort.Assembling.Start();
        points.LoadingMargin = loadingMargin;
        residual.Assemble(unknowns);
        keeper.NoteNewDrivers();
        bounds?.Apply(unknowns, residual.Forces);
        effort.Assembling.Stop();
    }

    /// <summary>
    /// The old state with crack bands aimed by the trial state, if that gives one a very different width or track. The
    /// step began at the unknowns given.
    /// </summary>
    public MaterialState? Reaimed(double[] start) => keeper.Reaimed(residual.Unknowns, start);

    /// <summary>A state from another mesh, with its cracks laid for a step between two sets of unknowns.</summary>
    public MaterialState Tracked(MaterialState state, double[] start, double[] end)
    {
        if (keeper.Tracker is not { } tracker)
        {
            return state;
        }

        Old = state;
        Evaluate(end, PointInput.Frozen);
        double[] values = [.. state.Values];
        tracker.Advance(end, start, values);
        return new(values);
    }

    /// <summary>The old state with the <see cref="Next"/> one of the points that it would exhaust, if any.</summary>
    public MaterialState? Exhausted() => keeper.Exhausted(residual.Unknowns);

    /// <summary>The old state with more stiffness left in broken points, if any has more to give.</summary>
    public MaterialState? Stiffened() => keeper.Stiffened();

    /// <summary>The work that the points lose from an earlier state to the trial state.</summary>
    public LostWork LostSince(double[] earlierUnknowns, MaterialState earlier) =>
        keeper.LostSince(earlierUnknowns, earlier, residual.Unknowns);

    /// <summary>The stored energy beyond ½ f·u.</summary>
    public double Surplus() => keeper.Surplus();

    /// <summary>The state of the materials that the trial state leaves.</summary>
    public MaterialState Next()
    {
        var next = keeper.Next(residual.Unknowns);
        bounds?.Advance(residual.Unknowns, next.Values);
        return next;
    }

    /// <summary>Goes on from the <see cref="Next"/> state.</summary>
    public void Commit()
    {
        Old = Next();
        Tangent.FollowCommit();
    }

    /// <inheritdoc cref="NodalBounds.Start"/>
    public void StartBounds(double[] unknowns, double[] state) => bounds?.Start(unknowns, state);

    public void Dispose() => Tangent.Dispose();

    /// <summary>
    /// At rest with a field of 1 everywhere, the residual of gradient damage is the integral of each shape function.
    /// </summary>
    private double[] MeasureScales()
    {
        double[] unit = new double[Size];
        if (!Model.Traits.HasNonlocalStrain)
        {
            return unit;
        }

        for (int unknown = 0; unknown < Size; unknown++)
        {
            unit[unknown] = IsField[unknown] ? 1 : 0;
        }

        Evaluate(unit, PointInput.Frozen);
        return [.. Forces];
    }

    /// <summary>The root mean square of the forces per unit of small displacements that have no order.</summary>
    private double MeasureStiffness()
    {
        double size = 1e-12 * MeshGeometry.Extent(Model.Mesh.Coordinates, Model.Mesh.Dimension),
            squares = 0;
        double[] rough = new double[Size];
        for (int unknown = 0; unknown < FirstAmplitude; unknown++)
        {
            rough[unknown] =
                IsField[unknown] ? 0
                : (unknown * 2654435761L & 1 << 16) == 0 ? size
                : -size;
        }

        Evaluate(rough, PointInput.Frozen);
        for (int unknown = 0; unknown < FirstAmplitude; unknown++)
        {
            squares += IsField[unknown] ? 0 : Forces[unknown] * Forces[unknown];
        }

        return Math.Sqrt(squares / FirstAmplitude) / size;
    }

    private Restraint MeasureRestraint(int amplitude)
    {
        double[] unit = new double[Size];
        unit[amplitude] = 1;
        Evaluate(unit, PointInput.Frozen);
        double squares = Enumerable
            .Range(0, Size)
            .Where(i => !IsField[i] && Model.Dofs.Nodes[i] >= 0)
            .Sum(i => Forces[i] * Forces[i]);
        return new(
            Math.Sqrt(squares),
            Model.Traits.HasNonlocalStrain ? Math.Sqrt(VectorMath.Dot(Scales, Scales)) : 0,
            Forces[amplitude] / 2
        );
    }
}
