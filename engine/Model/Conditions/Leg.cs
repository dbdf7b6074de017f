namespace Ual.Engine.Assembly;

/// <summary>Where a stage starts.</summary>
/// <param name="LoadFactors">Those at which the earlier stages ended.</param>
/// <param name="Unknowns">In the stage's own numbering. Its prescribed displacements count from these.</param>
internal sealed record StageStart(double[] LoadFactors, double[] Unknowns)
{
    public static StageStart AtRest(DofMap map) => new([], new double[map.Count]);
}

/// <summary>One leg of the loading, in which the loads are Held + load factor × Scaled.</summary>
/// <param name="Held">The loads that stay.</param>
/// <param name="Scaled">The loads that follow the load factor.</param>
/// <param name="Axes">The curve of the first of those.</param>
/// <param name="From">Where <see cref="LoadFactor"/> starts.</param>
/// <param name="To">Where it ends.</param>
internal sealed record Leg(LoadPattern Held, LoadPattern Scaled, Axes Axes, double From, double To)
{
    /// <summary>Whether this leg applies the held loads, before the user's load factor moves.</summary>
    public bool IsPreload { get; init; }

    /// <summary>What the user calls the load factor.</summary>
    public NumberedGauge LoadFactor { get; init; } = NumberedGauge.LoadFactor();

    public int Sense => To > From ? 1 : -1;

    /// <summary>The legs of a stage.</summary>
    public static Leg[] Of(Problem problem, DofMap map, StageStart start)
    {
        var (stages, stage) = (problem.Stages(), start.LoadFactors.Length);
        var earlier = new LoadPattern([.. new double[map.FreeCount], .. start.Unknowns.AsSpan(map.FreeCount)], new double[map.Count]);
        foreach (var (done, loadFactor) in stages.Zip(start.LoadFactors))
        {
            LoadPattern Forces(bool isHeld) => LoadPattern.Of(done.Loads.Where(load => load.Quantity == Quantity.Force && load.Fixed == isHeld), map);
            earlier = earlier.Plus(1, Forces(isHeld: true)).Plus(loadFactor, Forces(isHeld: false));
        }

        var loads = stages[stage].Loads;
        Load[] held = [.. loads.Where(load => load.Fixed && load.Magnitude > 0)], scaled = [.. loads.Where(load => !load.Fixed)];
        var (heldPattern, scaledPattern, axes) = (earlier, LoadPattern.Of(scaled, map), Axes.Of(scaled[0], map));
        var legs = new List<Leg>();
        if (held.Length > 0)
        {
            legs.Add(new Leg(earlier, LoadPattern.Of(held, map), Axes.Of(held[0], map), 0, 1) { IsPreload = true });
            heldPattern = earlier.Plus(1, legs[0].Scaled);
        }

        double from = 0;
        foreach (double to in stages[stage].LoadHistory)
        {
            if (to != from)
            {
                legs.Add(new Leg(heldPattern, scaledPattern, axes, from, to));
            }

            from = to;
        }

        return [.. legs];
    }

    public double AppliedForce(int unknown, double loadFactor) => Held.Forces[unknown] + (loadFactor * Scaled.Forces[unknown]);
}
