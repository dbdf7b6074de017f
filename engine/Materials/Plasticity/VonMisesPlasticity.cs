using System.Runtime.InteropServices;

namespace Ual.Engine.Materials;

/// <summary>A metal that yields by von Mises' criterion, and hardens linearly and alike in all directions.</summary>
/// <param name="YieldStress">The uniaxial stress at which it first yields.</param>
/// <param name="Hardening">The rise of that stress per unit of plastic strain.</param>
internal sealed record VonMisesPlasticity(double YieldStress, double Hardening) : Behaviour
{
    internal PointModel ModelOf(Material material, Confinement confinement) =>
        FreeSides.Around(new Model(this, new(material, Confinement.Solid)), confinement);

    internal override IEnumerable<string> Mistakes(Material material) =>
        [.. Rule.Positive("The yield stress", YieldStress), .. Rule.NotNegative("The hardening modulus", Hardening)];

    /// <summary>
    /// The radial return. The surface's threshold is the accumulated plastic strain, counted from that of first yield.
    /// </summary>
    private sealed class Model(VonMisesPlasticity law, Elasticity elasticity) : PointModel
    {
        // A point this near its surface, as a share of the threshold, is on it. So a converged state has the same
        // drivers and tangent before and after it is committed or restored, whatever the rounding.
        private const double OnSurface = 1e-10;

        // How fast the excess of the trial stress falls with plastic flow.
        private readonly double resistance = (3 * elasticity.Shear) + law.Hardening;

        public override int StateSize => PlasticState.Size;

        public override int SurfaceCount => 1;

        public override bool Flows => true;

        public override Surface SurfaceAt(ReadOnlySpan<double> state, double bandWidth, int surface)
        {
            double threshold = Threshold(PlasticState.Read(state).Accumulated);
            return new(threshold, 1 / threshold);
        }

        public override PointOutput Update(
            in PointInput input,
            ReadOnlySpan<double> old,
            Span<double> next,
            Span<Driver> drivers
        )
        {
            var state = PlasticState.Read(old);
            var (direction, _, excess) = Predict(input.Strain, state);
            double flow = Flow(excess, input);
            drivers[0] = new(Threshold(state.Accumulated + excess), 2 * elasticity.Shear / resistance * direction);
            state = new(state.Strain + (flow * direction), state.Accumulated + flow);
            MemoryMarshal.Cast<double, PlasticState>(next)[0] = state;

            var elastic = input.Strain - state.Strain;
            return new(elasticity.Stress(elastic), elasticity.Energy(elastic))
            {
                EquivalentStrain = state.Accumulated,
                IsLinear = flow == 0,
            };
        }

        public override void Tangent(
            in PointInput input,
            ReadOnlySpan<double> old,
            double softening,
            out PointTangent tangent
        )
        {
            var (direction, stress, excess) = Predict(input.Strain, PlasticState.Read(old));
            double flow = Flow(excess, input),
                twiceShear = 2 * elasticity.Shear;
            if (flow == 0)
            {
                tangent = new() { StressByStrain = elasticity.Stiffness(1) };
                return;
            }

            // The return takes this share off the whole deviator, and along the flow it leaves only the hardening.
            double returned = softening * 3 * elasticity.Shear * flow / stress;
            double bulk = elasticity.Lame + (twiceShear / 3);
            var stiffness = elasticity.Stiffness(1 - returned);
            stiffness.Add(returned * bulk * Tensor.Identity, Tensor.Identity);
            stiffness.Add(
                ((2.0 / 3 * returned) - (softening * twiceShear / resistance)) * twiceShear * direction,
                direction
            );
            tangent = new() { StressByStrain = stiffness };
        }

        public override double Dissipated(
            in PointInput before,
            ReadOnlySpan<double> old,
            in PointInput after,
            ReadOnlySpan<double> next
        )
        {
            double from = PlasticState.Read(old).Accumulated,
                to = PlasticState.Read(next).Accumulated;
            return (law.YieldStress + (law.Hardening * (from + to) / 2)) * (to - from);
        }

        // The trial stress goes straight from the last one, and flow starts where it leaves the surface.
        public override double Turned(
            in PointInput before,
            ReadOnlySpan<double> old,
            in PointInput after,
            ReadOnlySpan<double> next
        )
        {
            var state = PlasticState.Read(old);
            var (from, to) = (Predict(before.Strain, state), Predict(after.Strain, state));
            double radius = law.YieldStress + (law.Hardening * state.Accumulated);
            Tensor start = from.Stress / radius * from.Direction,
                change = (to.Stress / radius * to.Direction) - start;
            double a = change.Dot(change),
                b = start.Dot(change),
                c = start.Dot(start) - 1.5;
            var entry = start + ((Math.Sqrt(Math.Max((b * b) - (a * c), 0)) - b) / a * change);
            return a > 0 ? Math.Acos(Math.Clamp(entry.Dot(to.Direction) / 1.5, -1, 1)) : 0;
        }

        private static double Flow(double excess, in PointInput input) =>
            input.LoadingMargin == PointInput.Frozen ? 0 : Math.Max(excess, 0);

        private double Threshold(double accumulated) => (law.YieldStress / resistance) + accumulated;

        /// <summary>
        /// For an elastic step: the direction of flow, von Mises' stress, and the flow that would return it to the
        /// surface.
        /// </summary>
        private (Tensor Direction, double Stress, double Excess) Predict(in Tensor strain, in PlasticState state)
        {
            var elastic = strain - state.Strain;
            var deviator = 2 * elasticity.Shear * (elastic - (elastic.Trace / 3 * Tensor.Identity));
            double stress = Math.Sqrt(1.5 * deviator.Dot(deviator));
            double excess = (stress - law.YieldStress - (law.Hardening * state.Accumulated)) / resistance;
            return (
                stress > 0 ? 1.5 / stress * deviator : default,
                stress,
                Math.Abs(excess) > OnSurface * Threshold(state.Accumulated) ? excess : 0
            );
        }
    }

    private readonly record struct PlasticState(Tensor Strain, double Accumulated)
    {
        public const int Size = 7;

        public static PlasticState Read(ReadOnlySpan<double> state) =>
            MemoryMarshal.Cast<double, PlasticState>(state)[0];
    }
}
