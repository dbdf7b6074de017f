using System.Runtime.CompilerServices;
using Ual.Engine.Elements;

namespace Ual.Engine.Materials;

/// <summary>
/// A material at one point, as pure functions of its input and of its state at the last converged step.
/// Nothing outside a model knows what its state holds. One instance serves all points of a material.
/// Elements ask for four points at once. A model is written either for one point or for four, and not for both.
/// </summary>
[SkipLocalsInit]
internal abstract unsafe class PointModel
{
    /// <summary>How many numbers the state holds.</summary>
    public abstract int StateSize { get; }

    /// <summary>
    /// How many loading surfaces there are. The state changes only where one's driver passes its threshold.
    /// </summary>
    public abstract int SurfaceCount { get; }

    /// <summary>Whether a nodal field φ goes with the displacements, whose equation is Source − ∇·Flux = 0.</summary>
    public virtual bool HasField => false;

    /// <summary>For a field that is itself the damage; none for one that only smooths a driver.</summary>
    public virtual FieldBounds? Bounds => null;

    /// <summary>Whether the model reads <see cref="PointInput.BandWidth"/>.</summary>
    public virtual bool NeedsBandWidth => false;

    /// <summary>Whether its band is told where its crack runs.</summary>
    public virtual bool IsTracked => false;

    /// <summary>Whether the stress is linear in the strain while the state stays as it is.</summary>
    public virtual bool UnloadsLinearly => true;

    /// <summary>
    /// Whether it keeps a strain when it is unloaded, by plasticity or friction. Unloading may then load other points.
    /// </summary>
    public virtual bool Flows => false;

    /// <summary>Whether the stress at a fixed state derives from the stored energy.</summary>
    public virtual bool HasPotential => true;

    /// <summary>Whether its drivers are the nodal field itself.</summary>
    public virtual bool IsDrivenByField => false;

    /// <summary>
    /// Whether a commit leaves the drivers and their rates, bit for bit, as a new evaluation would find them.
    /// </summary>
    public virtual bool DriversOutlastCommit => false;

    /// <summary>How many numbers <see cref="Respond"/> notes of each point for <see cref="Advance"/>.</summary>
    public virtual int NoteSize => StateSize;

    /// <summary>Writes the state of the sound material over zeros.</summary>
    public virtual void Start(Span<double> state) { }

    /// <summary>Tells a state the normal of its crack, if the model's cracks have faces.</summary>
    public virtual void Face(Vector normal, Span<double> state) { }

    /// <summary>The response to an input, the state that it would leave, and the driver of each surface.</summary>
    public abstract PointOutput Update(
        in PointInput input,
        ReadOnlySpan<double> old,
        Span<double> next,
        Span<Driver> drivers
    );

    /// <summary>The drivers alone, which some models find far more cheaply.</summary>
    public virtual void Drive(in PointInput input, ReadOnlySpan<double> old, Span<Driver> drivers) =>
        Update(input, old, stackalloc double[StateSize], drivers);

    /// <summary>
    /// The derivatives of <see cref="Update"/>, with this share (0 to 1) of what the growth of the state adds to them.
    /// </summary>
    public abstract void Tangent(
        in PointInput input,
        ReadOnlySpan<double> old,
        double softening,
        out PointTangent tangent
    );

    /// <summary><see cref="Update"/> at four points.</summary>
    public virtual void Respond(in InputLanes input, out OutputLanes output)
    {
        Span<Driver> own = stackalloc Driver[SurfaceCount];
        output = default;
        output.IsLinear = true;
        for (int lane = 0, row = 0, size = input.StateSize; lane < input.Count; lane++)
        {
            var point = input[lane];
            var one = Update(point, input.StateOf(lane), new(input.Notes + (lane * size), size), own);
            Lane.Put(one.Stress, ref output.Stress, lane);
            Lane.Put(one.Source, ref output.Source, lane);
            Lane.Put(one.Drive, ref output.Drive, lane);
            Lane.Put(one.Flux, ref output.Flux, lane);
            Lane.Put(one.Stored - (one.Stress.Dot(point.Strain) / 2), ref output.Surplus, lane);
            output.IsLinear &= one.IsLinear;
            foreach (ref readonly var driver in own)
            {
                input.Drivers[row++] = driver.Value;
            }
        }
    }

    /// <summary>Writes the state that a point's last response leaves, given its drivers and its note.</summary>
    public virtual void Advance(
        in PointInput input,
        ReadOnlySpan<double> old,
        ReadOnlySpan<double> drivers,
        ReadOnlySpan<double> note,
        Span<double> next
    ) => note.CopyTo(next);

    /// <summary><see cref="Tangent"/> at four points.</summary>
    public virtual void Linearise(in InputLanes input, double softening, out TangentLanes tangent)
    {
        Unsafe.SkipInit(out tangent);
        if (input.Count < TensorLanes.Count)
        {
            tangent = default;
        }

        for (int lane = 0; lane < input.Count; lane++)
        {
            Tangent(input[lane], input.StateOf(lane), softening, out var one);
            Lane.Put(one, ref tangent, lane);
        }
    }

    /// <summary><see cref="Drive"/> at four points, for each surface.</summary>
    public virtual void DriverSlopes(in InputLanes input, Span<DriverLanes> slopes)
    {
        Span<Driver> own = stackalloc Driver[SurfaceCount];
        slopes.Clear();
        for (int lane = 0; lane < input.Count; lane++)
        {
            Drive(input[lane], input.StateOf(lane), own);
            for (int surface = 0; surface < own.Length; surface++)
            {
                Lane.Put(own[surface].ByStrain, ref slopes[surface].ByStrain, lane);
                Lane.Put(own[surface].ByField, ref slopes[surface].ByField, lane);
            }
        }
    }

    /// <summary>Where a loading surface lies in a state.</summary>
    public abstract Surface SurfaceAt(ReadOnlySpan<double> state, double bandWidth, int surface);

    /// <summary>The energy per volume dissipated in a step, by the trapezoid rule or better.</summary>
    public abstract double Dissipated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    );

    /// <summary>
    /// The work per volume of a step that is neither stored nor dissipated, if the stress has no potential.
    /// </summary>
    public virtual double Circulated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    ) => 0;

    /// <summary>
    /// The angle by which the direction of flow turned in a step, for a model that takes the last one for all of it.
    /// </summary>
    public virtual double Turned(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    ) => 0;

    /// <summary>
    /// Leaves a state more stiffness once it is broken, as a last aid to the iterations. False if the model has no more
    /// to give.
    /// </summary>
    public virtual bool Stiffen(Span<double> state) => false;

    /// <summary>Whether a state has softened in compression with no length to fix how far.</summary>
    public virtual bool IsCrushed(ReadOnlySpan<double> state) => false;

    /// <summary>The damage to report of a state, from 0 to 1.</summary>
    public virtual double DamageOf(ReadOnlySpan<double> state) => 0;
}

/// <summary>What a point's response depends on, beside its state.</summary>
/// <param name="Strain">The strain less any imposed one. Across free sides the model finds it for itself.</param>
/// <param name="Field">The value of the nodal field.</param>
/// <param name="FieldGradient">Its gradient.</param>
/// <param name="BandWidth">The element's width across its crack.</param>
/// <param name="LoadingMargin">A surface loads when its driver is above its threshold less this; <see cref="Frozen"/>
/// stops all loading.</param>
internal readonly record struct PointInput(
    Tensor Strain,
    double Field,
    Vector FieldGradient,
    double BandWidth,
    double LoadingMargin
)
{
    public const double Frozen = double.NegativeInfinity;
}

/// <summary>A point's response.</summary>
internal readonly record struct PointOutput(Tensor Stress, double Stored)
{
    /// <summary>The terms of the nodal field's equation.</summary>
    public double Source { get; init; }

    public Vector Flux { get; init; }

    /// <summary>
    /// For a field with <see cref="FieldBounds"/>, the part of the source that makes it grow, as a positive number.
    /// </summary>
    public double Drive { get; init; }

    /// <summary>The scalar strain to report.</summary>
    public double EquivalentStrain { get; init; }

    /// <summary>Whether the tangent of the stress follows from the old state alone, so that it can be kept.</summary>
    public bool IsLinear { get; init; }
}

/// <summary>The derivatives of a point's stress, source and flux.</summary>
internal struct PointTangent
{
    public Stiffness StressByStrain;
    public Tensor StressByField,
        SourceByStrain;
    public double SourceByField,
        FluxByGradient;
    public Vector FluxByField;
}

/// <summary>Says that a nodal field stays under 1, and gives the scales of its equation.</summary>
/// <param name="Stiffness">The size of the source per unit of the field.</param>
/// <param name="Diffusion">The flux per gradient.</param>
/// <param name="IsIrreversible">Whether a node's committed value is its lower bound.</param>
/// <param name="Opening">The displacement that goes with a unit of the field, for norms over both.</param>
/// <param name="CrackingStrain">The equivalent strain at which a uniform specimen has its peak.</param>
internal sealed record FieldBounds(
    double Stiffness,
    double Diffusion,
    bool IsIrreversible,
    double Opening,
    double CrackingStrain
)
{
    /// <summary>The crack's energy, if it is to be G on any mesh and along any edge.</summary>
    public CrackEnergy? Crack { get; init; }

    /// <summary>Under this value the field is the far tail of a crack's profile, which needs no fine mesh.</summary>
    public const double RimOfCrack = 0.15;

    /// <summary>The <see cref="Surface.Weight"/> of the field's growth. Half of its range is a large change.</summary>
    public const double Weight = 2;
}

/// <summary>
/// What loads a surface, with its derivatives. It should be convex in the strain, and equal the threshold in a state
/// that has just loaded.
/// </summary>
internal readonly record struct Driver(double Value, Tensor ByStrain, double ByField = 0);

/// <summary>A loading surface in a state.</summary>
/// <param name="Threshold">The value that its driver must pass; positive.</param>
/// <param name="Weight">Turns the threshold's growth into a number without units, about 1 for a large change; 0 if
/// growth changes nothing.</param>
internal readonly record struct Surface(double Threshold, double Weight);
