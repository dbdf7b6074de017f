using Ual.Engine.Elements;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>
/// Damage that never weakens compression. A crack band has its faces instead, as it does unasked.
/// </summary>
internal sealed record CrackClosure : Behaviour;

/// <summary>
/// Diffuse damage, which has no normal, weakens only the tensile part of the effective stress s = C ε, so
/// σ = (1 − d) s⁺ + s⁻.
/// </summary>
internal sealed class ClosingDamageModel(Material material, Confinement confinement)
    : DamageModel(material, confinement)
{
    public override bool UnloadsLinearly => false;

    public override bool HasPotential => false;

    public override double Circulated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    )
    {
        Tensor first = Elasticity.Stress(before.Strain),
            last = Elasticity.Stress(after.Strain);
        return TensionSplit.Circulated(
            Elasticity,
            (DamageOf(old) + DamageOf(next)) / 2,
            (first.Trace, Vulnerable(first).Trace),
            (last.Trace, Vulnerable(last).Trace)
        );
    }

    protected override bool Weigh(in InputLanes input, ref TensorLanes effective, in Lanes tension, double compression)
    {
        for (int lane = 0; lane < TensorLanes.Count; lane++)
        {
            if (tension.At(lane) != 1 || compression != 1)
            {
                Lane.Put(
                    TensionSplit.Weighted(new(effective[lane]), tension.At(lane), compression),
                    ref effective,
                    lane
                );
            }
        }

        return false;
    }

    protected override double ReleaseRate(in Tensor strain, ReadOnlySpan<double> state) =>
        Vulnerable(Elasticity.Stress(strain)).Dot(strain) / 2;

    protected override void Secant(
        in InputLanes input,
        in TensorLanes effective,
        in Lanes damage,
        out StiffnessLanes secant
    )
    {
        Elasticity.Stiffness(Lanes.One, out secant);
        for (int lane = 0; lane < input.Count; lane++)
        {
            if (damage.At(lane) > 0)
            {
                Lane.Put(SecantAt(effective[lane], damage.At(lane)), ref secant, lane);
            }
        }
    }

    private static Tensor Vulnerable(in Tensor effective) =>
        TensionSplit.Weighted(new(effective), tension: 1, compression: 0);

    private Stiffness SecantAt(in Tensor effective, double damage)
    {
        var principal = new Principal(effective);
        ReadOnlySpan<double> values = [principal.First, principal.Second, principal.Third];
        ReadOnlySpan<Vector> axes =
        [
            principal.FirstAxis.Direction(),
            principal.SecondAxis.Direction(),
            principal.ThirdAxis.Direction(),
        ];
        double negligible = TensionSplit.Negligible * Math.Max(principal.First, -principal.Third);
        Stiffness stiffness = default;
        for (int i = 0; i < 3; i++)
        {
            for (int j = i; j < 3; j++)
            {
                double tensile = TensionSplit.TensileShare(values[i], values[j], negligible);
                var component = Tensor.Outer(axes[i], axes[j]);
                stiffness.Add((i == j ? 1 : 2) * (1 - (damage * tensile)) * component, Elasticity.Stress(component));
            }
        }

        return stiffness;
    }
}
