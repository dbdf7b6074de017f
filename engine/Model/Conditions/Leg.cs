namespace Ual.Engine.Model;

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

    /// <summary>The legs of a stage, whose prescribed displacements count from the unknowns at its start.</summary>
    public static Leg[] Of(Problem problem, DofMap map, EarlierStages before, double[] start)
    {
        var (stages, stage) = (problem.Stages, before.Count);
        var earlier = new LoadPattern(
            [.. new double[map.FreeCount], .. start.AsSpan(map.FreeCount)],
            LoadPattern.Of(before.Forces is { } forces ? [forces] : [], map).Forces
        );
        var loads = before.LoadsOfNext(problem);
        Load[] held = [.. loads.Where(load => load.IsHeld && load.Magnitude > 0)],
            scaled = [.. loads.Where(load => !load.IsHeld)];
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

    public double AppliedForce(int unknown, double loadFactor) =>
        Held.Forces[unknown] + (loadFactor * Scaled.Forces[unknown]);
}
