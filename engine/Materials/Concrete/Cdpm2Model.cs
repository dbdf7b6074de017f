using System.Runtime.InteropServices;
using Ual.Engine.Elements;

namespace Ual.Engine.Materials;

/// <summary>
/// σ = (1 − d_t) s⁺ + (1 − d_c) s⁻, where the effective stress s is plastic. All of it works in the principal axes of
/// the trial stress. Its one driver is how far that stress goes towards yielding, or towards more crushing, so its
/// threshold is always 1.
/// </summary>
internal sealed class Cdpm2Model : PointModel
{
    // A driver this near its threshold is on it, so that a committed state does not load by rounding.
    private const double OnSurface = 1e-10;

    // An open crack may still be sheared or pressed, so its flow counts for at least this share.
    private const double LeastBearing = 0.01;

    // A point is crushed once it has lost this share of its compressive strength, under a stress that is compressive by
    // the second.
    private const double Crushed = 0.2,
        MostlyCompressive = 0.9;

    private readonly Elasticity elasticity;
    private readonly Cdpm2Surface surface;
    private readonly Cdpm2Damage damage;
    private readonly Tensor freeAxes;
    private readonly double strength,
        bulk,
        twiceShear;

    public Cdpm2Model(Cdpm2 law, CrackBandLaw tension, Material material, Confinement confinement)
    {
        (elasticity, freeAxes, strength) = (new(material, confinement), confinement.FreeAxes, law.CompressiveStrength);
        surface = new(law, tension.Strength / strength);
        damage = new(law, tension, material, surface);
        (bulk, twiceShear) = (
            material.Young / (3 - (6 * material.Poisson)) / strength,
            2 * elasticity.Shear / strength
        );
    }

    public override int StateSize => State.Size;

    public override int SurfaceCount => 1;

    public override bool NeedsBandWidth => true;

    public override bool UnloadsLinearly => false;

    public override bool HasPotential => false;

    public override bool Flows => true;

    public override void Start(Span<double> state) =>
        MemoryMarshal.Cast<double, State>(state)[0] = new() { Weight = 1 };

    public override Surface SurfaceAt(ReadOnlySpan<double> state, double bandWidth, int surface) =>
        new(1, State.Read(state).Weight);

    public override double DamageOf(ReadOnlySpan<double> state) =>
        Math.Max(State.Read(state).Memory.Tension.Damage, State.Read(state).Memory.Compression.Damage);

    public override bool IsCrushed(ReadOnlySpan<double> state) =>
        State.Read(state).Memory is { Compression.Damage: > Crushed, Compressive: > MostlyCompressive };

    public override void Drive(in PointInput input, ReadOnlySpan<double> old, Span<Driver> drivers)
    {
        var axes = TrialOf(input, State.Read(old));
        drivers[0] = DriverOf(Predict(axes, State.Read(old)).Driver, axes);
    }

    public override PointOutput Update(
        in PointInput input,
        ReadOnlySpan<double> old,
        Span<double> next,
        Span<Driver> drivers
    )
    {
        ref readonly var state = ref State.Read(old);
        var axes = TrialOf(input, state);
        var prediction = Predict(axes, state);
        drivers[0] = DriverOf(prediction.Driver, axes);
        old.CopyTo(next);
        var (stress, tension, compression) = (
            prediction.Elastic.Stress,
            1 - state.Memory.Tension.Damage,
            1 - state.Memory.Compression.Damage
        );
        bool loads = Loads(prediction, input);
        if (loads)
        {
            var step = Return(prediction, axes, state, withRates: false);
            var (memory, cracked, crushed) = damage.After(step, state.Kappa, input.BandWidth, state.Memory);
            (stress, tension, compression) = (step.Stress, cracked.Value, crushed.Value);
            double accumulated = state.Accumulated + step.Flow.Value;
            var relaxed = elasticity.Stress(input.Strain) - (strength * stress.Along(axes));
            MemoryMarshal.Cast<double, State>(next)[0] = new(
                relaxed,
                step.Kappa.Value,
                accumulated,
                WeightOf(stress, memory, accumulated),
                memory
            );
        }

        var nominal = strength * Degrade(stress, tension, compression, 0).Along(axes);
        return new(nominal, nominal.Dot(elasticity.Strain(strength * stress.Along(axes))) / 2)
        {
            EquivalentStrain = State.Read(next).Accumulated,
            IsLinear = !loads && tension == compression,
        };
    }

    public override void Tangent(
        in PointInput input,
        ReadOnlySpan<double> old,
        double softening,
        out PointTangent tangent
    )
    {
        ref readonly var state = ref State.Read(old);
        var axes = TrialOf(input, state);
        var prediction = Predict(axes, state);
        var (stress, shrinkage) = (prediction.Elastic.Stress, 1.0);
        Dual tension = 1 - state.Memory.Tension.Damage,
            compression = 1 - state.Memory.Compression.Damage;
        if (Loads(prediction, input))
        {
            var step = Return(prediction, axes, state, withRates: true);
            (_, tension, compression) = damage.After(step, state.Kappa, input.BandWidth, state.Memory);

            // Flow leaves far less of the stiffness than damage does, so a blend keeps nearly all of it.
            double elastic = Math.Pow(1 - softening, 3);
            Dual Blend(int i) =>
                new(
                    step.Stress[i].Value,
                    step.Stress[i].Rates + (elastic * (prediction.Elastic.Stress[i].Rates - step.Stress[i].Rates))
                );
            (stress, shrinkage) = (
                new(Blend(0), Blend(1), Blend(2)),
                step.Shrinkage + (elastic * (1 - step.Shrinkage))
            );
            (tension, compression) = (
                tension.Through(tension.Value, softening),
                compression.Through(compression.Value, softening)
            );
        }
        else if (tension.Value == compression.Value)
        {
            tangent = new() { StressByStrain = elasticity.Stiffness(tension.Value) };
            return;
        }

        double negligible = OnSurface * Math.Sqrt(stress.Dot(stress).Value);
        var nominal = Degrade(stress, tension, compression, negligible);
        ReadOnlySpan<Tensor> projections = [axes.FirstAxis, axes.SecondAxis, axes.ThirdAxis];
        ReadOnlySpan<Vector> directions =
        [
            axes.FirstAxis.Direction(),
            axes.SecondAxis.Direction(),
            axes.ThirdAxis.Direction(),
        ];
        tangent = default;
        for (int i = 0; i < 3; i++)
        {
            int j = (i + 1) % 3;
            var shear = Tensor.Outer(directions[i], directions[j]);
            double tensile = TensionSplit.TensileShare(stress[i].Value, stress[j].Value, negligible);
            tangent.StressByStrain.Add(projections[i], elasticity.Stress(nominal[i].By(axes)));
            tangent.StressByStrain.Add(
                2 * shrinkage * double.Lerp(compression.Value, tension.Value, tensile) * shear,
                elasticity.Stress(shear)
            );
        }
    }

    public override double Dissipated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    ) => old.SequenceEqual(next) ? 0 : Math.Max(Lost(before, State.Read(old), after, State.Read(next)).Dissipated, 0);

    // The flow of an open crack pushes against any compression along it, which gives back work that no energy stores.
    public override double Circulated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    )
    {
        var (dissipated, circulated) = Lost(before, State.Read(old), after, State.Read(next));
        return circulated + Math.Min(dissipated, 0);
    }

    private static bool Loads(in Prediction prediction, in PointInput input) =>
        prediction.Driver.Value > 1 + OnSurface && input.LoadingMargin != PointInput.Frozen;

    private static Triple Degrade(in Triple stress, Dual tension, Dual compression, double negligible)
    {
        Dual Part(Dual value) =>
            (tension * Dual.Ramp(value, negligible)) - (compression * Dual.Ramp(-value, negligible));
        return new(Part(stress.First), Part(stress.Second), Part(stress.Third));
    }

    /// <summary>The principal trial stresses, in units of f_c.</summary>
    private Principal TrialOf(in PointInput input, in State state) => new(1 / strength * EffectiveOf(input, state));

    private Tensor EffectiveOf(in PointInput input, in State state) => elasticity.Stress(input.Strain) - state.Relaxed;

    private Driver DriverOf(Dual driver, in Principal axes) =>
        new(
            Math.Abs(driver.Value - 1) > OnSurface ? driver.Value : 1,
            1 / strength * elasticity.Stress(driver.By(axes))
        );

    private Prediction Predict(in Principal axes, in State state)
    {
        var stress = Triple.Variables(axes);
        var invariants = Invariants.Of(stress);
        var roundness = surface.Roundness(invariants.Lode);
        Dual usage = surface.Usage(invariants.Mean, invariants.Deviator, roundness, state.Kappa),
            crushing = 0;
        if (state.Kappa > 1)
        {
            var level = surface.Hardening(state.Kappa).After.Value * usage;
            crushing =
                Cdpm2Damage.Crushing(stress, level, state.Memory).Crushing
                / Math.Max(state.Memory.Compression.Level, 1);
        }

        return new(
            new(stress, invariants, state.Kappa, 0, 1),
            usage.Value,
            crushing.Value > usage.Value + OnSurface ? crushing : usage
        );
    }

    private Returned Return(in Prediction prediction, in Principal axes, in State state, bool withRates)
    {
        if (prediction.Usage <= 1 + OnSurface)
        {
            return prediction.Elastic;
        }

        var (mean, deviator, _) = prediction.Elastic.Invariants;
        Vector free = new(axes.FirstAxis.Dot(freeAxes), axes.SecondAxis.Dot(freeAxes), axes.ThirdAxis.Dot(freeAxes));
        return new Cdpm2Return(
            surface,
            bulk,
            twiceShear,
            new(axes.First, axes.Second, axes.Third),
            free,
            state.Kappa
        ).Solve(1 / prediction.Usage * new Vector(mean.Value, deviator.Value, 0), withRates);
    }

    /// <summary>
    /// A step's strain counts against all the strain so far, and by the share of its strength that the point still
    /// bears.
    /// </summary>
    private double WeightOf(in Triple stress, in DamageMemory memory, double accumulated)
    {
        var nominal = Degrade(stress, 1 - memory.Tension.Damage, 1 - memory.Compression.Damage, 0);
        double size = Math.Sqrt(stress.Dot(stress).Value),
            elastic = strength * size / elasticity.Young;
        double bearing = Math.Sqrt(nominal.Dot(nominal).Value) / size * Math.Max(memory.Level, 1);
        return Math.Clamp(bearing, LeastBearing, 1) * elastic / (elastic + accumulated);
    }

    private (double Dissipated, double Circulated) Lost(
        in PointInput before,
        in State old,
        in PointInput after,
        in State next
    )
    {
        Tensor first = EffectiveOf(before, old),
            last = EffectiveOf(after, next),
            flow = elasticity.Strain(next.Relaxed - old.Relaxed);
        Tensor firstTensile = TensionSplit.Weighted(new(first), 1, 0),
            lastTensile = TensionSplit.Weighted(new(last), 1, 0);
        var (from, to) = (old.Memory, next.Memory);
        double cracking = to.Tension.Damage - from.Tension.Damage,
            crushing = to.Compression.Damage - from.Compression.Damage;
        double Rate(in Tensor stress, in Tensor tensile, in DamageMemory at) =>
            (((1 - at.Tension.Damage) * tensile) + ((1 - at.Compression.Damage) * (stress - tensile))).Dot(flow)
            + (((cracking * tensile) + (crushing * (stress - tensile))).Dot(elasticity.Strain(stress)) / 2);
        double difference =
            (from.Tension.Damage + to.Tension.Damage - from.Compression.Damage - to.Compression.Damage) / 2;
        return (
            (Rate(first, firstTensile, from) + Rate(last, lastTensile, to)) / 2,
            TensionSplit.Circulated(
                elasticity,
                difference,
                (first.Trace, firstTensile.Trace),
                (last.Trace, lastTensile.Trace)
            )
        );
    }

    /// <summary>The step if it were elastic, with its multiple of the stress that yields.</summary>
    private readonly record struct Prediction(Returned Elastic, double Usage, Dual Driver);

    /// <summary>
    /// Relaxed is the stress that the plastic strain takes away, and Accumulated the sum of that strain's norms.
    /// </summary>
    private readonly record struct State(
        Tensor Relaxed,
        double Kappa,
        double Accumulated,
        double Weight,
        DamageMemory Memory
    )
    {
        public const int Size = 20;

        public static ref readonly State Read(ReadOnlySpan<double> state) =>
            ref MemoryMarshal.Cast<double, State>(state)[0];
    }
}
