using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ual.Engine.Sparse;

/// <summary>Operations on long dense vectors.</summary>
internal static class VectorMath
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length, a.Length);
        double sum = 0;
        int i = 0;
        ref double x = ref MemoryMarshal.GetReference(a);
        ref double y = ref MemoryMarshal.GetReference(b);
        Vector256<double> even = default,
            odd = default;
        for (; i + 8 <= a.Length; i += 8)
        {
            even += Load(ref x, i) * Load(ref y, i);
            odd += Load(ref x, i + 4) * Load(ref y, i + 4);
        }

        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum + Vector256.Sum(even + odd);
    }

    /// <summary>The sum of the squares, in the values' own precision.</summary>
    public static double Squares(ReadOnlySpan<float> values)
    {
        float sum = 0;
        int i = 0;
        ref float x = ref MemoryMarshal.GetReference(values);
        Vector256<float> even = default,
            odd = default;
        for (; i + 16 <= values.Length; i += 16)
        {
            var (first, second) = (Vector256.LoadUnsafe(ref x, (nuint)i), Vector256.LoadUnsafe(ref x, (nuint)(i + 8)));
            (even, odd) = (even + (first * first), odd + (second * second));
        }

        for (; i < values.Length; i++)
        {
            sum += values[i] * values[i];
        }

        return sum + Vector256.Sum(even + odd);
    }

    /// <summary>y += factor x.</summary>
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x) => Combine(y, factor, x, y);

    /// <summary>sum = x + factor y.</summary>
    public static void Combine(ReadOnlySpan<double> x, double factor, ReadOnlySpan<double> y, Span<double> sum)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, sum.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, sum.Length);
        int i = 0;
        ref double plain = ref MemoryMarshal.GetReference(x);
        ref double scaled = ref MemoryMarshal.GetReference(y);
        ref double target = ref MemoryMarshal.GetReference(sum);
        var factors = Vector256.Create(factor);
        for (; i + 4 <= sum.Length; i += 4)
        {
            (Load(ref plain, i) + (factors * Load(ref scaled, i))).StoreUnsafe(ref target, (nuint)i);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] = x[i] + (factor * y[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(ref double start, int index) => Vector256.LoadUnsafe(ref start, (nuint)index);
}
