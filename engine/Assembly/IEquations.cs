namespace Ual.Engine.Assembly;

/// <summary>
/// All that path following knows of a specimen. Vectors hold the free unknowns first and then the prescribed ones.
/// Members speak of the trial state, that of the last <see cref="Evaluate"/>, unless they say otherwise.
/// </summary>
internal interface IEquations
{
    int Size { get; }

    int FreeCount { get; }

    /// <summary>The prescribed displacements end here, and the amplitudes of imposed strains follow.</summary>
    int FirstAmplitude { get; }

    /// <summary>Whether there is a nodal field that changes in an elastic step too.</summary>
    bool HasNonlocalStrain { get; }

    /// <summary>Whether the damage is a nodal field, which makes the equations smooth but for its bounds.</summary>
    bool HasPhaseField { get; }

    /// <summary>The displacement that goes with a unit of the nodal field.</summary>
    double FieldLength { get; }

    /// <summary>Which unknowns belong to a material's nodal field; the others do work against forces.</summary>
    bool[] IsField { get; }

    /// <summary>For an unknown of a nodal field, the size of its equation's terms per unit of its value.</summary>
    double[] Scales { get; }

    /// <summary>What each such equation is multiplied by in the norm of the residual.</summary>
    double[] Weights { get; }

    /// <summary>What the imposed strains of some unknowns would cause in a body that is held everywhere.</summary>
    Restraint RestraintAt(double[] unknowns);

    /// <summary>Whether the forces are linear in the displacements while no point loads.</summary>
    bool UnloadsLinearly { get; }

    /// <summary>Whether a material keeps a strain when it is unloaded, and there is no phase field, whose steps have their own means.</summary>
    bool Flows { get; }

    /// <summary>Whether a commit leaves the drivers and their rates, bit for bit, as a new evaluation would find them.</summary>
    bool DriversOutlastCommit { get; }

    /// <summary>Internal forces, and the residuals of the field's equation.</summary>
    double[] Forces { get; }

    /// <summary>The committed state of the materials. Setting it goes back to an earlier one.</summary>
    MaterialState Committed { get; set; }

    /// <summary>The largest committed damage.</summary>
    double MaxDamage { get; }

    /// <summary>The sign of the last factorized Jacobian's determinant.</summary>
    int DeterminantSign { get; }

    /// <inheritdoc cref="Sparse.SparseLu.NegativePivots"/>
    int NegativePivots { get; }

    /// <summary>Whether a factorization takes as long as many solves, as in a large solid.</summary>
    bool FactorsAreDear { get; }

    /// <summary>For arithmetic on vectors of all unknowns.</summary>
    Sparse.SharedVectors Vectors { get; }

    /// <summary>Moves the unknowns that lie beyond their bounds onto them, and the dependent ones to where they belong.</summary>
    void Confine(double[] unknowns, double loadingMargin);

    /// <summary>Sets the trial state. The array must not change until the next call.</summary>
    void Evaluate(double[] unknowns, double loadingMargin);

    /// <summary>Moves the <see cref="ActiveZone"/> to the trial state if that loads a point outside it. Factorize before solving again.</summary>
    void Anticipate();

    /// <summary>Factorizes the consistent (1) or secant (0) Jacobian, or a blend; false if it is singular.</summary>
    bool Factorize(double softeningShare);

    /// <summary>Has the next factorizations made in doubles, for those who cannot bear a solution's error of some thousandths.</summary>
    void UseDoubles();

    /// <summary>Solves for the free unknowns in place, right after a factorization, whose accuracy this checks. False if the Jacobian proves singular.</summary>
    bool SolveFirst(Span<double> first, Span<double> second);

    /// <summary>Solves again with the same factors.</summary>
    void Solve(Span<double> side);

    /// <inheritdoc cref="TangentAssembler.MultiplyAtBoundary"/>
    void MultiplyAtBoundary(double[] vector, Span<double> product);

    /// <inheritdoc cref="SofteningOperator"/>
    SofteningOperator Softening();

    /// <summary>The mean of the last Jacobian's diagonal.</summary>
    double MeanStiffness();

    /// <summary>How far the drivers have passed their thresholds.</summary>
    Growth Growth();

    /// <summary>The same, linearised along the line of states x + offset + t direction.</summary>
    /// <param name="offset">Where the line starts, from the trial state.</param>
    /// <param name="direction">Its direction.</param>
    /// <param name="nearness">The share of its threshold from which a driver counts.</param>
    GrowthLine GrowthAlong(double[] offset, double[] direction, double nearness);

    /// <summary>The work that the points lose from an earlier state to the trial state.</summary>
    LostWork LostSince(double[] earlierUnknowns, MaterialState earlier);

    /// <summary>The stored energy beyond ½ f·u.</summary>
    double Surplus();

    /// <summary>The state of the materials that a commit would leave.</summary>
    MaterialState Next();

    /// <summary>The committed state with crack bands aimed by the trial state, if that cracks an element across a very different width.</summary>
    MaterialState? Reaimed();

    /// <summary>The committed state with the <see cref="Next"/> one of the points that it would exhaust; none if there are none.</summary>
    MaterialState? Exhausted();

    /// <summary>The committed state with more stiffness left in broken points; none if none is broken, or no material has more to give.</summary>
    MaterialState? Stiffened();

    /// <summary>Makes the <see cref="Next"/> state the committed one.</summary>
    void Commit();
}

/// <summary>The growth of the loading surfaces' thresholds in one step, each times its weight.</summary>
/// <param name="Norm">The Euclidean norm over the surfaces.</param>
/// <param name="Largest">The largest of one surface.</param>
internal readonly record struct Growth(double Norm, double Largest)
{
    /// <summary>That of two sets of surfaces together.</summary>
    public Growth And(Growth other) => new(double.Hypot(Norm, other.Norm), Math.Max(Largest, other.Largest));
}

/// <summary>A scale for forces, a field and an energy that may be mere rounding, as in a body that shrinks freely.</summary>
/// <param name="Forces">The norm of the nodal forces.</param>
/// <param name="Sources">The norm of the terms of the field's equation.</param>
/// <param name="Energy">The stored energy.</param>
internal readonly record struct Restraint(double Forces, double Sources, double Energy);
