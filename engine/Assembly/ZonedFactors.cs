using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

internal sealed class ZonedFactors
{
    private readonly Discretization model;
    private readonly SparsePattern pattern;
    private readonly Workers workers;
    private readonly double[] positions;

    public ZonedFactors(Discretization model, SparsePattern pattern, Workers workers)
    {
        (this.model, this.pattern, this.workers) = (model, pattern, workers);
        positions = new double[pattern.Size * model.Mesh.Dimension];
        for (int unknown = 0; unknown < pattern.Size; unknown++)
        {
            model.Mesh.PositionOf(model.Dofs.Nodes[unknown]).CopyTo(positions.AsSpan(unknown * model.Mesh.Dimension));
        }

        Zone = model.Dofs.IsTied[..pattern.Size];
        Lu = new SparseLu(pattern, workers, positions, model.Mesh.Dimension, Zone.AsSpan().Contains(true) ? Zone : null);
    }

    public SparseLu Lu { get; private set; }

    public double[] Positions => positions;

    public bool[] Zone { get; private set; }

    public void Follow(MaterialPoints points) => _ = (model, pattern, workers, points);
}
