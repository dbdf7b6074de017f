namespace Ual.Engine.Materials;

/// <summary>A symmetric tensor by its six components. Shear strains are tensor components, half the engineering ones.</summary>
internal readonly record struct Tensor(double Xx, double Yy, double Zz, double Xy, double Yz, double Xz)
{
    public static Tensor Identity => new(1, 1, 1, 0, 0, 0);

    public double Trace => Xx + Yy + Zz;

    public static Tensor operator +(in Tensor a, in Tensor b) =>
        new(a.Xx + b.Xx, a.Yy + b.Yy, a.Zz + b.Zz, a.Xy + b.Xy, a.Yz + b.Yz, a.Xz + b.Xz);

    public static Tensor operator *(double factor, in Tensor a) =>
        new(factor * a.Xx, factor * a.Yy, factor * a.Zz, factor * a.Xy, factor * a.Yz, factor * a.Xz);

    /// <summary>The double contraction, in which each shear component counts twice.</summary>
    public double Dot(in Tensor other) =>
        (Xx * other.Xx) + (Yy * other.Yy) + (Zz * other.Zz) + (2 * ((Xy * other.Xy) + (Yz * other.Yz) + (Xz * other.Xz)));
}
