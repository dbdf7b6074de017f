using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>The <see cref="Tensor"/>s of four integration points, one in each lane of a vector.</summary>
internal struct TensorLanes
{
    public const int Count = 4;

    public Lanes Xx,
        Yy,
        Zz,
        Xy,
        Yz,
        Xz;

    /// <summary>Whether z is a principal axis in every lane, as on any plate or bar.</summary>
    public readonly bool IsPlanar
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Yz | Xz) == Lanes.Zero;
    }

    public readonly Lanes Trace
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Xx + Yy + Zz;
    }

    public readonly Tensor this[int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Xx.At(lane), Yy.At(lane), Zz.At(lane), Xy.At(lane), Yz.At(lane), Xz.At(lane));
    }

    /// <summary>One tensor in all lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Repeat(in Tensor tensor, out TensorLanes lanes)
    {
        lanes.Xx = Vector256.Create(tensor.Xx);
        lanes.Yy = Vector256.Create(tensor.Yy);
        lanes.Zz = Vector256.Create(tensor.Zz);
        lanes.Xy = Vector256.Create(tensor.Xy);
        lanes.Yz = Vector256.Create(tensor.Yz);
        lanes.Xz = Vector256.Create(tensor.Xz);
    }

    // These work in place, since without AVX-512 a copy of the whole is a call that costs more than the arithmetic.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Scale(Lanes factor)
    {
        Xx *= factor;
        Yy *= factor;
        Zz *= factor;
        Xy *= factor;
        Yz *= factor;
        Xz *= factor;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Lanes factor, in TensorLanes other)
    {
        Xx += factor * other.Xx;
        Yy += factor * other.Yy;
        Zz += factor * other.Zz;
        Xy += factor * other.Xy;
        Yz += factor * other.Yz;
        Xz += factor * other.Xz;
    }

    /// <summary>Adds a multiple of the identity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToDiagonal(Lanes value)
    {
        Xx += value;
        Yy += value;
        Zz += value;
    }

    /// <inheritdoc cref="Tensor.Dot"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes Dot(in TensorLanes other) =>
        (Xx * other.Xx)
        + (Yy * other.Yy)
        + (Zz * other.Zz)
        + (2 * ((Xy * other.Xy) + (Yz * other.Yz) + (Xz * other.Xz)));

    /// <summary>The positive part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Ramp(Lanes value) => value & Vector256.GreaterThan(value, Lanes.Zero);

    /// <summary>1/value, or zero where the value is not positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Reciprocal(Lanes value) => (Lanes.One / value) & Vector256.GreaterThan(value, Lanes.Zero);
}
