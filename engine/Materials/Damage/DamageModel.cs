using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Elements;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>
/// Scalar damage, σ = (1 − d) C ε, where d follows κ, the largest driving strain so far. That is the equivalent strain,
/// or with a gradient the nodal field ε̄ of ε̄ − ε_eq − ∇·(g c ∇ε̄) = 0. Without a law the material is elastic.
/// It is written for four points at once; one point alone takes the same code.
/// </summary>
[SkipLocalsInit]
internal unsafe class DamageModel : PointModel
{
    // A point keeps this share of its stiffness, so that a broken specimen's tangent stays regular.
    private const double LeastStiffness = 1e-9;

    // A law's slope is also sampled this share further on, since it may start from zero.
    private const double LookAhead = 0.1;

    // A cracked band may carry this much more than at its onset, which keeps uniaxial stress off the corner of the two
    // measures.
    private const double TensionSlack = 1.01;

    // A point opens if the stress across its crack explains this share of its equivalent strain. Otherwise it crushes.
    private const double ByTension = 0.7;

    // On a crack, ρ is that of its strain, up to about its value in pure shear. Beyond that a point is being crushed.
    private const double LeastRatio = 0.01,
        MostRatio = 2.5;

    private const int FirstOfTrack = DamageState.Size + BandScale.Size;

    private readonly double damageFactor,
        damageCap,
        weightAtOnset;
    private readonly int dimension,
        ownSize;

    // The law, if its band is scaled to dissipate G_f. A point's state then has its scale.
    private readonly CrackBandLaw? scaledBand;

    public DamageModel(Material material, Confinement confinement, int furtherState = 0)
    {
        (Elasticity, Law, Measure) = (new(material, confinement), material.Softening, material.EquivalentStrain);
        Gradient = Law is null ? null : material.Gradient;
        Onset = Law?.Onset(material.Young) ?? double.PositiveInfinity;
        damageFactor = material.DamageLimit == DamageLimit.Multiply ? material.MaxDamage : 1;
        damageCap = Math.Min(material.MaxDamage, 1 - LeastStiffness);
        (dimension, scaledBand) = (confinement.Dimension, material.ConventionalBand ? null : Law as CrackBandLaw);
        IsTracked = scaledBand is not null && dimension > 1;
        ownSize = Law is null ? 0 : DamageState.Size + (scaledBand is null ? 0 : BandScale.Size);
        StateSize = ownSize + (IsTracked ? BandTrack.Size : 0) + furtherState;
        weightAtOnset = Law is null or CrackBandLaw ? 0 : WeightAt(Onset, [], 0);
    }

    public static RankineStrain Tension { get; } = new();

    public Elasticity Elasticity { get; }

    /// <summary>κ₀, infinite for an elastic material.</summary>
    public double Onset { get; }

    public SofteningLaw? Law { get; }

    public EquivalentStrain Measure { get; }

    public Gradient? Gradient { get; }

    public sealed override int StateSize { get; }

    public sealed override int SurfaceCount => Law is null ? 0 : 1;

    public sealed override bool HasField => Gradient is not null;

    public sealed override bool IsDrivenByField => HasField;

    public sealed override bool DriversOutlastCommit => !IsTracked;

    public sealed override bool IsTracked { get; }

    public sealed override int NoteSize => 0;

    public sealed override bool NeedsBandWidth => Law is CrackBandLaw;

    public sealed override void Start(Span<double> state)
    {
        Write(state, new(Onset, 0), BandScale.Conventional);
        if (IsTracked)
        {
            TrackIn(state) = BandTrack.None;
        }
    }

    /// <summary>The equivalent strain as a share of the onset.</summary>
    public double NearnessAt(in Tensor strain) => Equivalent(strain, 0, out _) / Onset;

    /// <summary>Whether a strain would crack a point by opening it across a normal.</summary>
    public bool Opens(in Tensor strain, Vector normal) =>
        Math.Max(0, Elasticity.Stress(strain).Dot(Tensor.Outer(normal, normal)))
        >= ByTension * Elasticity.Young * Equivalent(strain, 0, out _);

    /// <summary>
    /// Puts a sound point on a crack, as in <see cref="BandTrack.Across"/>, or without a g takes it off.
    /// </summary>
    public void Steer(Span<double> state, Vector normal, Vector g, double cracked, in Tensor strain)
    {
        double share =
            Measure is RankineStrain
                ? 1
                : Equivalent(strain, 0, out _)
                    / Tension.Evaluate(Elasticity.Complete(strain), Elasticity.Poisson, out _);
        TrackIn(state) =
            g == default
                ? BandTrack.None
                : BandTrack.Across(Elasticity, normal, g, share > 0 ? Math.Min(share, 1) : 1, cracked);
        Face(g == default ? default : BandTrack.Facing(normal, g), state);
    }

    /// <summary>
    /// Multiplies a sound point's strength by a factor, or by more if a strain that it carries needs that, and says so.
    /// </summary>
    public bool Strengthen(Span<double> state, double bandWidth, double factor, in Tensor carried)
    {
        ref var track = ref TrackIn(state);
        double needed = Math.Max(Equivalent(carried, 0, out _), track.Traction.Dot(carried)) / Onset;
        track = track with { Sway = 1 / (needed > factor ? (1 + 1e-12) * needed : factor) };
        Write(
            state,
            new(Onset, 0),
            BandScale.Conventional.Within(scaledBand!, Elasticity.Young, track.WidthIn(bandWidth), bandWidth)
        );
        return needed > factor;
    }

    public sealed override double DamageOf(ReadOnlySpan<double> state) => DamageState.Read(state).Damage;

    public sealed override void Respond(in InputLanes input, out OutputLanes output)
    {
        Unsafe.SkipInit(out output);
        Elasticity.Stress(input.Strain, out output.Stress);
        output.Surplus = default;
        output.IsLinear = true;
        if (Law is null)
        {
            return;
        }

        Unsafe.SkipInit(out TensorLanes unused);
        Lanes equivalent = Equivalent(input, differentiates: false, ref unused);
        Lanes driver = Gradient is null ? equivalent : input.Field;
        driver.Store(input.Drivers);
        output.IsLinear = !Soften(input, driver, out Lanes damage, out _);
        if (damage != Lanes.Zero)
        {
            output.IsLinear &= Weigh(input, ref output.Stress, tension: Lanes.One - damage, compression: 1);
        }

        if (Gradient is not null)
        {
            output.Source = input.Field - equivalent;
            output.Drive = default;
            output.Flux.SetTo(Gradient.Diffusion(damage, out _), input.FieldGradient);
        }
    }

    public sealed override void Linearise(in InputLanes input, double softening, out TangentLanes tangent)
    {
        Unsafe.SkipInit(out tangent);
        if (Law is null)
        {
            Elasticity.Stiffness(Lanes.One, out tangent.StressByStrain);
            return;
        }

        ref var byStrain = ref tangent.SourceByStrain;
        ref var stressByDriver = ref tangent.StressByField;
        Lanes equivalent = Equivalent(input, differentiates: true, ref byStrain);
        Soften(input, Gradient is null ? equivalent : input.Field, out Lanes damage, out Lanes slope);
        slope *= softening;
        Elasticity.Stress(input.Strain, out stressByDriver);
        Secant(input, stressByDriver, damage, out tangent.StressByStrain);
        if (slope != Lanes.Zero)
        {
            Weigh(input, ref stressByDriver, tension: Lanes.One, compression: 0);
        }

        stressByDriver.Scale(-slope);
        if (Gradient is not null)
        {
            byStrain.Scale(-Lanes.One);
            tangent.SourceByField = Lanes.One;
            tangent.FluxByGradient = Gradient.Diffusion(damage, out Lanes diffusionByDamage);
            tangent.FluxByField.SetTo(slope * diffusionByDamage, input.FieldGradient);
        }
        else if (slope != Lanes.Zero)
        {
            tangent.StressByStrain.Add(stressByDriver, byStrain);
        }
    }

    public sealed override void DriverSlopes(in InputLanes input, Span<DriverLanes> slopes)
    {
        foreach (ref var slope in slopes)
        {
            if (Gradient is null)
            {
                slope.ByField = default;
                Equivalent(input, differentiates: true, ref slope.ByStrain);
            }
            else
            {
                slope = new() { ByField = Lanes.One };
            }
        }
    }

    /// <summary>Writes the state that a driving strain leaves.</summary>
    public sealed override void Advance(
        in PointInput input,
        ReadOnlySpan<double> old,
        ReadOnlySpan<double> drivers,
        ReadOnlySpan<double> note,
        Span<double> next
    )
    {
        var state = DamageState.Read(old);
        if (drivers is not [double driver, ..] || !(driver > state.Kappa))
        {
            old.CopyTo(next);
            return;
        }

        var (scale, track) = (ScaleOf(old), TrackOf(old));
        old.CopyTo(next);
        if (scaledBand is not null)
        {
            scale =
                state.Damage > 0 || Measure is RankineStrain
                    ? scale
                    : scale with
                    {
                        TensionShare = TensionShareAt(input.Strain, driver / track.Sway),
                    };
            scale = scale.After(
                scaledBand,
                Elasticity.Young,
                track.WidthIn(input.BandWidth),
                state.Kappa,
                driver,
                EnergyRatio(input.Strain, old, driver / track.Sway, scale.TensionShare),
                input.BandWidth
            );
        }

        Write(next, new(driver, Damage(driver, old, input.BandWidth).Damage), scale);
        Remember(input.Strain, old, next);
    }

    public sealed override PointOutput Update(
        in PointInput input,
        ReadOnlySpan<double> old,
        Span<double> next,
        Span<Driver> drivers
    )
    {
        double* values = stackalloc double[TensorLanes.Count];
        OutputLanes output;
        fixed (double* state = old)
        {
            Respond(new InputLanes(input, state, StateSize) { Drivers = values }, out output);
        }

        Advance(input, old, new(values, SurfaceCount), [], next);
        double equivalent = Equivalent(input.Strain, ScaleOf(old).TensionShare, out var byStrain);
        var track = TrackOf(old);
        byStrain = track.Sway * (track.Traction.Dot(input.Strain) > equivalent ? track.Traction : byStrain);
        drivers.Fill(HasField ? new(values[0], default, 1) : new(values[0], byStrain));
        return new(output.Stress[0], output.Stress[0].Dot(input.Strain) / 2)
        {
            Source = HasField ? output.Source[0] : 0,
            Flux = HasField ? output.Flux[0] : default,
            EquivalentStrain = equivalent,
            IsLinear = output.IsLinear,
        };
    }

    public sealed override void Tangent(
        in PointInput input,
        ReadOnlySpan<double> old,
        double softening,
        out PointTangent tangent
    )
    {
        fixed (double* state = old)
        {
            Linearise(new InputLanes(input, state, StateSize), softening, out var lanes);
            Lane.Take(lanes, 0, out tangent);
        }

        tangent = HasField ? tangent : new() { StressByStrain = tangent.StressByStrain };
    }

    /// <summary>
    /// The weight is the stress that a point loses, as a share of its strength, per unit growth of κ.
    /// </summary>
    public sealed override Surface SurfaceAt(ReadOnlySpan<double> state, double bandWidth, int surface)
    {
        double kappa = DamageState.Read(state).Kappa;
        return new(kappa, kappa == Onset && !NeedsBandWidth ? weightAtOnset : WeightAt(kappa, state, bandWidth));
    }

    public sealed override double Dissipated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    ) => (ReleaseRate(after.Strain, old) + ReleaseRate(before.Strain, old)) / 2 * (DamageOf(next) - DamageOf(old));

    /// <summary>The damage at κ and its derivative, within d_max, in a step from a state.</summary>
    public (double Damage, double Slope) Damage(double kappa, ReadOnlySpan<double> state, double bandWidth)
    {
        if (Law is null || kappa < Onset)
        {
            return (0, 0);
        }

        var scale = ScaleOf(state);
        var (damage, slope) = scaledBand?.Evaluate(
            kappa,
            Elasticity.Young,
            scale.Factor * TrackOf(state).WidthIn(bandWidth),
            scale.Offset
        )
            ?? Law.Evaluate(kappa, Elasticity.Young, bandWidth);
        damage = kappa == Onset ? 0 : Math.Max(damageFactor * damage, 0);
        return damage < damageCap ? (damage, damageFactor * slope) : (damageCap, 0);
    }

    /// <summary>
    /// Weighs the part of an effective stress that damage takes away, and the rest. Here there is no rest. True if
    /// the result is linear in the strain.
    /// </summary>
    protected virtual bool Weigh(in InputLanes input, ref TensorLanes effective, in Lanes tension, double compression)
    {
        effective.Scale(tension);
        return true;
    }

    /// <summary>Writes the further state of a point that has loaded.</summary>
    protected virtual void Remember(in Tensor strain, ReadOnlySpan<double> old, Span<double> next) { }

    /// <summary>The derivative of the stress at a fixed damage.</summary>
    protected virtual void Secant(
        in InputLanes input,
        in TensorLanes effective,
        in Lanes damage,
        out StiffnessLanes secant
    ) => Elasticity.Stiffness(Lanes.One - damage, out secant);

    /// <summary>Y, the energy that a unit of damage releases.</summary>
    protected virtual double ReleaseRate(in Tensor strain, ReadOnlySpan<double> state) => Elasticity.Energy(strain);

    private static ref BandTrack TrackIn(Span<double> state) =>
        ref MemoryMarshal.Cast<double, BandTrack>(state[FirstOfTrack..])[0];

    private BandTrack TrackOf(ReadOnlySpan<double> state) =>
        IsTracked ? MemoryMarshal.Cast<double, BandTrack>(state[FirstOfTrack..])[0] : BandTrack.None;

    private BandScale ScaleOf(ReadOnlySpan<double> state) =>
        scaledBand is not null
            ? MemoryMarshal.Cast<double, BandScale>(state[DamageState.Size..])[0]
            : BandScale.Conventional;

    /// <summary>Writes as much as the state has room for.</summary>
    private void Write(Span<double> state, DamageState damage, BandScale scale)
    {
        state = state[..ownSize];
        MemoryMarshal.Cast<double, DamageState>(state).Fill(damage);
        MemoryMarshal.Cast<double, BandScale>(state[Math.Min(DamageState.Size, state.Length)..]).Fill(scale);
    }

    /// <summary>
    /// ρ of <see cref="BandScale"/>, kept between its values for a crack with free and with held sides.
    /// Crushing and sliding lie beyond those, and so keep their larger energy.
    /// </summary>
    private double EnergyRatio(in Tensor strain, ReadOnlySpan<double> state, double kappa, double tensionShare)
    {
        double ratio = 2 * ReleaseRate(strain, state) / (Elasticity.Young * kappa * kappa);
        if (TrackOf(state).Width > 0)
        {
            return Math.Clamp(ratio, LeastRatio, MostRatio);
        }

        var normal = CrackBand.CrackNormal(strain, dimension);
        var opening = kappa * Tensor.Outer(normal, normal);
        var uniaxial = ((1 + Elasticity.Poisson) * opening) - (Elasticity.Poisson * kappa * Tensor.Identity);
        double free = Math.Pow(kappa / Measure.Evaluate(uniaxial, Elasticity.Poisson, out _), 2);
        double held =
            2 * Elasticity.Energy(opening) / (Elasticity.Young * Math.Pow(Equivalent(opening, tensionShare, out _), 2));

        // A user's measure may not respond to an opening at all.
        return double.IsFinite(free + held) ? Math.Clamp(ratio, Math.Min(free, held), Math.Max(free, held)) : 1;
    }

    private double TensionShareAt(in Tensor strain, double kappa) =>
        Math.Min(1, kappa / Tension.Evaluate(Elasticity.Complete(strain), Elasticity.Poisson, out _)) / TensionSlack;

    private double Equivalent(in Tensor strain, double tensionShare, out Tensor byStrain)
    {
        TensorLanes.Repeat(strain, out var lanes);
        TensorLanes derivative = default;
        double value = Equivalent(lanes, Vector256.Create(tensionShare), differentiates: true, ref derivative)[0];
        byStrain = derivative[0];
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Equivalent(in InputLanes input, bool differentiates, ref TensorLanes byStrain)
    {
        Lanes tensionShare =
            scaledBand is null || Measure is RankineStrain
                ? default
                : input.Stored(DamageState.Size + BandScale.PlaceOfTensionShare);
        Lanes value = Equivalent(input.Strain, tensionShare, differentiates, ref byStrain);
        if (IsTracked)
        {
            FollowTrack(input, differentiates, ref value, ref byStrain);
        }

        return value;
    }

    /// <summary>
    /// Where the mesh is oblique to a crack, a point carries more across it than its largest stress shows.
    /// </summary>
    private static void FollowTrack(in InputLanes input, bool differentiates, ref Lanes value, ref TensorLanes byStrain)
    {
        if (input.Stored(FirstOfTrack + BandTrack.PlaceOfWidth) != Lanes.Zero)
        {
            const int first = FirstOfTrack + BandTrack.PlaceOfTraction;
            TensorLanes slope = new()
            {
                Xx = input.Stored(first),
                Yy = input.Stored(first + 1),
                Zz = input.Stored(first + 2),
                Xy = input.Stored(first + 3),
                Yz = input.Stored(first + 4),
                Xz = input.Stored(first + 5),
            };
            Raise(slope.Dot(input.Strain), Lanes.One, slope, differentiates, ref value, ref byStrain);
        }

        Lanes sway = input.Stored(FirstOfTrack + BandTrack.PlaceOfSway);
        value *= sway;
        if (differentiates)
        {
            byStrain.Scale(sway);
        }
    }

    /// <summary>Takes a share of another driver wherever that is more.</summary>
    private static void Raise(
        in Lanes other,
        in Lanes share,
        in TensorLanes otherByStrain,
        bool differentiates,
        ref Lanes value,
        ref TensorLanes byStrain
    )
    {
        if (differentiates)
        {
            Lanes isRaised = Lanes.One & Vector256.GreaterThan(share * other, value);
            byStrain.Scale(Lanes.One - isRaised);
            byStrain.Add(isRaised * share, otherByStrain);
        }

        value = Vector256.Max(value, share * other);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Equivalent(in TensorLanes strain, Lanes tensionShare, bool differentiates, ref TensorLanes byStrain)
    {
        Unsafe.SkipInit(out TensorLanes room);
        ref readonly var complete = ref Elasticity.Complete(strain, ref room);
        Lanes value = Measure.Evaluate(complete, Elasticity.Poisson, differentiates, ref byStrain);
        if (tensionShare != Lanes.Zero)
        {
            RaiseToTension(complete, tensionShare, differentiates, ref value, ref byStrain);
        }

        if (differentiates)
        {
            Elasticity.ThroughFreeAxes(ref byStrain);
        }

        return value;
    }

    // A vector passed by value to a call that is not inlined would keep the callers from being precompiled.
    private void RaiseToTension(
        in TensorLanes complete,
        in Lanes share,
        bool differentiates,
        ref Lanes value,
        ref TensorLanes byStrain
    )
    {
        Unsafe.SkipInit(out TensorLanes tensionByStrain);
        Lanes tension = Tension.Evaluate(complete, Elasticity.Poisson, differentiates, ref tensionByStrain);
        Raise(tension, share, tensionByStrain, differentiates, ref value, ref byStrain);
    }

    /// <summary>
    /// The damage that the drivers leave, and ∂d/∂κ where they load. False if that is the old damage, with no slope.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Soften(in InputLanes input, in Lanes driver, out Lanes damage, out Lanes slope)
    {
        Lanes old = damage = input.Stored(DamageState.PlaceOfDamage);
        Lanes threshold = input.Stored(DamageState.PlaceOfKappa) - Vector256.Create(input.LoadingMargin);
        slope = default;
        uint loading = Vector256.GreaterThan(driver, threshold).ExtractMostSignificantBits();
        if (loading == 0)
        {
            return false;
        }

        ApplyLaw(input, driver, loading, ref damage, ref slope);
        return damage != old || slope != Lanes.Zero;
    }

    private void ApplyLaw(in InputLanes input, in Lanes driver, uint loading, ref Lanes damage, ref Lanes slope)
    {
        for (int lane = 0; lane < input.Count; lane++)
        {
            if ((loading >> lane & 1) == 1)
            {
                var one = Damage(driver.At(lane), input.StateOf(lane), input.BandWidth);
                Lane.Put(one.Damage, ref damage, lane);
                Lane.Put(one.Slope, ref slope, lane);
            }
        }
    }

    private double WeightAt(double kappa, ReadOnlySpan<double> state, double bandWidth)
    {
        var (damage, slope) = Damage(kappa, state, bandWidth);
        double ahead = (Damage((1 + LookAhead) * kappa, state, bandWidth).Damage - damage) / (LookAhead * kappa);
        if (Math.Max(slope, ahead) > 0)
        {
            return Math.Max(slope, ahead) * kappa / Onset;
        }

        // A tabulated law may pause and then go on; its points must not be leapt over.
        return Damage(1e6 * kappa, state, bandWidth).Damage > damage + LeastStiffness ? 1 / kappa : 0;
    }

    /// <summary>An elastic material stores nothing, and reads as one that never reaches its threshold.</summary>
    private readonly record struct DamageState(double Kappa, double Damage)
    {
        public const int Size = 2,
            PlaceOfKappa = 0,
            PlaceOfDamage = 1;

        public static DamageState Read(ReadOnlySpan<double> state) =>
            state.IsEmpty ? new(double.PositiveInfinity, 0) : MemoryMarshal.Cast<double, DamageState>(state)[0];
    }
}
