namespace Ual.Engine.Sparse;

/// <summary>
/// <see cref="VectorMath"/> by the whole team. Pieces have a fixed length, so sums do not depend on its size.
/// </summary>
internal sealed unsafe class SharedVectors(Workers workers) : IParallelWork
{
    /// <summary>A shorter vector is done with before another thread could join in.</summary>
    public const int Piece = 16_384;

    private double[] sums = [];
    private double* x,
        y,
        target;
    private double factor;
    private int length;

    public Workers Team => workers;

    public double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length, a.Length);
        fixed (
            double* first = a,
                second = b
        )
        {
            double sum = 0;
            foreach (double part in Share(a.Length, first, second, null))
            {
                sum += part;
            }

            return sum;
        }
    }

    /// <summary>sum = a + scale b.</summary>
    public void Combine(ReadOnlySpan<double> a, double scale, ReadOnlySpan<double> b, Span<double> sum)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Length, sum.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length, sum.Length);
        fixed (
            double* first = a,
                second = b,
                result = sum
        )
        {
            factor = scale;
            Share(a.Length, first, second, result);
        }
    }

    /// <summary>sum += scale b.</summary>
    public void AddScaled(Span<double> sum, double scale, ReadOnlySpan<double> b) => Combine(sum, scale, b, sum);

    public void Copy(ReadOnlySpan<double> source, Span<double> copy)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(copy.Length, source.Length);
        fixed (
            double* first = source,
                result = copy
        )
        {
            Share(source.Length, first, null, result);
        }
    }

    /// <summary>The team also shares the faults of the new array's pages, which take longer than the copying.</summary>
    public double[] Clone(ReadOnlySpan<double> source)
    {
        double[] copy = HugePages.Uninitialized<double>(source.Length);
        Copy(source, copy);
        return copy;
    }

    void IParallelWork.Run(int index, int worker)
    {
        int start = index * Piece,
            count = Math.Min(Piece, length - start);
        var first = new ReadOnlySpan<double>(x + start, count);
        if (target == null)
        {
            sums[index] = VectorMath.Dot(first, new(y + start, count));
        }
        else if (y == null)
        {
            first.CopyTo(new(target + start, count));
        }
        else
        {
            VectorMath.Combine(first, factor, new(y + start, count), new(target + start, count));
        }
    }

    private Span<double> Share(int count, double* first, double* second, double* result)
    {
        int pieces = (count + Piece - 1) / Piece;
        (length, sums) = (count, sums.Length < pieces ? new double[pieces] : sums);
        x = first;
        y = second;
        target = result;
        workers.For(pieces, this, inRanges: true);
        return sums.AsSpan(0, pieces);
    }
}
