using System.Runtime.CompilerServices;

namespace Ual.Engine.Elements;

/// <summary>A point or direction in space; the axes beyond a mesh's dimension are zero.</summary>
internal readonly record struct Vector(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public Vector Unit => 1 / Length * this;

    public double this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector operator +(Vector a, Vector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector operator -(Vector a, Vector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector operator *(double factor, Vector a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Vector Along(int axis) => new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector From(ReadOnlySpan<double> values) =>
        new(values[0], values.Length > 1 ? values[1] : 0, values.Length > 2 ? values[2] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vector other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Cross(Vector other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    public void CopyTo(Span<double> values)
    {
        for (int axis = 0; axis < values.Length; axis++)
        {
            values[axis] = this[axis];
        }
    }
}
