using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>The <see cref="Tensor"/>s of four integration points, one in each lane of a vector.</summary>
internal struct TensorLanes
{
    public const int Count = 4;

    public Lanes Xx, Yy, Zz, Xy, Yz, Xz;

    /// <summary>Whether z is a principal axis in every lane, as on any plate or bar.</summary>
    public readonly bool IsPlanar
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Yz | Xz) == Lanes.Zero;
    }

    public Tensor this[int lane]
    {
        readonly get => new(Xx[lane], Yy[lane], Zz[lane], Xy[lane], Yz[lane], Xz[lane]);
        set
        {
            (Xx, Yy, Zz) = (Xx.WithElement(lane, value.Xx), Yy.WithElement(lane, value.Yy), Zz.WithElement(lane, value.Zz));
            (Xy, Yz, Xz) = (Xy.WithElement(lane, value.Xy), Yz.WithElement(lane, value.Yz), Xz.WithElement(lane, value.Xz));
        }
    }

    /// <summary>The positive part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Ramp(Lanes value) => value & Vector256.GreaterThan(value, Lanes.Zero);

    /// <summary>1/value, or zero where the value is not positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Reciprocal(Lanes value) => (Lanes.One / value) & Vector256.GreaterThan(value, Lanes.Zero);
}
