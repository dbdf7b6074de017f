using System.Runtime.CompilerServices;

namespace Ual.Engine.Materials;

/// <summary>A linear map from strain to stress, which need not be symmetric.</summary>
[InlineArray(6)]
internal struct Stiffness
{
    // The stress of a unit value of each of the strain's components, in the order of Tensor.
    private Tensor column;

    /// <summary>The stress of a strain.</summary>
    public readonly Tensor Times(in Tensor strain)
    {
        var stress = (strain.Xx * this[0]) + (strain.Yy * this[1]) + (strain.Zz * this[2]) + (strain.Xy * this[3]);
        return strain.Yz == 0 && strain.Xz == 0 ? stress : stress + (strain.Yz * this[4]) + (strain.Xz * this[5]);
    }

    /// <summary>The derivative, by the strain, of the stress's contraction with a direction.</summary>
    public readonly Tensor Along(in Tensor direction) => new(
        direction.Dot(this[0]), direction.Dot(this[1]), direction.Dot(this[2]),
        direction.Dot(this[3]) / 2, direction.Dot(this[4]) / 2, direction.Dot(this[5]) / 2);

    /// <summary>Adds stress ⊗ byStrain: a strain ε then also gives stress × (byStrain : ε).</summary>
    public void Add(in Tensor stress, in Tensor byStrain)
    {
        this[0] += byStrain.Xx * stress;
        this[1] += byStrain.Yy * stress;
        this[2] += byStrain.Zz * stress;
        this[3] += 2 * byStrain.Xy * stress;
        this[4] += 2 * byStrain.Yz * stress;
        this[5] += 2 * byStrain.Xz * stress;
    }
}
