using System.Runtime.InteropServices;

namespace Ual.Engine.Materials;

/// <summary>
/// Mazars' model of 1986: d = α^β g_t + (1 − α)^β g_c, where each g is a <see cref="MazarsLaw"/> of his equivalent
/// strain, and α is the share of that strain that tension causes. Its cracks never close.
/// </summary>
/// <param name="Threshold">The strain ε₀ at which damage starts.</param>
/// <param name="TensionA">A_t.</param>
/// <param name="TensionB">B_t.</param>
/// <param name="CompressionA">A_c, which may exceed 1.</param>
/// <param name="CompressionB">B_c.</param>
/// <param name="Beta">β, which slows the damage in shear.</param>
internal sealed record MazarsConcreteLaw(
    double Threshold,
    double TensionA,
    double TensionB,
    double CompressionA,
    double CompressionB,
    double Beta = 1.06
) : SofteningLaw
{
    /// <inheritdoc/>
    public override double Onset(double young) => Threshold;

    /// <summary>The branch of uniaxial tension.</summary>
    public override (double Damage, double Slope) Evaluate(double kappa, double young, double bandWidth) =>
        new MazarsLaw(Threshold, TensionA, TensionB).Evaluate(kappa, young, bandWidth);

    internal PointModel ModelOf(Material material, Confinement confinement) => new Model(this, material, confinement);

    internal override IEnumerable<string> Mistakes() =>
        [
            .. new MazarsLaw(Threshold, TensionA, TensionB).Mistakes(),
            .. Rule.Between("Mazars' A in compression", CompressionA, 0, 3),
            .. Rule.Positive("Mazars' B in compression", CompressionB),
            .. Rule.Between("Mazars' β", Beta, 1, 2),
        ];

    /// <summary>
    /// The driver is the equivalent strain over the one at which damage would grow in that direction, so its threshold
    /// is always 1.
    /// </summary>
    private sealed class Model(MazarsConcreteLaw law, Material material, Confinement confinement) : PointModel
    {
        private const double LeastStiffness = 1e-9,
            OnSurface = 1e-10;

        // Damage in compression starts with no slope, so a point weighs at least this share of the stress that it has
        // left.
        private const double LeastWeight = 0.1;

        // Shear never breaks the material, and no strain beyond this multiple of the threshold is looked for.
        private const double Furthest = 1e12;

        private readonly Elasticity elasticity = new(material, confinement);
        private readonly MazarsLaw tension = new(law.Threshold, law.TensionA, law.TensionB),
            compression = new(law.Threshold, law.CompressionA, law.CompressionB);
        private readonly double cap = Math.Min(material.MaxDamage, 1 - LeastStiffness),
            diffusion = material.Gradient?.C ?? 0;

        public override int StateSize => State.Size;

        public override int SurfaceCount => 1;

        public override bool HasField => diffusion > 0;

        public override void Start(Span<double> state) =>
            MemoryMarshal.Cast<double, State>(state)[0] = new(0, law.Threshold, 1);

        public override Surface SurfaceAt(ReadOnlySpan<double> state, double bandWidth, int surface) =>
            new(1, State.Read(state).Weight);

        public override double DamageOf(ReadOnlySpan<double> state) => State.Read(state).Damage;

        public override PointOutput Update(
            in PointInput input,
            ReadOnlySpan<double> old,
            Span<double> next,
            Span<Driver> drivers
        )
        {
            var (state, axes) = (State.Read(old), new Principal(elasticity.Complete(input.Strain)));
            var (equivalent, driving, shares) = Measure(axes, input.Field);
            var driver = driving / Needed(state, shares);
            drivers[0] = new(
                Math.Abs(driver.Value - 1) > OnSurface ? driver.Value : 1,
                ByStrain(driver, axes),
                driver.Rates[3]
            );
            bool loads = drivers[0].Value > 1 && input.LoadingMargin != PointInput.Frozen;
            if (loads)
            {
                // The weight is the stress that a point loses, as a share of its tensile strength, per relative growth
                // of the strain.
                var (damage, slope) = DamageAt(driving.Value, shares);
                double least = LeastWeight * Math.Clamp((1 - damage.Value) * driving.Value / law.Threshold, 0, 1);

                // With A above 1 the branch of compression passes 1 and falls back, where nothing more is lost.
                bool isSpent = damage.Value >= cap || (slope < 0 && state.Damage > 0);
                state = new(
                    Math.Clamp(damage.Value, state.Damage, cap),
                    driving.Value,
                    isSpent ? 0 : Math.Clamp(slope * driving.Value * driving.Value / law.Threshold, least, 2)
                );
            }

            MemoryMarshal.Cast<double, State>(next)[0] = state;
            var stress = (1 - state.Damage) * elasticity.Stress(input.Strain);
            return new(stress, stress.Dot(input.Strain) / 2)
            {
                Source = input.Field - equivalent.Value,
                Flux = diffusion * input.FieldGradient,
                EquivalentStrain = equivalent.Value,
                IsLinear = !loads,
            };
        }

        public override void Tangent(
            in PointInput input,
            ReadOnlySpan<double> old,
            double softening,
            out PointTangent tangent
        )
        {
            var (state, axes) = (State.Read(old), new Principal(elasticity.Complete(input.Strain)));
            var (equivalent, driving, shares) = Measure(axes, input.Field);
            Dual damage = state.Damage;
            if (
                input.LoadingMargin != PointInput.Frozen
                && driving.Value > (1 + OnSurface) * Needed(state, shares).Value
            )
            {
                var (value, slope) = DamageAt(driving.Value, shares);
                damage = Dual.Min(Dual.Max(value + driving.Through(0, slope), damage), cap);
            }

            var lost = -softening * elasticity.Stress(input.Strain);
            tangent = new()
            {
                StressByStrain = elasticity.Stiffness(1 - damage.Value),
                StressByField = damage.Rates[3] * lost,
                SourceByField = 1,
                FluxByGradient = diffusion,
            };
            tangent.StressByStrain.Add(lost, ByStrain(damage, axes));
            tangent.SourceByStrain = -1 * ByStrain(equivalent, axes);
        }

        public override double Dissipated(
            in PointInput before,
            ReadOnlySpan<double> old,
            in PointInput after,
            ReadOnlySpan<double> next
        ) =>
            (elasticity.Energy(before.Strain) + elasticity.Energy(after.Strain)) / 2 * (DamageOf(next) - DamageOf(old));

        private Tensor ByStrain(Dual value, in Principal axes) => elasticity.ThroughFreeAxes(value.By(axes));

        /// <summary>
        /// The equivalent strain, the strain that drives damage, and the weights of the two branches.
        /// </summary>
        private (Dual Equivalent, Dual Driving, (Dual Tension, Dual Compression) Shares) Measure(
            in Principal axes,
            double field
        )
        {
            double poisson = elasticity.Poisson,
                noise = TensionSplit.Negligible * Math.Max(axes.First, -axes.Third);
            var strain = Triple.Variables(axes);
            Triple stretch = strain.Ramp(),
                pull = strain.Scaled(1, poisson / (1 - (2 * poisson)) * strain.Sum).Ramp(noise);
            var squares = stretch.Dot(stretch);
            var share =
                squares.Value > 0
                    ? Dual.Min(
                        Dual.Max(pull.Scaled(1, -poisson / (1 + poisson) * pull.Sum).Dot(stretch) / squares, 0),
                        1
                    )
                    : 0;
            var equivalent = Dual.Sqrt(squares);
            return (
                equivalent,
                HasField ? Dual.Variable(field, 3) : equivalent,
                (Dual.Pow(share, law.Beta), Dual.Pow(1 - share, law.Beta))
            );
        }

        /// <summary>
        /// The damage at a driving strain, with its derivatives through the shares, and its slope by that strain.
        /// </summary>
        private (Dual Damage, double Slope) DamageAt(double strain, in (Dual Tension, Dual Compression) shares)
        {
            var (pulled, pressed) = (tension.Evaluate(strain, 0, 0), compression.Evaluate(strain, 0, 0));
            return (
                (pulled.Damage * shares.Tension) + (pressed.Damage * shares.Compression),
                (pulled.Slope * shares.Tension.Value) + (pressed.Slope * shares.Compression.Value)
            );
        }

        /// <summary>The strain beyond which the damage of a state grows, by Newton's method within a bracket.</summary>
        private Dual Needed(in State state, in (Dual Tension, Dual Compression) shares)
        {
            double low = law.Threshold,
                high = double.PositiveInfinity,
                strain = state.Strain;
            for (
                int iteration = 0;
                iteration < 200 && strain < Furthest * law.Threshold && state.Damage < cap;
                iteration++
            )
            {
                var (damage, slope) = DamageAt(strain, shares);
                double excess = damage.Value - state.Damage,
                    next = strain - (excess / slope);
                if (slope > 0 && Math.Min(Math.Abs(next - strain), high - low) <= 1e-13 * strain)
                {
                    return damage.Through(strain, strain == law.Threshold ? 0 : -1 / slope);
                }

                (low, high) = excess > 0 && strain > law.Threshold ? (low, strain) : (strain, high);
                strain =
                    slope > 0 && next > low && next < Math.Min(high, 4 * low)
                        ? next
                        : Math.Min((low + high) / 2, 2 * low);
            }

            return Furthest * law.Threshold;
        }

        /// <summary>Strain is the driving one at which the damage last grew.</summary>
        private readonly record struct State(double Damage, double Strain, double Weight)
        {
            public const int Size = 3;

            public static State Read(ReadOnlySpan<double> state) => MemoryMarshal.Cast<double, State>(state)[0];
        }
    }
}
