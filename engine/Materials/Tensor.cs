using System.Runtime.CompilerServices;
using Ual.Engine.Elements;

namespace Ual.Engine.Materials;

/// <summary>
/// A symmetric tensor by its six components. Shear strains are tensor components, half the engineering ones.
/// </summary>
internal readonly record struct Tensor(double Xx, double Yy, double Zz, double Xy, double Yz, double Xz)
{
    public static Tensor Identity => new(1, 1, 1, 0, 0, 0);

    public double Trace => Xx + Yy + Zz;

    public double VonMises => Math.Sqrt(Math.Max(0, (1.5 * Dot(this)) - (Trace * Trace / 2)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tensor operator +(in Tensor a, in Tensor b) =>
        new(a.Xx + b.Xx, a.Yy + b.Yy, a.Zz + b.Zz, a.Xy + b.Xy, a.Yz + b.Yz, a.Xz + b.Xz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tensor operator -(in Tensor a, in Tensor b) =>
        new(a.Xx - b.Xx, a.Yy - b.Yy, a.Zz - b.Zz, a.Xy - b.Xy, a.Yz - b.Yz, a.Xz - b.Xz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tensor operator *(double factor, in Tensor a) =>
        new(factor * a.Xx, factor * a.Yy, factor * a.Zz, factor * a.Xy, factor * a.Yz, factor * a.Xz);

    /// <summary>The symmetric part of a ⊗ b.</summary>
    public static Tensor Outer(Vector a, Vector b) =>
        new(
            a.X * b.X,
            a.Y * b.Y,
            a.Z * b.Z,
            ((a.X * b.Y) + (a.Y * b.X)) / 2,
            ((a.Y * b.Z) + (a.Z * b.Y)) / 2,
            ((a.X * b.Z) + (a.Z * b.X)) / 2
        );

    /// <summary>For a tensor n ⊗ n, the unit vector n.</summary>
    public Vector Direction()
    {
        Vector row =
            Xx >= Math.Max(Yy, Zz) ? new(Xx, Xy, Xz)
            : Yy >= Zz ? new(Xy, Yy, Yz)
            : new(Xz, Yz, Zz);
        return 1 / row.Length * row;
    }

    public Vector Times(Vector v) =>
        new(
            (Xx * v.X) + (Xy * v.Y) + (Xz * v.Z),
            (Xy * v.X) + (Yy * v.Y) + (Yz * v.Z),
            (Xz * v.X) + (Yz * v.Y) + (Zz * v.Z)
        );

    /// <summary>The double contraction, in which each shear component counts twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(in Tensor other) =>
        (Xx * other.Xx)
        + (Yy * other.Yy)
        + (Zz * other.Zz)
        + (2 * ((Xy * other.Xy) + (Yz * other.Yz) + (Xz * other.Xz)));
}
