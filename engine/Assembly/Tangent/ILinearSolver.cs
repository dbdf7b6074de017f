namespace Ual.Engine.Assembly;

/// <summary>Solves with a sequence of matrices that share one pattern.</summary>
internal interface ILinearSolver : IDisposable
{
    /// <summary>The sign of the last matrix's determinant.</summary>
    int DeterminantSign { get; }

    /// <summary>The number of its negative eigenvalues: exact if it is symmetric, and an estimate if not.</summary>
    int NegativePivots { get; }

    /// <summary>Whether a factorization takes as long as many solves, as in a large solid.</summary>
    bool FactorsAreDear { get; }

    /// <summary>Whether it saves time to <see cref="Focus"/>.</summary>
    bool GainsFromFocus { get; }

    /// <summary>Where the caller flags the rows that may have changed. Factorizing clears the flags.</summary>
    bool[] TouchedRows { get; }

    /// <summary>
    /// Hears that only these rows will change, or any if none are given. Factorize before solving again.
    /// </summary>
    /// <param name="changing">The rows.</param>
    /// <param name="rimScales">What <see cref="FixRim"/> gave for them, or nothing if it has yet to be asked.</param>
    void Focus(bool[]? changing, double[] rimScales);

    /// <summary>Scales the rows that join those to the rest as this matrix would have it, from now on.</summary>
    double[] FixRim(bool[] changing, double[] values);

    /// <summary>False if the matrix is singular. The values must stay as they are until the next call.</summary>
    bool Factorize(double[] values, bool mustBeAccurate);

    /// <summary>Has the next factorizations made for those who cannot bear an error of some thousandths.</summary>
    void Sharpen();

    /// <summary>Solves in place, right after a factorization. False if the matrix proves singular.</summary>
    bool SolveFirst(Span<double> first, Span<double> second);

    /// <summary>Solves again with the same matrix.</summary>
    void Solve(Span<double> side);
}
