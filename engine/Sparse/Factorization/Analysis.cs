namespace Ual.Engine.Sparse;

/// <summary>Everything that follows from an order of elimination before any value is known.</summary>
internal sealed class Analysis
{
    private readonly NodeGraph graph;
    private readonly Workers workers;
    private readonly FactorStorage storage;

    public Analysis(NodeGraph graph, FrontTree tree, Workers workers)
    {
        (this.graph, this.workers) = (graph, workers);
        Tree = tree;
        Indices = new FrontIndices(graph, tree);
        Schedule = new Schedule(tree);
        storage = new FactorStorage(Indices.Fronts, Schedule, workers.Count);
    }

    public FrontTree Tree { get; }

    public FrontIndices Indices { get; }

    public Schedule Schedule { get; }

    public long Bytes => storage.Length * sizeof(double);

    /// <summary>Takes the memory for the factors, which are yet to be computed.</summary>
    public (Factorization Factorization, Substitution Substitution) Allocate(NativeBuffer buffer, ScaledMatrix matrix)
    {
        storage.Attach(buffer);
        var kernels = DenseKernels.Widest;
        var entryMap = new EntryMap(matrix.Pattern, graph, Indices, workers);
        var eliminations = new FrontElimination[workers.Count];
        for (int worker = 0; worker < eliminations.Length; worker++)
        {
            eliminations[worker] = new FrontElimination(Indices, entryMap, storage, kernels, worker);
        }

        return (
            new Factorization(Indices.Fronts, Schedule, workers, matrix, eliminations),
            new Substitution(Indices, Schedule, storage, kernels, workers, matrix.Scales));
    }
}
