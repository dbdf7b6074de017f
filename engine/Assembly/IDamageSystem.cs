namespace Ual.Engine.Assembly;

/// <summary>
/// All that path following knows of a specimen. Vectors hold the free unknowns first and then the constrained ones.
/// Members speak of the trial state, that of the last <see cref="Evaluate"/>, unless they say otherwise.
/// </summary>
internal interface IDamageSystem
{
    int Size { get; }

    int FreeCount { get; }

    /// <summary>Which unknowns are nonlocal strains; the others are displacements.</summary>
    bool[] IsNonlocal { get; }

    /// <summary>The volume that each nonlocal strain stands for, which scales its equation.</summary>
    double[] NodalVolumes { get; }

    /// <summary>Internal forces, and the residuals of the nonlocal equation.</summary>
    double[] Forces { get; }

    /// <summary>The committed history. Setting it goes back to an earlier one.</summary>
    History History { get; set; }

    /// <summary>The largest committed damage.</summary>
    double MaxDamage { get; }

    /// <summary>The sign of the last factorized Jacobian's determinant.</summary>
    int DeterminantSign { get; }

    /// <summary>Sets the trial state. The array must not change until the next call.</summary>
    void Evaluate(double[] unknowns, double loadingMargin);

    /// <summary>Factorizes the consistent (1) or secant (0) Jacobian, or a blend; false if it is singular.</summary>
    bool Factorize(double softening);

    /// <summary>Solves for the free unknowns in place; <paramref name="second"/> may be empty.</summary>
    void Solve(Span<double> first, Span<double> second);

    /// <inheritdoc cref="TangentAssembler.MultiplyAtBoundary"/>
    void MultiplyAtBoundary(double[] vector, Span<double> product);

    /// <summary>The mean of the last Jacobian's diagonal.</summary>
    double MeanStiffness();

    /// <summary>Linearises the growth of the history along two directions, where the driving strain is near it.</summary>
    /// <param name="first">The first direction.</param>
    /// <param name="second">The second direction.</param>
    /// <param name="nearness">The share of its history from which a point's driving strain counts.</param>
    HistoryGrowth Growth(double[] first, double[] second, double nearness);

    /// <summary>How the trial history differs from the committed one.</summary>
    HistoryChange Change();

    /// <summary>Σ ½(Yₙ + Yₙ₊₁) Δd ΔV from an earlier state to the trial state.</summary>
    double Dissipated(double[] earlierUnknowns, History earlierHistory);

    /// <summary>The history that a commit would leave.</summary>
    History TrialHistory();

    /// <summary>Makes the trial history the committed one.</summary>
    void Commit();
}

/// <summary>The growth of the history in one step, each point's weighted by its sensitivity.</summary>
/// <param name="Norm">The Euclidean norm over the points.</param>
/// <param name="Largest">The largest at one point.</param>
/// <param name="Damage">The largest growth of damage.</param>
internal readonly record struct HistoryChange(double Norm, double Largest, double Damage);
