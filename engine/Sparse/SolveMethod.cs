namespace Ual.Engine.Sparse;

/// <summary>How a factorized matrix is solved with, from the growth of rounding errors in its elimination.</summary>
internal enum SolveMethod
{
    /// <summary>There are no factors: the matrix is singular, not finite, or yet to be given.</summary>
    None,

    /// <summary>One sweep through the fronts.</summary>
    Direct,

    /// <summary>One sweep through fronts of singles, which leaves an error of some thousandths.</summary>
    Singles,

    /// <summary>A sweep, a check of the residual, and corrections as needed.</summary>
    Refined,

    /// <summary>By <see cref="FallbackLu"/>, since pivoting within fronts was not enough.</summary>
    Fallback,
}
