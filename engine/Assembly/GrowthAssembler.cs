using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>
/// Linearises the drivers that are near their thresholds. They keep their order whatever the threads.
/// </summary>
internal sealed class GrowthAssembler
{
    private const int Chunk = 256;

    private readonly Discretization model;
    private readonly MaterialPoints points;
    private readonly GrowthLine growth;
    private readonly int[] counts;
    private readonly Sweep elements;
    private (double[] Unknowns, double[] Offset, double[] Direction, double Nearness) request = ([], [], [], 0);

    public GrowthAssembler(Discretization model, MaterialPoints points, Workers workers)
    {
        (this.model, this.points) = (model, points);
        growth = new GrowthLine(model.SurfaceCount + model.BoundedCount);
        counts = new int[(model.ElementCount + Chunk - 1) / Chunk];
        elements = new Sweep(workers, Chunk, Linearise);
    }

    public GrowthLine Assemble(double[] unknowns, double[] offset, double[] direction, double nearness)
    {
        request = (unknowns, offset, direction, nearness);
        elements.Over(model.ElementCount);

        // Each chunk wrote from its own first surface on, which leaves gaps to close.
        growth.Count = 0;
        for (int chunk = 0; chunk < counts.Length; chunk++)
        {
            Array.Copy(growth.Excess, model.FirstSurface[chunk * Chunk], growth.Excess, growth.Count, counts[chunk]);
            Array.Copy(growth.Rate, model.FirstSurface[chunk * Chunk], growth.Rate, growth.Count, counts[chunk]);
            growth.Count += counts[chunk];
        }

        return growth;
    }

    private void Linearise(int from, int to)
    {
        Span<double> offsets = stackalloc double[model.MostSurfaces],
            rates = stackalloc double[model.MostSurfaces];
        var (unknowns, offset, direction, nearness) = request;
        double[] thresholds = points.Threshold,
            drivers = points.Driver,
            weights = points.Weight;
        int[] firstSurface = model.FirstSurface;
        int next = firstSurface[from];
        for (int element = from, near = -1; element < to; element++)
        {
            near =
                near < firstSurface[element]
                    ? points.NextNear(firstSurface[element], firstSurface[to], nearness)
                    : near;
            bool linearised = false;
            for (int start = firstSurface[element], surface = near; surface < firstSurface[element + 1]; surface++)
            {
                if (drivers[surface] >= nearness * thresholds[surface] && weights[surface] > 0)
                {
                    if (!linearised)
                    {
                        model
                            .BlockOf(element)
                            .DriverRates(element, unknowns, points, (offset, direction), offsets, rates);
                        linearised = true;
                    }

                    growth.Excess[next] =
                        weights[surface] * (drivers[surface] + offsets[surface - start] - thresholds[surface]);
                    growth.Rate[next++] = weights[surface] * rates[surface - start];
                }
            }
        }

        counts[from / Chunk] = next - firstSurface[from];
    }
}
