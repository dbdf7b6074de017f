using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>
/// The sparse LU, in singles wherever those are allowed and accurate enough. That changes how fast Newton's method
/// converges, and not to what: residuals are always in doubles.
/// </summary>
internal sealed class DirectSolver(SparseLu lu, Effort effort, bool mayUseSingles) : ILinearSolver
{
    // Below these, ordering anew for a zone and checking factors in singles cost more than they save.
    private const double FewestFlopsToFocus = 5e7,
        FewestFlopsForSingles = 2e8;

    // With so many operations for each value of the factors, a factorization takes as long as some twenty solves.
    private const double DearFlopsPerEntry = 500;

    // Each change of precision costs a whole factorization. So doubles serve this many at least, and a share of those
    // so far.
    private const int FewestInDoubles = 8,
        SoFarPerDouble = 4;

    // The error of singles grows slowly as a specimen cracks, so the factors of one tangent in so many are checked.
    private const int TangentsPerCheck = 4;

    private readonly bool usesSingles = mayUseSingles && lu.Flops > FewestFlopsForSingles;
    private double[] matrix = [];
    private bool needsCheck;

    public int DeterminantSign => lu.DeterminantSign;

    public int NegativePivots => lu.NegativePivots;

    public bool FactorsAreDear { get; } = lu.Flops > DearFlopsPerEntry * lu.Entries;

    public bool GainsFromFocus { get; } = lu.Flops > FewestFlopsToFocus;

    public bool[] TouchedRows => lu.TouchedRows!;

    public SolveMethod Method => lu.Method;

    public void Focus(bool[]? changing, double[] rimScales)
    {
        lu.Reorder(changing);
        lu.Prefer(rimScales);
    }

    public double[] FixRim(bool[] changing, double[] values)
    {
        double[] scales = lu.ScalesOfRim(changing, values);
        lu.Prefer(scales);
        return scales;
    }

    public void Sharpen() =>
        effort.DoublesUntil = effort.Factorizations + Math.Max(FewestInDoubles, effort.Factorizations / SoFarPerDouble);

    public bool Factorize(double[] values, bool mustBeAccurate)
    {
        matrix = values;
        needsCheck = mustBeAccurate || effort.Factorizations % TangentsPerCheck == 0;
        effort.Factorizing.Start();
        bool inSingles = usesSingles && effort.Factorizations >= effort.DoublesUntil;
        bool isRegular = lu.Factorize(values, inSingles);
        effort.Factorizing.Stop();
        effort.Factorizations++;
        return isRegular || (inSingles && FactorizeInDoubles());
    }

    public bool SolveFirst(Span<double> first, Span<double> second)
    {
        effort.Solving.Start();
        bool isAccurate = lu.TrySolve(first, second, needsCheck);
        effort.Solving.Stop();
        return isAccurate || (FactorizeInDoubles() && SolveFirst(first, second));
    }

    public void Solve(Span<double> side)
    {
        effort.Solving.Start();
        lu.Solve(side);
        effort.Solving.Stop();
    }

    public void Dispose() => lu.Dispose();

    private bool FactorizeInDoubles()
    {
        Sharpen();
        return Factorize(matrix, mustBeAccurate: false);
    }
}
