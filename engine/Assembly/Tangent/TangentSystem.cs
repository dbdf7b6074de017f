using Ual.Engine.Meshes;
using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>
/// Ways in which a Jacobian may differ from the exact one, to be cheaper or safer. None enters the residual.
/// </summary>
/// <param name="UsesZone">It is kept outside an <see cref="ActiveZone"/>.</param>
/// <param name="UsesSingles">A large one is factorized in single precision.</param>
/// <param name="Damping">A phase field is stiffened by this share.</param>
internal readonly record struct Shortcuts(bool UsesZone, bool UsesSingles, double Damping);

/// <summary>The Jacobian at the trial state of some <see cref="Equations"/>, and solving with it.</summary>
internal sealed class TangentSystem : IDisposable
{
    private readonly Discretization model;
    private readonly Incidence incidence;
    private readonly MaterialPoints points;
    private readonly ResidualAssembler residual;
    private readonly Effort effort;
    private readonly Coupling coupling;
    private readonly TangentAssembler assembler;
    private readonly SofteningOperator softening;
    private readonly bool usesZone;

    // The rows that were a diagonal entry alone in the last Jacobian, and that entry.
    private readonly double[] heldBy,
        heldSolutions;

    public TangentSystem(
        Discretization model,
        Incidence incidence,
        MaterialPoints points,
        ResidualAssembler residual,
        NodalBounds? bounds,
        Workers workers,
        Effort effort,
        Shortcuts shortcuts
    )
    {
        this.model = model;
        this.incidence = incidence;
        this.points = points;
        this.residual = residual;
        this.effort = effort;
        coupling = new Coupling(model, incidence);
        var pattern = TangentPattern.Of(coupling, SolvedCount);
        var traits = model.Traits;
        bool hasKinks = traits.Flows || model.LinkBlock.Links.Length > 0;
        var lu = new SparseLu(pattern, workers, model.FreePositions(), model.Mesh.Dimension)
        {
            IsNearlySymmetric = traits.HasPhaseField || (hasKinks && !traits.HasNonlocalStrain),
            TouchedRows = new bool[SolvedCount],
        };
        MemoryLimit.Require(model, pattern, lu.Bytes);
        Solver = new DirectSolver(lu, effort, shortcuts.UsesSingles);
        usesZone = shortcuts.UsesZone && Solver.GainsFromFocus;
        assembler = new TangentAssembler(model, coupling, pattern, points, Solver.TouchedRows, workers);
        if (bounds is not null && shortcuts.Damping > 0)
        {
            assembler.Damping = Array.ConvertAll(bounds.Stiffnesses, stiffness => shortcuts.Damping * stiffness);
        }

        softening = new SofteningOperator(model, points);
        heldBy = new double[bounds is null ? 0 : SolvedCount];
        heldSolutions = new double[heldBy.Length];
    }

    public ILinearSolver Solver { get; }

    public ActiveZone? Zone
    {
        get => assembler.Zone;
        set
        {
            if (!ReferenceEquals(value, assembler.Zone))
            {
                assembler.Zone = value;
                Solver.Focus(value?.Unknowns(model, coupling), value?.RimScales ?? []);
            }
        }
    }

    /// <summary>The last one that was factorized, of the solved unknowns.</summary>
    public (SparsePattern Pattern, double[] Values) Matrix => (assembler.Pattern, assembler.Values);

    private int SolvedCount => model.Dofs.SolvedCount;

    /// <summary>
    /// Moves the zone to the trial state if that loads a point outside it. Factorize before solving again.
    /// </summary>
    public void Anticipate()
    {
        effort.Factorizing.Start();
        Zone = Zone?.IsOutgrown(model, points) == true ? FollowingZone() ?? Zone : Zone;
        effort.Factorizing.Stop();
    }

    /// <summary>Moves the zone to the state that has just been committed.</summary>
    public void FollowCommit()
    {
        effort.Factorizing.Start();
        Zone = usesZone ? FollowingZone() : null;
        effort.Factorizing.Stop();
    }

    /// <summary>Factorizes the consistent (1) or secant (0) Jacobian, or a blend; false if it is singular.</summary>
    public bool Factorize(double softeningShare)
    {
        effort.Assembling.Start();
        assembler.Assemble(residual.Unknowns, softeningShare);
        points.HeldBy.AsSpan(0, heldBy.Length).CopyTo(heldBy);
        effort.Assembling.Stop();
        if (Zone is { RimScales: [] })
        {
            Zone.RimScales = Solver.FixRim(Zone.Unknowns(model, coupling), assembler.Values);
        }

        // An elastic step takes the solutions of a secant as they are.
        return Solver.Factorize(assembler.Values, mustBeAccurate: softeningShare == 0);
    }

    /// <inheritdoc cref="ILinearSolver.SolveFirst"/>
    public bool SolveFirst(Span<double> first, Span<double> second)
    {
        first[..heldBy.Length].CopyTo(heldSolutions);
        bool isRegular = Solver.SolveFirst(first[..SolvedCount], second[..SolvedCount]);
        Complete(first);
        MaterialPoints.ClearHeld(heldBy, second);
        model.Dofs.Dependents.Fill(second);
        return isRegular;
    }

    /// <inheritdoc cref="ILinearSolver.Solve"/>
    public void Solve(Span<double> side)
    {
        side[..heldBy.Length].CopyTo(heldSolutions);
        Solver.Solve(side[..SolvedCount]);
        Complete(side);
    }

    /// <inheritdoc cref="TangentAssembler.MultiplyAtBoundary"/>
    public void MultiplyAtBoundary(double[] vector, Span<double> product)
    {
        assembler.MultiplyAtBoundary(vector, product);
        MaterialPoints.ClearHeld(heldBy, product);
    }

    /// <summary>The mean of the last Jacobian's diagonal.</summary>
    public double MeanStiffness()
    {
        var (pattern, values) = Matrix;
        double sum = 0;
        for (int row = 0; row < SolvedCount; row++)
        {
            sum += values[pattern.RowStarts[row] + pattern.Row(row).BinarySearch(row)];
        }

        return sum / SolvedCount;
    }

    /// <inheritdoc cref="SofteningOperator"/>
    public SofteningOperator Softening() => softening.At(residual.Unknowns);

    public void Dispose() => Solver.Dispose();

    private ActiveZone? FollowingZone() => ActiveZone.Following(Zone, model, incidence, points, residual.Unknowns);

    /// <summary>
    /// Sets the unknowns that the solver leaves out, and the held ones, which rounding must not lift.
    /// </summary>
    private void Complete(Span<double> solution)
    {
        for (int row = 0; row < heldBy.Length; row++)
        {
            solution[row] = heldBy[row] > 0 ? heldSolutions[row] / heldBy[row] : solution[row];
        }

        model.Dofs.Dependents.Fill(solution);
    }
}
