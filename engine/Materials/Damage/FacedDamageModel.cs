using Ual.Engine.Elements;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>Damage that spares what its <see cref="CrackFaces"/> bear.</summary>
internal sealed class FacedDamageModel(Material material, Confinement confinement)
    : DamageModel(material, confinement, CrackFaces.StateSize)
{
    public override bool UnloadsLinearly => false;

    private CrackFaces Faces => new(Elasticity);

    public override void Face(Vector normal, Span<double> state) => CrackFaces.Set(normal, state);

    // A point that is crushed has no faces.
    protected override void Remember(in Tensor strain, ReadOnlySpan<double> old, Span<double> next)
    {
        if (CrackFaces.NormalOf(old) == default)
        {
            Faces.Advance(strain, mayTurn: false, old, next);
            Face(Opens(strain, CrackFaces.NormalOf(next)) ? CrackFaces.NormalOf(next) : default, next);
        }
    }

    protected override bool Weigh(in InputLanes input, ref TensorLanes effective, in Lanes tension, double compression)
    {
        effective.Scale(tension);
        bool areOpen = true;
        for (int lane = 0; lane < input.Count; lane++)
        {
            if (Faces.Stress(input.Strain[lane], input.StateOf(lane)) is var borne && borne != default)
            {
                Lane.Put(effective[lane] + ((compression - tension.At(lane)) * borne), ref effective, lane);
                areOpen = false;
            }
        }

        return areOpen;
    }

    protected override void Secant(
        in InputLanes input,
        in TensorLanes effective,
        in Lanes damage,
        out StiffnessLanes secant
    )
    {
        base.Secant(input, effective, damage, out secant);
        for (int lane = 0; lane < input.Count && damage != Lanes.Zero; lane++)
        {
            if (CrackFaces.AreShut(input.Strain[lane], input.StateOf(lane), out _))
            {
                Lane.Take(secant, lane, out Stiffness one);
                Faces.AddStiffness(input.Strain[lane], input.StateOf(lane), damage.At(lane), ref one);
                Lane.Put(one, ref secant, lane);
            }
        }
    }

    protected override double ReleaseRate(in Tensor strain, ReadOnlySpan<double> state) =>
        Math.Max(0, Elasticity.Energy(strain) - (Faces.Stress(strain, state).Dot(strain) / 2));
}
