using Ual.Engine.Assembly;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>
/// The mesh of an adaptive run, with the problem on it. It only gets finer, and no finer than the limits allow.
/// </summary>
internal sealed class Refiner
{
    // The estimate of a run's memory is rough, and the rest of the process needs some too.
    private const double ShareOfMemory = 0.7;

    // An element whose material is uneven is halved so many times at most before the run.
    private const int HalvingsOfUneven = 2;

    private readonly int mostUnknowns;
    private readonly double[] sizes;

    // The cells that this pass has cracked, or nearly.
    private HashSet<int> reached = [];

    public Refiner(Problem given, Adaptivity adaptivity)
    {
        (Given, mostUnknowns) = (given, adaptivity.MaxUnknowns ?? int.MaxValue);
        sizes = [.. Enumerable.Range(0, given.Mesh.ElementCount).Select(element => CrackSizes.Of(given.Mesh, element))];
        SmoothShare = Math.Sqrt(2 * adaptivity.Aim.GetValueOrDefault());
        var tree = new CellTree(given.Mesh, adaptivity.Circles);
        (Inheritance, Mesh) = (new(given with { HasFineCores = adaptivity.Size is null }, tree), new(tree));
        Problem = Inheritance.On(Mesh);
        Unseen = Resampling.SourcesOf(given).Sum(source => source.Unseen);
        for (int halving = 0; halving < HalvingsOfUneven && !IsFull; halving++)
        {
            Refine(grown => Array.ForEach(Inheritance.Resampling.UnevenCells(Mesh), cell => grown.Split(cell)));
        }
    }

    /// <summary>
    /// The share of the users' functions that their samples miss, and that no mesh can therefore see.
    /// </summary>
    public double Unseen { get; }

    public Problem Given { get; }

    public Inheritance Inheritance { get; }

    public RefinedMesh Mesh { get; private set; }

    public Problem Problem { get; private set; }

    /// <summary>For each given element, how often it is to be halved where it cracks.</summary>
    public int[] Targets { get; set; } = [];

    /// <summary>
    /// Away from its core a phase field is smooth, and its error falls with the square of the size. Elements of this
    /// share of its length leave a small part of the tolerance there. It is zero if a size was asked for.
    /// </summary>
    public double SmoothShare { get; }

    /// <summary>Whether a refinement was left undone for want of room. None follows it.</summary>
    public bool IsFull { get; private set; }

    /// <summary>Whether a run may have so many times the unknowns that a problem has.</summary>
    public bool HasRoomFor(Problem problem, double times = 1) =>
        FitsInMemory(problem, times)
        && (
            mostUnknowns == int.MaxValue
            || times * new DofMap(problem, problem.PointModels(), 0, []).SolvedCount <= mostUnknowns
        );

    public static bool FitsInMemory(Problem problem, double times = 1) =>
        MemoryLimit.Estimate(problem, times) <= ShareOfMemory * Machine.Memory;

    /// <summary>
    /// How many times its present unknowns a pass would start with, if its crack had so many more halvings.
    /// </summary>
    public double GrowthBy(int halvings) =>
        1 + ((Math.Pow(2, halvings * Given.Mesh.Dimension) - 1) * reached.Count / Mesh.Cells.Length);

    /// <summary>How many halvings an element of a mesh lacks to be fit for cracking.</summary>
    public int Shortfall(RefinedMesh mesh, int element) =>
        mesh.Tree.Cells[mesh.Cells[element]] is var cell ? Targets[cell.Origin] - cell.Level : 0;

    public double SizeOf(int element) =>
        Mesh.Tree.Cells[Mesh.Cells[element]] is var cell ? Math.ScaleB(sizes[cell.Origin], -cell.Level) : 0;

    public bool HasReached(int cell) => reached.Contains(cell);

    /// <summary>
    /// Refines where the evaluated trial state is about to crack coarse elements. False if it leaves the mesh as it is.
    /// </summary>
    public bool RefineAhead(Equations equations)
    {
        var front = new CrackFront(this, equations);
        front.AddReached(reached);
        return !IsFull && Refine(tree => front.CellsToSplit().ForEach(cell => tree.Split(cell)));
    }

    /// <summary>
    /// Brings the last pass's crack to the new <see cref="Targets"/> at once, since each refinement on the way costs as
    /// much as several steps.
    /// </summary>
    public void SplitReached(CellTree tree)
    {
        for (var cells = new Queue<int>(reached.Order()); cells.TryDequeue(out int cell); )
        {
            Array.ForEach(
                tree.Cells[cell].Level < Targets[tree.Cells[cell].Origin] ? tree.Split(cell) : [],
                cells.Enqueue
            );
        }

        reached = [];
    }

    public bool Refine(Action<CellTree> split)
    {
        split(Mesh.Tree);
        if (Mesh.Tree.Splits.Count == Mesh.SplitCount)
        {
            return false;
        }

        var finer = new RefinedMesh(Mesh.Tree);
        var problem = Inheritance.On(finer);
        IsFull = !HasRoomFor(problem);
        (Mesh, Problem) = IsFull ? (MeshAfter(Mesh.SplitCount), Problem) : (finer, problem);
        return !IsFull;
    }

    /// <summary>An earlier mesh, on a tree of its own.</summary>
    public RefinedMesh MeshAfter(int splits) => new(Mesh.Tree.With(Mesh.Tree.Splits.Take(splits)));

    public Problem ProblemAfter(int splits) => Inheritance.On(MeshAfter(splits));

    public void Keep(SnapshotStream snapshot)
    {
        int[] splits = [.. Mesh.Tree.Splits];
        (splits, IsFull) = (snapshot.Keep(splits), snapshot.Keep(IsFull));
        reached = [.. snapshot.Keep(reached.Order().ToArray())];
        if (snapshot.IsReading)
        {
            Mesh = new(Mesh.Tree.With(splits));
            Problem = Inheritance.On(Mesh);
        }
    }
}
