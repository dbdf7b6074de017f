using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>Linearises the driving strains that are near their history. The points keep their order whatever the threads.</summary>
internal sealed class GrowthAssembler
{
    private const int Chunk = 256;

    private readonly Discretization model;
    private readonly MaterialPoints points;
    private readonly HistoryGrowth growth;
    private readonly int[] counts;
    private readonly Sweep elements;
    private (double[] Unknowns, double[] First, double[] Second, double Nearness) request = ([], [], [], 0);

    public GrowthAssembler(Discretization model, MaterialPoints points, Workers workers)
    {
        (this.model, this.points) = (model, points);
        growth = new HistoryGrowth(model.PointCount);
        counts = new int[(model.ElementCount + Chunk - 1) / Chunk];
        elements = new Sweep(workers, Chunk, Linearise);
    }

    public HistoryGrowth Assemble(double[] unknowns, double[] first, double[] second, double nearness)
    {
        request = (unknowns, first, second, nearness);
        elements.Over(model.ElementCount);

        // Each chunk wrote from its own first point on, which leaves gaps to close.
        growth.Count = 0;
        for (int chunk = 0; chunk < counts.Length; chunk++)
        {
            Array.Copy(growth.Excess, model.FirstPoint[chunk * Chunk], growth.Excess, growth.Count, counts[chunk]);
            Array.Copy(growth.Rate, model.FirstPoint[chunk * Chunk], growth.Rate, growth.Count, counts[chunk]);
            growth.Count += counts[chunk];
        }

        return growth;
    }

    private void Linearise(int from, int to)
    {
        Span<double> firstRates = stackalloc double[ElementKernel.MostPoints], secondRates = stackalloc double[ElementKernel.MostPoints];
        var (unknowns, first, second, nearness) = request;
        double[] largest = points.History.Largest, drivers = points.Driver, weights = points.Sensitivity;
        int[] firstPoint = model.FirstPoint;
        int next = firstPoint[from];
        for (int element = from; element < to; element++)
        {
            bool linearised = false;
            for (int start = firstPoint[element], point = start; point < firstPoint[element + 1]; point++)
            {
                if (drivers[point] >= nearness * largest[point] && weights[point] > 0)
                {
                    if (!linearised)
                    {
                        model.KernelOf(element).DriverRates(element, unknowns, first, second, firstRates, secondRates);
                        linearised = true;
                    }

                    growth.Excess[next] = weights[point] * (drivers[point] + firstRates[point - start] - largest[point]);
                    growth.Rate[next++] = weights[point] * secondRates[point - start];
                }
            }
        }

        counts[from / Chunk] = next - firstPoint[from];
    }
}
