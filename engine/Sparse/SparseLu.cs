namespace Ual.Engine.Sparse;

/// <summary>
/// A multifrontal LU for a sequence of matrices with one pattern. Results depend on the values, the precision and the
/// late zone alone: not on the number of threads, nor on which fronts were kept from earlier matrices.
/// </summary>
internal sealed class SparseLu : IDisposable
{
    // Up to this growth the residual is rounding and is not computed. Above it every solution is checked and refined.
    private const double TrustedGrowth = 1e4;

    // Above this growth refinement may fail, so the factors are tried out before they are accepted.
    private const double DoubtfulGrowth = 1e8;

    // Beyond this growth no digit is left, nor is the determinant's sign.
    private const double HopelessGrowth = 1e15;

    // On a larger matrix the fallback would take many minutes, and more memory than was promised.
    private const double LargestFallbackFlops = 3e10;

    private readonly SparsePattern pattern;
    private readonly Workers workers;
    private readonly NodeGraph graph;
    private readonly Ordering ordering;
    private readonly NativeBuffer buffer = new();
    private Analysis analysis;
    private EntryMap.Move[]? moves;
    private ScaledMatrix? matrix;
    private Refinement? refinement;
    private Factorization? factorization;
    private ISubstitution? substitution;
    private SinglesCorrection? correction;
    private bool holdsSingles;
    private FallbackLu? fallback;

    /// <summary>Analyses the pattern, without allocating the factors.</summary>
    /// <param name="pattern">The pattern of every matrix to come.</param>
    /// <param name="workers">The team that factorizes and solves.</param>
    /// <param name="positions">The coordinates of each unknown, for nested dissection.</param>
    /// <param name="dimension">The number of coordinates of an unknown.</param>
    /// <param name="late">The unknowns whose entries are expected to change, so that refactoring them is made
    /// cheap.</param>
    public SparseLu(
        SparsePattern pattern,
        Workers workers,
        double[]? positions = null,
        int dimension = 0,
        bool[]? late = null
    )
    {
        (this.pattern, this.workers) = (pattern, workers);
        graph = new NodeGraph(pattern);
        ordering = new Ordering(graph, positions, dimension, workers);
        analysis = new Analysis(graph, ordering.Choose(late), workers);
    }

    /// <summary>
    /// Whether the entries on either side of the diagonal are of one size. See <see cref="ScaledMatrix"/>.
    /// </summary>
    public bool IsNearlySymmetric { get; init; }

    /// <summary>
    /// Where the caller flags the rows that may have changed, which spares a look at the others. Factorizing clears the
    /// flags.
    /// </summary>
    public bool[]? TouchedRows { get; init; }

    /// <summary>The memory that <see cref="Factorize"/> needs, in doubles.</summary>
    public long Bytes =>
        analysis.Bytes + EntryMap.Bytes(pattern) + (sizeof(double) * (pattern.Columns.Length + (5L * pattern.Size)));

    /// <summary>The number of values in the factors, all of which a solve reads.</summary>
    public long Entries => analysis.Schedule.Entries;

    /// <summary>The floating-point operations of a whole factorization.</summary>
    public double Flops => analysis.Schedule.Flops;

    /// <summary>
    /// The share of <see cref="Flops"/> that the last factorization could not keep from the one before.
    /// </summary>
    public double LastFlops { get; private set; }

    /// <summary>+1 or -1, for the last matrix factorized.</summary>
    public int DeterminantSign { get; private set; } = 1;

    /// <summary>For a symmetric matrix and pivots on the diagonal, the number of its negative eigenvalues.</summary>
    public int NegativePivots { get; private set; }

    /// <summary>How systems with the last matrix are solved.</summary>
    public SolveMethod Method { get; private set; }

    private ScaledMatrix Matrix => matrix ??= new(pattern, graph, IsNearlySymmetric) { Touched = TouchedRows };

    /// <summary>
    /// A matrix's scales of the rows that join a zone to the rest, and zero for the others. Such rows reach into
    /// early fronts, which would have to be eliminated again whenever a scale changed.
    /// </summary>
    public double[] ScalesOfRim(bool[] late, ReadOnlySpan<double> values)
    {
        double[] scales = new double[pattern.Size];
        for (int row = 0; row < scales.Length; row++)
        {
            foreach (int column in late[row] ? pattern.Row(row) : [])
            {
                if (!late[column])
                {
                    scales[row] = Matrix.OwnScale(row, values);
                    break;
                }
            }
        }

        return scales;
    }

    /// <inheritdoc cref="ScaledMatrix.Prefer"/>
    public void Prefer(double[] scales) => Matrix.Prefer(scales);

    /// <summary>
    /// Changes the late zone, as a new instance would but reusing memory. Factorize before solving again.
    /// </summary>
    public void Reorder(bool[]? late)
    {
        var tree = ordering.Choose(late);
        if (tree != analysis.Tree)
        {
            analysis = new Analysis(graph, tree, workers);
            (factorization, substitution, Method) = (null, null, SolveMethod.None);
        }
    }

    /// <summary>
    /// Factorizes the matrix, keeping the fronts that did not change. False if it is singular or not finite.
    /// </summary>
    /// <param name="values">Its entries.</param>
    /// <param name="inSingles">Takes half the time and memory, but also fails wherever doubles would need
    /// refinement.</param>
    public bool Factorize(ReadOnlySpan<double> values, bool inSingles = false)
    {
        refinement ??= new Refinement(Matrix, workers);
        if (factorization is null || inSingles != holdsSingles)
        {
            holdsSingles = inSingles;
            moves ??= HugePages.Uninitialized<EntryMap.Move>(values.Length);
            (factorization, substitution) = inSingles
                ? analysis.Allocate<float>(buffer, moves, Matrix)
                : analysis.Allocate<double>(buffer, moves, Matrix);
        }

        (Method, LastFlops, fallback) = (SolveMethod.None, 0, null);
        if (Matrix.Update(values, analysis.Indices.FrontOfUnknown, factorization.Changed, workers))
        {
            (var outcome, LastFlops) = factorization.Refresh();
            Method = ChooseMethod(outcome.Growth);
            DeterminantSign = fallback?.DeterminantSign ?? outcome.Sign;
            NegativePivots = outcome.Negative;
        }

        return Method != SolveMethod.None;
    }

    /// <summary>Replaces a right-hand side by its solution.</summary>
    public void Solve(Span<double> rhs) => Solve(rhs, []);

    /// <summary>Solves for two right-hand sides in one sweep, with the same results as one by one.</summary>
    public void Solve(Span<double> first, Span<double> second)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(first.Length, pattern.Size);
        ArgumentOutOfRangeException.ThrowIfNotEqual(second.Length, second.IsEmpty ? 0 : pattern.Size);
        switch (Method)
        {
            case SolveMethod.Direct or SolveMethod.Singles:
                substitution!.Solve(first, second);
                break;
            case SolveMethod.Refined:
                refinement!.Remember(0, first);
                refinement.Remember(1, second);
                substitution!.Solve(first, second);
                Refine(0, first);
                Refine(1, second);
                break;
            case SolveMethod.Fallback:
                fallback!.Solve(first);
                fallback.Solve(second);
                break;
            default:
                throw new InvalidOperationException("There are no factors to solve with.");
        }

        GC.KeepAlive(buffer);
    }

    /// <summary>
    /// The same, with a <see cref="SinglesCorrection"/> on demand. False if that finds the factors too inaccurate.
    /// </summary>
    public bool TrySolve(Span<double> first, Span<double> second, bool checksSingles)
    {
        if (Method != SolveMethod.Singles || !checksSingles)
        {
            Solve(first, second);
            return true;
        }

        bool isAccurate = (correction ??= new(Matrix, workers)).TrySolve(first, second, substitution!);
        GC.KeepAlive(buffer);
        return isAccurate;
    }

    public void Dispose()
    {
        (factorization, substitution, Method) = (null, null, SolveMethod.None);
        buffer.Dispose();
    }

    private SolveMethod ChooseMethod(double growth) =>
        growth switch
        {
            <= TrustedGrowth => holdsSingles ? SolveMethod.Singles : SolveMethod.Direct,
            _ when holdsSingles => SolveMethod.None,
            <= DoubtfulGrowth => SolveMethod.Refined,
            <= HopelessGrowth when refinement!.Probe(substitution!) => SolveMethod.Refined,
            _ => Fallback() is null ? SolveMethod.None : SolveMethod.Fallback,
        };

    private FallbackLu? Fallback() => fallback ??= Flops <= LargestFallbackFlops ? FallbackLu.Factorize(Matrix) : null;

    private void Refine(int side, Span<double> solution)
    {
        if (solution.IsEmpty || refinement!.Refine(side, solution, substitution!))
        {
            return;
        }

        var rhs = refinement.Remembered(side);
        if (double.IsFinite(VectorMath.Dot(rhs, rhs)) && Fallback() is { } pivoted)
        {
            rhs.CopyTo(solution);
            pivoted.Solve(solution);
        }
    }
}
