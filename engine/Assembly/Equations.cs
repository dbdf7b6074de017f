using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>The finite element equations of a problem, with their assemblers and their LU.</summary>
internal sealed class Equations : IEquations, IDisposable
{
    // Below this, ordering anew for a zone costs more than it saves.
    private const double FewestFlopsToZone = 5e7;

    // Below this, checking factors in singles costs more than they save.
    private const double FewestFlopsForSingles = 2e8;

    // With so many operations for each value of the factors, a factorization takes as long as some twenty solves.
    private const double DearFlopsPerEntry = 500;

    // In compression a field may have no source at all, and is then measured against this share of the first threshold.
    private const double ShareOfOnset = 0.1;

    // A phase field's residual is an error of d, which need not be as small as that of the forces. It counts against
    // so many times the norm of d. While that is small, a share of the norm of ten thousand broken nodes stands in for it.
    private const double FieldLeniency = 20, LeastField = 100;

    // A cohesive band can slide sideways almost freely, and Newton's method would throw it about without this share of its field's stiffness.
    private const double Damping = 0.003;

    private readonly double leastSources;
    private readonly bool isWorthZoning;
    private readonly Effort effort;
    private readonly Incidence incidence;
    private readonly Coupling coupling;
    private readonly SparseLu lu;
    private readonly Factors factors;
    private readonly MaterialPoints points;
    private readonly StateKeeper keeper;
    private readonly ResidualAssembler residual;
    private readonly TangentAssembler tangent;
    private readonly GrowthAssembler growth;
    private readonly SofteningOperator softening;
    private readonly NodalBounds? bounds;

    // The rows that were a diagonal entry alone in the last Jacobian, and that entry.
    private readonly double[] heldBy, heldSolutions;
    private readonly (int Amplitude, Restraint PerUnit)[] restraints;

    public Equations(Discretization model, Workers workers, Effort effort)
    {
        (Model, this.effort) = (model, effort);
        (UnloadsLinearly, Flows) = (model.Models.All(one => one.UnloadsLinearly), model.Bounds is null && model.Models.Any(one => one.Flows));
        DriversOutlastCommit = model.Models.All(one => one.DriversOutlastCommit);
        HasNonlocalStrain = model.Bounds is null && model.Dofs.IsField.AsSpan().Contains(true);
        incidence = new Incidence(model.FirstUnknown, model.Unknowns, Size);
        coupling = new Coupling(model, incidence);
        var pattern = TangentPattern.Of(coupling, SolvedCount);
        lu = new SparseLu(pattern, workers, model.FreePositions(), model.Mesh.Dimension)
        {
            IsNearlySymmetric = model.Bounds is not null || (!HasNonlocalStrain && (Flows || model.LinkBlock.Links.Length > 0)),
            TouchedRows = new bool[SolvedCount],
        };
        MemoryLimit.Require(model, pattern, lu.Bytes);
        (isWorthZoning, FactorsAreDear) = (lu.Flops > FewestFlopsToZone, lu.Flops > DearFlopsPerEntry * lu.Entries);
        points = new MaterialPoints(model);
        keeper = new StateKeeper(model, points, workers);
        residual = new ResidualAssembler(model, incidence, points, workers);
        tangent = new TangentAssembler(model, coupling, pattern, points, lu.TouchedRows, workers);
        (factors, Vectors) = (new(lu, tangent.Values, effort), new(workers));
        growth = new GrowthAssembler(model, points, workers);
        softening = new SofteningOperator(model, points);
        bounds = model.Bounds is null ? null : new NodalBounds(model, incidence, points);
        (heldBy, heldSolutions) = (new double[bounds is null ? 0 : SolvedCount], new double[bounds is null ? 0 : SolvedCount]);
        Scales = bounds is null ? MeasureScales() : Array.ConvertAll(bounds.Stiffnesses, stiffness => FieldLeniency * stiffness);

        // The small elements of a phase field are those in its crack, so each of its nodes counts alike.
        Weights = Array.ConvertAll(Scales, scale => bounds is null || scale == 0 ? 1 : 1 / scale);
        leastSources = bounds is not null ? LeastField : HasNonlocalStrain ? ShareOfOnset * points.Threshold.Min() * Math.Sqrt(VectorMath.Dot(Scales, Scales)) : 0;
        restraints = Array.ConvertAll(model.Dofs.Amplitudes, amplitude => (amplitude.Unknown, MeasureRestraint(amplitude.Unknown)));
    }

    public Discretization Model { get; }

    /// <summary>Whether the Jacobian is kept outside an <see cref="ActiveZone"/>.</summary>
    public bool UsesZone { get; init; }

    /// <summary>Whether a large Jacobian is factorized in singles. See <see cref="Factors"/>.</summary>
    public bool UsesSingles
    {
        init => factors.UsesSingles = value && lu.Flops > FewestFlopsForSingles;
    }

    /// <summary>Whether a phase field is stiffened a little in the Jacobian, though not in the residual.</summary>
    public bool IsDamped
    {
        init => tangent.Damping = value ? Array.ConvertAll(bounds?.Stiffnesses ?? [], stiffness => Damping * stiffness) : [];
    }

    public ActiveZone? Zone
    {
        get => tangent.Zone;
        set
        {
            if (!ReferenceEquals(value, tangent.Zone))
            {
                tangent.Zone = value;
                lu.Reorder(value?.Unknowns(Model, coupling));
                lu.Prefer(value?.RimScales ?? []);
            }
        }
    }

    /// <summary>The Jacobian of the solved unknowns that was factorized last.</summary>
    public (SparsePattern Pattern, double[] Values) Jacobian => (tangent.Pattern, tangent.Values);

    /// <summary>How it is solved with.</summary>
    public SolveMethod SolveMethod => lu.Method;

    public int Size => Model.Dofs.Count;

    public int FreeCount => Model.Dofs.FreeCount;

    public int FirstAmplitude => Model.Dofs.FirstAmplitude;

    public bool HasNonlocalStrain { get; }

    public bool HasPhaseField => bounds is not null;

    public double FieldLength => Model.Bounds?.Opening ?? 1;

    public bool[] IsField => Model.Dofs.IsField;

    public double[] Scales { get; }

    public double[] Weights { get; }

    public double[] Forces => residual.Forces;

    public bool UnloadsLinearly { get; }

    public bool Flows { get; }

    public bool DriversOutlastCommit { get; }

    public MaterialState Committed { get => points.Committed; set => keeper.Adopt(value); }

    public double MaxDamage => keeper.MaxDamage;

    public int DeterminantSign => lu.DeterminantSign;

    public int NegativePivots => lu.NegativePivots;

    public bool FactorsAreDear { get; }

    public SharedVectors Vectors { get; }

    private int SolvedCount => Model.Dofs.SolvedCount;

    public Restraint RestraintAt(double[] unknowns)
    {
        Restraint sum = new(0, leastSources, 0);
        foreach (var (amplitude, unit) in restraints)
        {
            double size = Math.Abs(unknowns[amplitude]);
            sum = new(sum.Forces + (size * unit.Forces), sum.Sources + (size * unit.Sources), sum.Energy + (size * size * unit.Energy));
        }

        return sum;
    }

    public void Confine(double[] unknowns, double loadingMargin)
    {
        bounds?.Confine(unknowns, loadingMargin);
        Model.Dofs.Dependents.Fill(unknowns);
    }

    public void Evaluate(double[] unknowns, double loadingMargin)
    {
        effort.Assembling.Start();
        points.LoadingMargin = loadingMargin;
        residual.Assemble(unknowns);
        keeper.NoteNewDrivers();
        bounds?.Apply(unknowns, residual.Forces);
        effort.Assembling.Stop();
    }

    public void Anticipate()
    {
        effort.Factorizing.Start();
        Zone = Zone?.IsOutgrown(Model, points) == true ? FollowingZone() ?? Zone : Zone;
        effort.Factorizing.Stop();
    }

    public bool Factorize(double softeningShare)
    {
        effort.Assembling.Start();
        tangent.Assemble(residual.Unknowns, softeningShare);
        points.HeldBy.AsSpan(0, heldBy.Length).CopyTo(heldBy);
        effort.Assembling.Stop();
        if (Zone is { RimScales: [] })
        {
            lu.Prefer(Zone.RimScales = lu.ScalesOfRim(Zone.Unknowns(Model, coupling), tangent.Values));
        }

        return factors.Factorize(isSecant: softeningShare == 0);
    }

    public void UseDoubles() => factors.UseDoubles();

    public bool SolveFirst(Span<double> first, Span<double> second)
    {
        first[..heldBy.Length].CopyTo(heldSolutions);
        bool isRegular = factors.SolveFirst(first[..SolvedCount], second[..SolvedCount]);
        Complete(first);
        MaterialPoints.ClearHeld(heldBy, second);
        Model.Dofs.Dependents.Fill(second);
        return isRegular;
    }

    public void Solve(Span<double> side)
    {
        side[..heldBy.Length].CopyTo(heldSolutions);
        factors.Solve(side[..SolvedCount]);
        Complete(side);
    }

    public void MultiplyAtBoundary(double[] vector, Span<double> product)
    {
        tangent.MultiplyAtBoundary(vector, product);
        MaterialPoints.ClearHeld(heldBy, product);
    }

    public double MeanStiffness()
    {
        double sum = 0;
        for (int row = 0; row < SolvedCount; row++)
        {
            sum += tangent.Values[tangent.Pattern.RowStarts[row] + tangent.Pattern.Row(row).BinarySearch(row)];
        }

        return sum / SolvedCount;
    }

    public SofteningOperator Softening() => softening.At(residual.Unknowns);

    public MaterialState? Reaimed() => keeper.Reaimed(residual.Unknowns);

    public MaterialState? Exhausted() => keeper.Exhausted(residual.Unknowns);

    public MaterialState? Stiffened() => keeper.Stiffened();

    public Growth Growth() => bounds is null ? keeper.Growth() : keeper.Growth().And(bounds.Growth(residual.Unknowns));

    public GrowthLine GrowthAlong(double[] offset, double[] direction, double nearness)
    {
        var line = growth.Assemble(residual.Unknowns, offset, direction, nearness);
        bounds?.Linearise(residual.Unknowns, offset, direction, nearness, line);
        return line;
    }

    public LostWork LostSince(double[] earlierUnknowns, MaterialState earlier) => keeper.LostSince(earlierUnknowns, earlier, residual.Unknowns);

    public double Surplus() => keeper.Surplus();

    public MaterialState Next()
    {
        var next = keeper.Next(residual.Unknowns);
        bounds?.Advance(residual.Unknowns, next.Values);
        return next;
    }

    public void Commit()
    {
        Committed = Next();
        effort.Factorizing.Start();
        Zone = UsesZone && isWorthZoning ? FollowingZone() : null;
        effort.Factorizing.Stop();
    }

    /// <summary>How near an element of the mesh is to cracking in the trial state: 1 where it begins to, and 0 if it never does.</summary>
    public double NearnessOf(int element)
    {
        if (Model.MaterialOf(element).Bounds is { } field)
        {
            double strain = Model.ValuesOf(element, residual.Unknowns, Committed).EquivalentStrain;
            return Math.Max(strain / field.CrackingStrain, LargestFieldOf(element) / FieldBounds.RimOfCrack);
        }

        double nearness = 0;
        for (int surface = Model.FirstSurface[element]; surface < Model.FirstSurface[element + 1]; surface++)
        {
            nearness = Math.Max(nearness, points.Driver[surface] / points.Threshold[surface]);
        }

        return nearness;
    }

    public double LargestFieldOf(int element)
    {
        double largest = 0;
        foreach (int corner in Model.Mesh.CornersOf(element))
        {
            largest = Math.Max(largest, residual.Unknowns[Model.Dofs.FieldAt(corner)]);
        }

        return largest;
    }

    /// <inheritdoc cref="NodalBounds.Start"/>
    public void StartBounds(double[] unknowns, double[] state) => bounds?.Start(unknowns, state);

    public void Dispose() => lu.Dispose();

    private ActiveZone? FollowingZone() => ActiveZone.Following(Zone, Model, incidence, points, residual.Unknowns);

    /// <summary>Sets the unknowns that the LU leaves out, and the held ones, which rounding must not lift off their bounds.</summary>
    private void Complete(Span<double> solution)
    {
        for (int row = 0; row < heldBy.Length; row++)
        {
            solution[row] = heldBy[row] > 0 ? heldSolutions[row] / heldBy[row] : solution[row];
        }

        Model.Dofs.Dependents.Fill(solution);
    }

    /// <summary>At rest with a field of 1 everywhere, the residual of gradient damage is the integral of each shape function.</summary>
    private double[] MeasureScales()
    {
        double[] unit = new double[Size];
        if (!HasNonlocalStrain)
        {
            return unit;
        }

        for (int unknown = 0; unknown < Size; unknown++)
        {
            unit[unknown] = IsField[unknown] ? 1 : 0;
        }

        Evaluate(unit, PointInput.Frozen);
        return [.. Forces];
    }

    private Restraint MeasureRestraint(int amplitude)
    {
        double[] unit = new double[Size];
        unit[amplitude] = 1;
        Evaluate(unit, PointInput.Frozen);
        double squares = Enumerable.Range(0, Size).Where(i => !IsField[i] && Model.Dofs.Nodes[i] >= 0).Sum(i => Forces[i] * Forces[i]);
        return new(Math.Sqrt(squares), HasNonlocalStrain ? Math.Sqrt(VectorMath.Dot(Scales, Scales)) : 0, Forces[amplitude] / 2);
    }
}
