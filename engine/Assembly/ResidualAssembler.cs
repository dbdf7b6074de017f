using Ual.Engine.Meshes;
using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>
/// Internal forces. Each unknown sums its elements in a fixed order, so threads do not change the result.
/// </summary>
internal sealed class ResidualAssembler
{
    private readonly Discretization model;
    private readonly Incidence incidence;
    private readonly MaterialPoints points;
    private readonly double[] elementForces;
    private readonly Sweep elements,
        rows;

    // For each element, the next one that belongs to another block.
    private readonly int[] endsOfRuns;

    public ResidualAssembler(Discretization model, Incidence incidence, MaterialPoints points, Workers workers)
    {
        (this.model, this.incidence, this.points) = (model, incidence, points);
        elementForces = HugePages.Zeros<double>(model.Unknowns.Length);
        Forces = new double[model.Dofs.Count];
        endsOfRuns = new int[model.ElementCount];
        for (int next = model.ElementCount; next > 0; next--)
        {
            bool goesOn = next < model.ElementCount && model.BlockOf(next) == model.BlockOf(next - 1);
            endsOfRuns[next - 1] = goesOn ? endsOfRuns[next] : next;
        }

        elements = new Sweep(workers, 128, EvaluateElements);
        rows = new Sweep(workers, 1024, SumRows);
    }

    /// <summary>The state of the last assembly.</summary>
    public double[] Unknowns { get; private set; } = [];

    public double[] Forces { get; }

    public void Assemble(double[] unknowns)
    {
        Unknowns = unknowns;
        elements.Over(model.ElementCount);
        rows.Over(Forces.Length);
        model.Dofs.Dependents.PassOn(Forces);
    }

    private void EvaluateElements(int from, int to)
    {
        for (int end; from < to; from = end)
        {
            end = Math.Min(endsOfRuns[from], to);
            model.BlockOf(from).Residual(from, end, Unknowns, points, elementForces);
        }
    }

    private void SumRows(int from, int to)
    {
        int[] starts = incidence.Starts,
            places = incidence.Places;
        for (int row = from; row < to; row++)
        {
            double sum = 0;
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                sum += elementForces[places[entry]];
            }

            Forces[row] = sum;
        }
    }
}
