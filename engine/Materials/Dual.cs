using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>
/// A number with its derivatives by up to four variables, so that a long model's tangent follows from its equations.
/// </summary>
internal readonly struct Dual(double value, Lanes rates)
{
    public readonly double Value = value;
    public readonly Lanes Rates = rates;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Dual(double constant) => new(constant, default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator +(Dual a, Dual b) => new(a.Value + b.Value, a.Rates + b.Rates);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator +(Dual a, double b) => new(a.Value + b, a.Rates);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator +(double a, Dual b) => new(a + b.Value, b.Rates);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator -(Dual a, Dual b) => new(a.Value - b.Value, a.Rates - b.Rates);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator -(Dual a, double b) => new(a.Value - b, a.Rates);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator -(Dual a) => new(-a.Value, -a.Rates);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator *(Dual a, Dual b) => new(a.Value * b.Value, (a.Value * b.Rates) + (b.Value * a.Rates));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator *(double a, Dual b) => new(a * b.Value, a * b.Rates);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator /(Dual a, Dual b)
    {
        double inverse = 1 / b.Value,
            quotient = a.Value * inverse;
        return new(quotient, inverse * (a.Rates - (quotient * b.Rates)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator /(Dual a, double b) => 1 / b * a;

    /// <summary>The variable with this index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual Variable(double value, int index) =>
        new(value, Vector256.Equals(Lanes.Indices, Vector256.Create((double)index)) & Lanes.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual Sqrt(Dual a) =>
        Math.Sqrt(a.Value) is > 0 and double root ? a.Through(root, 0.5 / root) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual Exp(Dual a)
    {
        double value = Math.Exp(a.Value);
        return a.Through(value, value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual Log(Dual a) => a.Through(Math.Log(a.Value), 1 / a.Value);

    /// <summary>A power of a number that is not negative.</summary>
    public static Dual Pow(Dual a, double exponent) =>
        a.Value > 0 && Math.Pow(a.Value, exponent) is var power
            ? a.Through(power, exponent * power / a.Value)
            : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual Max(Dual a, Dual b) => a.Value > b.Value ? a : b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual Min(Dual a, Dual b) => a.Value < b.Value ? a : b;

    /// <summary>
    /// The positive part. Within the noise of zero it has half the slope, so that the tangent does not flicker.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual Ramp(Dual a, double noise = 0) =>
        a.Through(
            Math.Max(a.Value, 0),
            a.Value > noise ? 1
                : a.Value < -noise ? 0
                : 0.5
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual Squared() => Through(Value * Value, 2 * Value);

    /// <summary>A function of it that has this value and slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual Through(double value, double slope) => new(value, slope * Rates);

    /// <summary>The derivative by a tensor whose principal values are the first three variables.</summary>
    public Tensor By(in Principal axes) =>
        (Rates[0] * axes.FirstAxis) + (Rates[1] * axes.SecondAxis) + (Rates[2] * axes.ThirdAxis);
}

/// <summary>Three principal values.</summary>
internal readonly record struct Triple(Dual First, Dual Second, Dual Third)
{
    public Dual Sum => First + Second + Third;

    public Dual this[int index] =>
        index == 0 ? First
        : index == 1 ? Second
        : Third;

    /// <summary>Those of a tensor, as the first three variables.</summary>
    public static Triple Variables(in Principal tensor) =>
        new(Dual.Variable(tensor.First, 0), Dual.Variable(tensor.Second, 1), Dual.Variable(tensor.Third, 2));

    public Dual Dot(in Triple other) => (First * other.First) + (Second * other.Second) + (Third * other.Third);

    /// <inheritdoc cref="Dual.Ramp"/>
    public Triple Ramp(double noise = 0) =>
        new(Dual.Ramp(First, noise), Dual.Ramp(Second, noise), Dual.Ramp(Third, noise));

    /// <summary>Each value times a factor, plus a shift.</summary>
    public Triple Scaled(Dual factor, Dual shift) =>
        new((factor * First) + shift, (factor * Second) + shift, (factor * Third) + shift);

    /// <summary>The tensor that has them along the axes of another.</summary>
    public Tensor Along(in Principal axes) =>
        (First.Value * axes.FirstAxis) + (Second.Value * axes.SecondAxis) + (Third.Value * axes.ThirdAxis);
}
