using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>
/// The factors of the Jacobian, in singles wherever those are accurate enough. That changes how fast Newton's method
/// converges, and not to what: residuals are always in doubles.
/// </summary>
internal sealed class Factors(SparseLu lu, double[] values, Effort effort)
{
    // Each change of precision costs a whole factorization. So doubles serve this many at least, and a share of those so far.
    private const int FewestInDoubles = 8, SoFarPerDouble = 4;

    // The error of singles grows slowly as a specimen cracks, so the factors of one tangent in so many are checked.
    private const int TangentsPerCheck = 4;

    private bool needsCheck;

    public bool UsesSingles { get; set; }

    public void UseDoubles() => effort.DoublesUntil = effort.Factorizations + Math.Max(FewestInDoubles, effort.Factorizations / SoFarPerDouble);

    /// <summary>False if the Jacobian is singular. A secant is always checked, since an elastic step takes its solutions as they are.</summary>
    public bool Factorize(bool isSecant)
    {
        needsCheck = isSecant || effort.Factorizations % TangentsPerCheck == 0;
        effort.Factorizing.Start();
        bool inSingles = UsesSingles && effort.Factorizations >= effort.DoublesUntil;
        bool isRegular = lu.Factorize(values, inSingles);
        effort.Factorizing.Stop();
        effort.Factorizations++;
        return isRegular || (inSingles && FactorizeInDoubles());
    }

    /// <inheritdoc cref="IEquations.SolveFirst"/>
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

    private bool FactorizeInDoubles()
    {
        UseDoubles();
        return Factorize(isSecant: false);
    }
}
