namespace Ual.Engine.Continuation;

/// <summary>How a step is iterated.</summary>
/// <param name="Tolerance">The bound on the relative residuals.</param>
/// <param name="MaxIterations">The most corrections.</param>
internal readonly record struct Iteration(double Tolerance, int MaxIterations)
{
    /// <summary>See <see cref="Materials.PointInput.LoadingMargin"/>.</summary>
    public double LoadingMargin { get; init; }

    /// <summary>1 for Newton's method, 0 for the secant fixed point.</summary>
    public double Softening { get; init; } = 1;

    /// <summary>The factors are kept while each iteration cuts the residual to less than this share.</summary>
    public double KeepFactorsBelow { get; init; }

    /// <summary>The first correction takes the last factors too, which must be those of this step.</summary>
    public bool GoesOn { get; init; }

    /// <summary>Gives up after this many fresh Jacobians in a row that bring no new least residual.</summary>
    public int Patience { get; init; } = int.MaxValue;

    /// <summary>A residual is a new least one if it is under this share of the last such.</summary>
    public double ProgressBelow { get; init; } = 0.9;

    /// <summary>Gives up when a fresh Jacobian multiplies the residual by more than this.</summary>
    public double DivergesAbove { get; init; } = double.PositiveInfinity;

    /// <summary>A residual under this is no sign of divergence, however small the one before it.</summary>
    public double Harmless { get; init; }

    /// <summary>See <see cref="Trial.Evaluate"/>.</summary>
    public double ShareOfLargestNorm { get; init; } = 1;

    /// <summary>
    /// Corrects even a predictor that is in equilibrium, so that the response is the tangent of the path there.
    /// </summary>
    public bool NeedsTangent { get; init; }

    /// <summary>Shortens corrections at a fixed load that overshoot the least energy.</summary>
    public bool SearchesLine { get; init; }

    /// <summary>A landing on a target that Newton's method misses is tried by a <see cref="Descent"/>.</summary>
    public bool MayDescend { get; init; }

    /// <summary>For equilibrium with the materials frozen, from far off.</summary>
    public Iteration Frozen() =>
        this with
        {
            LoadingMargin = Materials.PointInput.Frozen,
            Softening = 0,
            KeepFactorsBelow = 0,
            Patience = 5,
            DivergesAbove = double.PositiveInfinity,
        };

    /// <summary>
    /// For equilibrium with the materials frozen, a convex problem: slow where cracks open and close, but sure.
    /// </summary>
    public Iteration Descending() =>
        this with
        {
            SearchesLine = true,
            KeepFactorsBelow = 0,
            MaxIterations = 60,
            Patience = int.MaxValue,
            DivergesAbove = double.PositiveInfinity,
        };

    public double Evaluate(Trial trial) => trial.Evaluate(LoadingMargin, ShareOfLargestNorm);
}
