using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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
    public readonly Tensor Along(in Tensor direction) =>
        new(
            direction.Dot(this[0]),
            direction.Dot(this[1]),
            direction.Dot(this[2]),
            direction.Dot(this[3]) / 2,
            direction.Dot(this[4]) / 2,
            direction.Dot(this[5]) / 2
        );

    /// <summary>Adds stress ⊗ byStrain: a strain ε then also gives stress × (byStrain : ε).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Tensor stress, in Tensor byStrain)
    {
        var (first, last) = (
            Vector256.Create(stress.Xx, stress.Yy, stress.Zz, stress.Xy),
            Vector128.Create(stress.Yz, stress.Xz)
        );
        AddTo(ref this[0], byStrain.Xx, first, last);
        AddTo(ref this[1], byStrain.Yy, first, last);
        AddTo(ref this[2], byStrain.Zz, first, last);
        AddTo(ref this[3], 2 * byStrain.Xy, first, last);
        AddTo(ref this[4], 2 * byStrain.Yz, first, last);
        AddTo(ref this[5], 2 * byStrain.Xz, first, last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(ref Tensor column, double factor, Vector256<double> first, Vector128<double> last)
    {
        ref double start = ref Unsafe.As<Tensor, double>(ref column);
        (Vector256.LoadUnsafe(ref start) + (factor * first)).StoreUnsafe(ref start);
        (Vector128.LoadUnsafe(ref start, 4) + (factor * last)).StoreUnsafe(ref start, 4);
    }
}
