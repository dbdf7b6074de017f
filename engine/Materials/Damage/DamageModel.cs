using System.Runtime.InteropServices;

namespace Ual.Engine.Materials;

/// <summary>
/// Scalar damage, σ = (1 − d) C ε, where d follows κ, the largest driving strain so far. That is the equivalent strain,
/// or with a gradient the nodal field ε̄ of ε̄ − ε_eq − ∇·(g c ∇ε̄) = 0. Without a law the material is elastic.
/// </summary>
internal class DamageModel : PointModel
{
    // A point keeps this share of its stiffness, so that a broken specimen's tangent stays regular.
    private const double LeastStiffness = 1e-9;

    // A law's slope is also sampled this share further on, since it may start from zero.
    private const double LookAhead = 0.1;

    // A cracked band may carry this much more than at its onset, which keeps uniaxial stress off the corner of the two measures.
    private const double TensionSlack = 1.01;

    private readonly double damageFactor, damageCap, weightAtOnset;
    private readonly int dimension;

    // The law, if its band is scaled to dissipate G_f. A point's state then ends with its scale.
    private readonly CrackBandLaw? scaledBand;

    public DamageModel(Material material, Confinement confinement)
    {
        (Elasticity, Law, Measure) = (new(material, confinement), material.Softening, material.EquivalentStrain);
        Gradient = Law is null ? null : material.Gradient;
        Onset = Law?.Onset(material.Young) ?? double.PositiveInfinity;
        damageFactor = material.DamageLimit == DamageLimit.Multiply ? material.MaxDamage : 1;
        damageCap = Math.Min(material.MaxDamage, 1 - LeastStiffness);
        (dimension, scaledBand) = (confinement.Dimension, material.ConventionalBand ? null : Law as CrackBandLaw);
        weightAtOnset = Law is null or CrackBandLaw ? 0 : WeightAt(Onset, [], 0);
    }

    public static RankineStrain Tension { get; } = new();

    public Elasticity Elasticity { get; }

    /// <summary>κ₀, infinite for an elastic material.</summary>
    public double Onset { get; }

    public SofteningLaw? Law { get; }

    public EquivalentStrain Measure { get; }

    public Gradient? Gradient { get; }

    public sealed override int StateSize => Law is null ? 0 : DamageState.Size + (scaledBand is null ? 0 : BandScale.Size);

    public sealed override int SurfaceCount => Law is null ? 0 : 1;

    public sealed override bool HasField => Gradient is not null;

    public sealed override bool NeedsBandWidth => Law is CrackBandLaw;

    public sealed override void Start(Span<double> state) => Write(state, new(Onset, 0), BandScale.Conventional);

    public sealed override double DamageOf(ReadOnlySpan<double> state) => DamageState.Read(state).Damage;

    public sealed override PointOutput Update(in PointInput input, ReadOnlySpan<double> old, Span<double> next, Span<Driver> drivers)
    {
        double equivalent = Equivalent(input.Strain, TensionShareOf(old), out var byStrain);
        var driver = HasField ? new Driver(input.Field, default, 1) : new Driver(equivalent, byStrain);
        var (damage, _) = Respond(driver.Value, input, old, out bool loads);
        drivers.Fill(driver);
        Advance(driver.Value, input, old, next);

        var stress = Degrade(Elasticity.Stress(input.Strain), damage);
        return new(stress, stress.Dot(input.Strain) / 2)
        {
            Source = input.Field - equivalent,
            Flux = (Gradient?.Diffusion(damage).Value ?? 0) * input.FieldGradient,
            EquivalentStrain = equivalent,
            IsLinear = !loads && (UnloadsLinearly || damage == 0),
        };
    }

    public sealed override void Tangent(in PointInput input, ReadOnlySpan<double> old, double softening, out PointTangent tangent)
    {
        double equivalent = Equivalent(input.Strain, TensionShareOf(old), out var byStrain);
        var (damage, slope) = Respond(HasField ? input.Field : equivalent, input, old, out _);
        var effective = Elasticity.Stress(input.Strain);
        var stressByDriver = -softening * slope * Vulnerable(effective);
        tangent = new PointTangent { StressByStrain = Secant(effective, damage) };
        if (Gradient is null)
        {
            tangent.StressByStrain.Add(stressByDriver, byStrain);
            return;
        }

        var (diffusion, diffusionByDamage) = Gradient.Diffusion(damage);
        (tangent.StressByField, tangent.SourceByStrain, tangent.SourceByField) = (stressByDriver, -1 * byStrain, 1);
        (tangent.FluxByGradient, tangent.FluxByField) = (diffusion, softening * slope * diffusionByDamage * input.FieldGradient);
    }

    /// <summary>The weight is the stress that a point loses, as a share of its strength, per unit growth of κ.</summary>
    public sealed override Surface SurfaceAt(ReadOnlySpan<double> state, double bandWidth, int surface)
    {
        double kappa = DamageState.Read(state).Kappa;
        return new(kappa, kappa == Onset && !NeedsBandWidth ? weightAtOnset : WeightAt(kappa, state, bandWidth));
    }

    public sealed override double Dissipated(in PointInput before, ReadOnlySpan<double> old, in PointInput after, ReadOnlySpan<double> next) =>
        (ReleaseRate(after.Strain) + ReleaseRate(before.Strain)) / 2 * (DamageOf(next) - DamageOf(old));

    /// <summary>The damage at κ and its derivative, within d_max, in a step from a state.</summary>
    public (double Damage, double Slope) Damage(double kappa, ReadOnlySpan<double> state, double bandWidth)
    {
        if (Law is null || kappa < Onset)
        {
            return (0, 0);
        }

        var scale = ScaleOf(state);
        var (damage, slope) = scaledBand?.Evaluate(kappa, Elasticity.Young, scale.Factor * bandWidth, scale.Offset) ?? Law.Evaluate(kappa, Elasticity.Young, bandWidth);
        damage = kappa == Onset ? 0 : Math.Max(damageFactor * damage, 0);
        return damage < damageCap ? (damage, damageFactor * slope) : (damageCap, 0);
    }

    /// <summary>See <see cref="BandScale.TensionShare"/>.</summary>
    public static double TensionShareOf(ReadOnlySpan<double> state) => ScaleOf(state).TensionShare;

    /// <summary>Writes the state that a driving strain leaves.</summary>
    public void Advance(double driver, in PointInput input, ReadOnlySpan<double> old, Span<double> next)
    {
        var state = DamageState.Read(old);
        if (driver > state.Kappa)
        {
            var scale = ScaleOf(old);
            if (scaledBand is not null)
            {
                scale = state.Damage > 0 || Measure is RankineStrain ? scale : scale with { TensionShare = TensionShareAt(input.Strain, driver) };
                scale = scale.After(scaledBand, Elasticity.Young, input.BandWidth, state.Kappa, driver, EnergyRatio(input.Strain, driver, scale.TensionShare));
            }

            Write(next, new(driver, Damage(driver, old, input.BandWidth).Damage), scale);
        }
        else
        {
            old.CopyTo(next);
        }
    }

    /// <summary>The part of the effective stress that damage takes away.</summary>
    protected virtual Tensor Vulnerable(in Tensor effective) => effective;

    protected virtual Tensor Degrade(in Tensor effective, double damage) => (1 - damage) * effective;

    /// <summary>The derivative of the stress at a fixed damage.</summary>
    protected virtual Stiffness Secant(in Tensor effective, double damage) => Elasticity.Stiffness(1 - damage);

    /// <summary>Y, the energy that a unit of damage releases.</summary>
    protected virtual double ReleaseRate(in Tensor strain) => Elasticity.Energy(strain);

    private static BandScale ScaleOf(ReadOnlySpan<double> state) =>
        state.Length > DamageState.Size ? MemoryMarshal.Cast<double, BandScale>(state[DamageState.Size..])[0] : BandScale.Conventional;

    /// <summary>Writes as much as the state has room for.</summary>
    private static void Write(Span<double> state, DamageState damage, BandScale scale)
    {
        MemoryMarshal.Cast<double, DamageState>(state).Fill(damage);
        MemoryMarshal.Cast<double, BandScale>(state[Math.Min(DamageState.Size, state.Length)..]).Fill(scale);
    }

    /// <summary>
    /// ρ of <see cref="BandScale"/>, kept between its values for a crack with free and with held sides.
    /// Crushing and sliding lie beyond those, and so keep their larger energy.
    /// </summary>
    private double EnergyRatio(in Tensor strain, double kappa, double tensionShare)
    {
        var normal = CrackBand.CrackNormal(strain, dimension);
        var opening = kappa * Tensor.Outer(normal, normal);
        var uniaxial = ((1 + Elasticity.Poisson) * opening) - (Elasticity.Poisson * kappa * Tensor.Identity);
        double free = Math.Pow(kappa / Measure.Evaluate(uniaxial, Elasticity.Poisson, out _), 2);
        double held = 2 * Elasticity.Energy(opening) / (Elasticity.Young * Math.Pow(Equivalent(opening, tensionShare, out _), 2));
        double ratio = 2 * ReleaseRate(strain) / (Elasticity.Young * kappa * kappa);

        // A user's measure may not respond to an opening at all.
        return double.IsFinite(free + held) ? Math.Clamp(ratio, Math.Min(free, held), Math.Max(free, held)) : 1;
    }

    private double TensionShareAt(in Tensor strain, double kappa) =>
        Math.Min(1, kappa / Tension.Evaluate(Elasticity.Complete(strain), Elasticity.Poisson, out _)) / TensionSlack;

    private double Equivalent(in Tensor strain, double tensionShare, out Tensor byStrain)
    {
        var complete = Elasticity.Complete(strain);
        double value = Measure.Evaluate(complete, Elasticity.Poisson, out byStrain);
        if (tensionShare > 0 && tensionShare * Tension.Evaluate(complete, Elasticity.Poisson, out var tensionByStrain) is var tension && tension > value)
        {
            (value, byStrain) = (tension, tensionShare * tensionByStrain);
        }

        byStrain = Elasticity.ThroughFreeAxes(byStrain);
        return value;
    }

    private (double Damage, double Slope) Respond(double driver, in PointInput input, ReadOnlySpan<double> old, out bool loads)
    {
        var state = DamageState.Read(old);
        loads = driver > state.Kappa - input.LoadingMargin;
        return loads ? Damage(driver, old, input.BandWidth) : (state.Damage, 0);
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
        public const int Size = 2;

        public static DamageState Read(ReadOnlySpan<double> state) =>
            state.IsEmpty ? new(double.PositiveInfinity, 0) : MemoryMarshal.Cast<double, DamageState>(state)[0];
    }
}
