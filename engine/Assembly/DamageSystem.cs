using System.Diagnostics;
using Ual.Engine.Meshes;
using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>The finite element equations of a problem, with their assemblers and their LU.</summary>
internal sealed class DamageSystem : IDamageSystem, IDisposable
{
    // Below this, ordering anew for a zone costs more than it saves.
    private const double FewestFlopsToZone = 5e7;

    private readonly bool isWorthZoning;
    private readonly Incidence incidence;
    private readonly SparseLu lu;
    private readonly MaterialPoints points;
    private readonly HistoryKeeper keeper;
    private readonly ResidualAssembler residual;
    private readonly TangentAssembler tangent;
    private readonly GrowthAssembler growth;

    public DamageSystem(Discretization model, Workers workers)
    {
        Model = model;
        incidence = new Incidence(model.FirstUnknown, model.Unknowns, Size);
        var pattern = TangentPattern.Of(model, incidence);
        lu = new SparseLu(pattern, workers, model.FreePositions(), model.Mesh.Dimension);
        MemoryLimit.Require(model, pattern, lu.Bytes);
        isWorthZoning = lu.Flops > FewestFlopsToZone;
        points = new MaterialPoints(model.PointCount);
        keeper = new HistoryKeeper(model, points);
        residual = new ResidualAssembler(model, incidence, points, workers);
        tangent = new TangentAssembler(model, incidence, pattern, points, workers);
        growth = new GrowthAssembler(model, points, workers);
        NodalVolumes = MeasureNodalVolumes();
    }

    public Discretization Model { get; }

    /// <summary>Whether the Jacobian is kept outside an <see cref="ActiveZone"/>.</summary>
    public bool UsesZone { get; init; }

    public ActiveZone? Zone
    {
        get => tangent.Zone;
        set
        {
            if (!ReferenceEquals(value, tangent.Zone))
            {
                tangent.Zone = value;
                lu.Reorder(value?.Unknowns(Model));
            }
        }
    }

    /// <summary>The Jacobian of the free unknowns that was factorized last.</summary>
    public (SparsePattern Pattern, double[] Values) Jacobian => (tangent.Pattern, tangent.Values);

    public TimeSpan AssemblyTime { get; private set; }

    public TimeSpan FactorizationTime { get; private set; }

    public TimeSpan SolveTime { get; private set; }

    public int Size => Model.Dofs.Count;

    public int FreeCount => Model.Dofs.FreeCount;

    public bool[] IsNonlocal => Model.Dofs.IsNonlocal;

    public double[] NodalVolumes { get; }

    public double[] Forces => residual.Forces;

    public History History { get => points.History; set => keeper.Adopt(value); }

    public double MaxDamage => keeper.MaxDamage;

    public int DeterminantSign => lu.DeterminantSign;

    public void Evaluate(double[] unknowns, double loadingMargin)
    {
        long start = Stopwatch.GetTimestamp();
        points.LoadingMargin = loadingMargin;
        residual.Assemble(unknowns);
        AssemblyTime += Stopwatch.GetElapsedTime(start);
    }

    public bool Factorize(double softening)
    {
        long start = Stopwatch.GetTimestamp();
        tangent.Assemble(residual.Unknowns, softening);
        AssemblyTime += Stopwatch.GetElapsedTime(start);
        start = Stopwatch.GetTimestamp();
        bool regular = lu.Factorize(tangent.Values);
        FactorizationTime += Stopwatch.GetElapsedTime(start);
        return regular;
    }

    public void Solve(Span<double> first, Span<double> second)
    {
        long start = Stopwatch.GetTimestamp();
        if (second.IsEmpty)
        {
            lu.Solve(first[..FreeCount]);
        }
        else
        {
            lu.Solve(first[..FreeCount], second[..FreeCount]);
        }

        SolveTime += Stopwatch.GetElapsedTime(start);
    }

    public void MultiplyAtBoundary(double[] vector, Span<double> product) => tangent.MultiplyAtBoundary(vector, product);

    public double MeanStiffness()
    {
        double sum = 0;
        for (int row = 0; row < FreeCount; row++)
        {
            sum += tangent.Values[tangent.Pattern.RowStarts[row] + tangent.Pattern.Row(row).BinarySearch(row)];
        }

        return sum / FreeCount;
    }

    public HistoryGrowth Growth(double[] first, double[] second, double nearness) =>
        growth.Assemble(residual.Unknowns, first, second, nearness);

    public HistoryChange Change() => keeper.Change();

    public double Dissipated(double[] earlierUnknowns, History earlierHistory) =>
        keeper.Dissipated(residual.Unknowns, earlierUnknowns, earlierHistory);

    public History TrialHistory() => keeper.Trial(residual.Unknowns);

    public void Commit()
    {
        History = TrialHistory();
        long start = Stopwatch.GetTimestamp();
        Zone = UsesZone && isWorthZoning ? ActiveZone.Following(Zone, Model, incidence, points, residual.Unknowns) : null;
        FactorizationTime += Stopwatch.GetElapsedTime(start);
    }

    public void Dispose() => lu.Dispose();

    /// <summary>At rest with ε̄ = 1 everywhere, the nonlocal residual is the integral of each shape function.</summary>
    private double[] MeasureNodalVolumes()
    {
        double[] unit = new double[Size];
        if (!IsNonlocal.AsSpan().Contains(true))
        {
            return unit;
        }

        for (int unknown = 0; unknown < Size; unknown++)
        {
            unit[unknown] = IsNonlocal[unknown] ? 1 : 0;
        }

        Evaluate(unit, double.NegativeInfinity);
        return [.. Forces];
    }
}
