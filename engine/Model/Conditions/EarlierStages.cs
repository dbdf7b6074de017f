namespace Ual.Engine.Model;

/// <summary>What the stages before one leave to it, summed so that no stage costs more than the first.</summary>
/// <param name="LoadFactors">Those at which they ended.</param>
/// <param name="Forces">Their forces, by node and axis.</param>
/// <param name="Strain">Their imposed strains as one, whose amplitude stays at 1.</param>
internal sealed record EarlierStages(double[] LoadFactors, Load? Forces, Load? Strain)
{
    public static EarlierStages None { get; } = new([], null, null);

    public int Count => LoadFactors.Length;

    public static EarlierStages Of(Problem problem, double[] loadFactors) =>
        loadFactors.Aggregate(None, (done, loadFactor) => done.And(problem, loadFactor));

    /// <summary>These and the next stage, which has ended at a load factor.</summary>
    public EarlierStages And(Problem problem, double loadFactor)
    {
        (Load Load, double Factor)[] Terms(Load? sum, Quantity quantity) =>
            [
                .. sum is null ? [] : ((Load, double)[])[(sum, 1)],
                .. problem
                    .Stages[Count]
                    .Loads.Where(load => load.Quantity == quantity)
                    .Select(load => (load, load.IsHeld ? 1 : loadFactor)),
            ];
        return new(
            [.. LoadFactors, loadFactor],
            SumOfForces(Terms(Forces, Quantity.Force)),
            SumOfStrains(problem, Terms(Strain, Quantity.Strain))
        );
    }

    private static Load? SumOfForces((Load Load, double Factor)[] terms)
    {
        var sums = terms
            .SelectMany(term => term.Load.Dofs.Zip(term.Load.Values, (dof, value) => (dof, Force: term.Factor * value)))
            .AggregateBy(entry => entry.dof, 0.0, (sum, entry) => sum + entry.Force)
            .ToArray();
        return sums.Length == 0
            ? null
            : new(
                "",
                Quantity.Force,
                Array.ConvertAll(sums, sum => sum.Key),
                Array.ConvertAll(sums, sum => sum.Value),
                1
            );
    }

    private static Load? SumOfStrains(Problem problem, (Load Load, double Factor)[] terms)
    {
        SortedDictionary<int, double[]> sums = [];
        foreach (var (load, factor) in terms)
        {
            int place = 0;
            foreach (int element in load.Elements)
            {
                double[] corners = sums[element] = sums.GetValueOrDefault(element)
                    ?? new double[problem.Mesh.CornersOf(element).Length];
                for (int corner = 0; corner < corners.Length; corner++)
                {
                    corners[corner] += factor * load.Values[place++];
                }
            }
        }

        return sums.Count == 0
            ? null
            : new("", Quantity.Strain, [], [.. sums.Values.SelectMany(corners => corners)], 1)
            {
                Elements = [.. sums.Keys],
            };
    }
}
