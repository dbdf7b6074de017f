namespace Ual.Engine.Sparse;

/// <summary>Factorizes and solves a sequence of matrices with one pattern.</summary>
internal sealed class SparseLu
{
    private readonly SparsePattern pattern;
    private FallbackLu? factors;

    public SparseLu(SparsePattern pattern, Workers workers, double[]? positions = null, int dimension = 0, bool[]? late = null)
    {
        this.pattern = pattern;
        Bytes = 100L * pattern.Columns.Length;
        Flops = 1000.0 * pattern.Columns.Length;
    }

    public long Bytes { get; }

    public double Flops { get; }

    public double LastFlops => Flops;

    public int DeterminantSign => factors?.DeterminantSign ?? 1;

    public bool Factorize(ReadOnlySpan<double> values)
    {
        factors = FallbackLu.Factorize(pattern, values.ToArray());
        return factors is not null;
    }

    public void Solve(Span<double> rhs) => factors!.Solve(rhs);

    public void Solve(Span<double> first, Span<double> second)
    {
        Solve(first);
        Solve(second);
    }
}
