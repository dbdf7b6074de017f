namespace Ual.Engine.Model;

/// <summary>The reaction at a displacement when a stage began to let go of it.</summary>
/// <param name="Stage">That stage.</param>
/// <param name="Load">The place of the release among its loads.</param>
/// <param name="Dof">The displacement.</param>
/// <param name="Force">Its reaction.</param>
internal readonly record struct Grip(int Stage, int Load, Dof Dof, double Force);

/// <summary>What the stages before one leave to it, summed so that no stage costs more than the first.</summary>
/// <param name="LoadFactors">Those at which they ended.</param>
/// <param name="Grips">Those that they and this one let go of.</param>
/// <param name="Forces">Their forces by node and axis, with this one's grips.</param>
/// <param name="Strains">Their imposed strains, one for each <see cref="Taker"/>, whose amplitudes stay at 1.</param>
internal sealed record EarlierStages(double[] LoadFactors, Grip[] Grips, Load? Forces, Load[] Strains)
{
    // A grip that bears nothing still needs a direction for its curve.
    private const double LeastForce = 1e-30;

    public static EarlierStages None { get; } = new([], [], null, []);

    public int Count => LoadFactors.Length;

    public static EarlierStages Of(Problem problem, double[] loadFactors, Grip[] grips) =>
        loadFactors.Aggregate(None, (done, loadFactor) =>
            done.And(problem, loadFactor, Array.FindAll(grips, grip => grip.Stage == done.Count + 1))
        );

    /// <summary>The same on a refined mesh.</summary>
    public EarlierStages On(Problem refined) => Of(refined, LoadFactors, Grips);

    /// <summary>The loads of the stage after them, with each release as the forces that undo its grips.</summary>
    public IReadOnlyList<Load> LoadsOfNext(Problem problem) =>
        [
            .. problem
                .Stages[Count]
                .Loads.Select((load, index) => load.Quantity == Quantity.Release ? Undoing(load, index) : load),
        ];

    /// <summary>
    /// These and the next stage, which has ended at a load factor and with the grips that the one after it lets go of.
    /// </summary>
    public EarlierStages And(Problem problem, double loadFactor, Grip[] grips)
    {
        Load held = new(
            "",
            Quantity.Force,
            Array.ConvertAll(grips, grip => grip.Dof),
            Array.ConvertAll(grips, grip => grip.Force),
            1
        );
        (Load Load, double Factor)[] terms =
        [
            .. Strains.Append(Forces).Append(held).OfType<Load>().Select(sum => (sum, 1.0)),
            .. LoadsOfNext(problem).Select(load => (load, load.IsHeld ? 1 : loadFactor)),
        ];
        var strains = terms
            .Where(term => term.Load.Quantity == Quantity.Strain)
            .GroupBy(term => term.Load.TakenBy)
            .OrderBy(alike => alike.Key);
        return new(
            [.. LoadFactors, loadFactor],
            [.. Grips, .. grips],
            SumOfForces(Array.FindAll(terms, term => term.Load.Quantity == Quantity.Force)),
            [.. strains.Select(alike => SumOfStrains(problem, [.. alike]).For(alike.Key))]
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

    private static Load SumOfStrains(Problem problem, (Load Load, double Factor)[] terms)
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

        double[] values =
            terms[0].Load.TakenBy == Taker.Overlaps
                ? [terms.Sum(term => term.Factor * term.Load.Values[0])]
                : [.. sums.Values.SelectMany(corners => corners)];
        return new("", Quantity.Strain, [], values, 1) { Elements = [.. sums.Keys] };
    }

    private Load Undoing(Load release, int index)
    {
        var grips = Array.FindAll(Grips, grip => (grip.Stage, grip.Load) == (Count, index) && grip.Force != 0);
        grips = grips.Length > 0 ? grips : [new(Count, index, release.Dofs[0], LeastForce)];
        return new(
            release.Name,
            Quantity.Force,
            Array.ConvertAll(grips, grip => grip.Dof),
            Array.ConvertAll(grips, grip => -grip.Force),
            grips.Sum(grip => Math.Abs(grip.Force))
        )
        {
            IsHeld = release.IsHeld,
        };
    }
}
