namespace Ual.Engine.Assembly;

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

    public static Leg[] Of(Problem problem, DofMap map)
    {
        Load[] held = [.. problem.Loads.Where(load => load.Fixed && load.Magnitude > 0)], scaled = [.. problem.Loads.Where(load => !load.Fixed)];
        var legs = new List<Leg>();
        var (heldPattern, scaledPattern, axes) = (new LoadPattern(held, map), new LoadPattern(scaled, map), Axes.Of(scaled[0], map));
        if (held.Length > 0)
        {
            legs.Add(new Leg(new LoadPattern([], map), heldPattern, Axes.Of(held[0], map), 0, 1) { IsPreload = true });
        }

        double from = 0;
        foreach (double to in problem.LoadHistory)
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
