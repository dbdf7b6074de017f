using Ual.Engine.Elements;

namespace Ual.Engine.Materials;

/// <summary>Cracks that close: damage weakens only the tensile part of the effective stress s = C ε, so σ = (1 − d) s⁺ + s⁻.</summary>
public sealed record CrackClosure : Behaviour
{
    internal override PointModel ModelOf(Material material, Confinement confinement) =>
        material.Softening is null ? new DamageModel(material, confinement) : new Model(material, confinement);

    private sealed class Model(Material material, Confinement confinement) : DamageModel(material, confinement)
    {
        // A principal stress under this share of the largest is rounding, and must not make the tangent flicker.
        private const double Negligible = 1e-12;

        public override bool UnloadsLinearly => false;

        public override bool HasPotential => false;

        // At a fixed damage, σ : dε − dU = (d ν/2E)(tr s⁺ d tr s⁻ − tr s⁻ d tr s⁺).
        public override double Circulated(in PointInput before, ReadOnlySpan<double> old, in PointInput after, ReadOnlySpan<double> next)
        {
            Tensor first = Elasticity.Stress(before.Strain), last = Elasticity.Stress(after.Strain);
            double area = (Vulnerable(first).Trace * last.Trace) - (first.Trace * Vulnerable(last).Trace);
            return (DamageOf(old) + DamageOf(next)) / 2 * Elasticity.Poisson / (2 * Elasticity.Young) * area;
        }

        protected override Tensor Vulnerable(in Tensor effective) => Weighted(new(effective), tension: 1, compression: 0);

        protected override Tensor Degrade(in Tensor effective, double damage) =>
            damage == 0 ? effective : Weighted(new(effective), tension: 1 - damage, compression: 1);

        protected override double ReleaseRate(in Tensor strain) => Vulnerable(Elasticity.Stress(strain)).Dot(strain) / 2;

        // In the principal axes, each component of a change of s is tensile by the share (⟨sᵢ⟩ + ⟨sⱼ⟩)/(|sᵢ| + |sⱼ|).
        protected override Stiffness Secant(in Tensor effective, double damage)
        {
            if (damage == 0)
            {
                return Elasticity.Stiffness(1);
            }

            var principal = new Principal(effective);
            ReadOnlySpan<double> values = [principal.First, principal.Second, principal.Third];
            ReadOnlySpan<Vector> axes = [principal.FirstAxis.Direction(), principal.SecondAxis.Direction(), principal.ThirdAxis.Direction()];
            double negligible = Negligible * Math.Max(principal.First, -principal.Third);
            Stiffness stiffness = default;
            for (int i = 0; i < 3; i++)
            {
                for (int j = i; j < 3; j++)
                {
                    double size = Math.Abs(values[i]) + Math.Abs(values[j]);
                    double tensile = size > negligible ? (Math.Max(values[i], 0) + Math.Max(values[j], 0)) / size : 0.5;
                    var component = Tensor.Outer(axes[i], axes[j]);
                    stiffness.Add((i == j ? 1 : 2) * (1 - (damage * tensile)) * component, Elasticity.Stress(component));
                }
            }

            return stiffness;
        }

        private static Tensor Weighted(in Principal stress, double tension, double compression)
        {
            double Part(double value) => value * (value > 0 ? tension : compression);
            return (Part(stress.First) * stress.FirstAxis) + (Part(stress.Second) * stress.SecondAxis) + (Part(stress.Third) * stress.ThirdAxis);
        }
    }
}
