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
        Vector256<double> even = default, odd = default;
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

    /// <summary>y += factor x.</summary>
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, y.Length);
        int i = 0;
        ref double source = ref MemoryMarshal.GetReference(x);
        ref double target = ref MemoryMarshal.GetReference(y);
        var factors = Vector256.Create(factor);
        for (; i + 4 <= y.Length; i += 4)
        {
            (Load(ref target, i) + (factors * Load(ref source, i))).StoreUnsafe(ref target, (nuint)i);
        }

        for (; i < y.Length; i++)
        {
            y[i] += factor * x[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(ref double start, int index) => Vector256.LoadUnsafe(ref start, (nuint)index);
}
