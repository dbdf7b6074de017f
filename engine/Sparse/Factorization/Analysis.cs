namespace Ual.Engine.Sparse;

/// <summary>Everything that follows from an order of elimination before any value is known.</summary>
internal sealed class Analysis
{
    private readonly NodeGraph graph;
    private readonly Workers workers;

    public Analysis(NodeGraph graph, FrontTree tree, Workers workers)
    {
        (this.graph, this.workers) = (graph, workers);
        Tree = tree;
        Indices = new FrontIndices(graph, tree, workers);
        Schedule = new Schedule(tree);
    }

    public FrontTree Tree { get; }

    public FrontIndices Indices { get; }

    public Schedule Schedule { get; }

    /// <summary>That of the factors in doubles.</summary>
    public long Bytes => new FactorStorage<double>(Indices.Fronts, Schedule, workers.Count).Bytes;

    /// <summary>Takes the memory for the factors, which are yet to be computed.</summary>
    public (Factorization Factorization, ISubstitution Substitution) Allocate<TReal>(
        NativeBuffer buffer,
        EntryMap.Move[] moves,
        ScaledMatrix matrix
    )
    {
        var storage = new FactorStorage<TReal>(Indices.Fronts, Schedule, workers.Count);
        storage.Attach(buffer);
        var kernels = DenseKernels<TReal>.For(Schedule.Flops);
        var entryMap = new EntryMap(matrix.Pattern, graph, Indices, DenseKernels.Line<TReal>(), moves, workers);
        var eliminations = new IElimination[workers.Count];
        for (int worker = 0; worker < eliminations.Length; worker++)
        {
            eliminations[worker] = new FrontElimination<TReal>(Indices, entryMap, storage, kernels, worker);
        }

        return (
            new Factorization(Indices.Fronts, Schedule, workers, matrix, eliminations),
            new Substitution<TReal>(Indices, Schedule, storage, kernels, workers, matrix.Scales)
        );
    }
}
