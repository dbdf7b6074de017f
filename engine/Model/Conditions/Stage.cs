namespace Ual.Engine.Assembly;

/// <summary>One leg of the loading, in which the loads are Held + load factor × Scaled.</summary>
/// <param name="Held">The loads that stay.</param>
/// <param name="Scaled">The loads that follow the load factor.</param>
/// <param name="Axes">The curve of the first of those.</param>
/// <param name="From">Where <see cref="Progress"/> starts.</param>
/// <param name="To">Where it ends.</param>
internal sealed record Stage(LoadPattern Held, LoadPattern Scaled, Axes Axes, double From, double To)
{
    /// <summary>Whether this leg applies the fixed loads, before the user's load factor moves.</summary>
    public bool IsPreload { get; init; }

    /// <summary>What the user calls the load factor.</summary>
    public Probe Progress { get; init; } = Probe.LoadFactor();

    public int Sense => To > From ? 1 : -1;

    public static Stage[] Of(Problem problem, DofMap map)
    {
        Load[] held = [.. problem.Loads.Where(load => load.Fixed && load.Magnitude > 0)], scaled = [.. problem.Loads.Where(load => !load.Fixed)];
        var stages = new List<Stage>();
        var (heldPattern, scaledPattern, axes) = (new LoadPattern(held, map), new LoadPattern(scaled, map), Axes.Of(scaled[0], map));
        if (held.Length > 0)
        {
            stages.Add(new Stage(new LoadPattern([], map), heldPattern, Axes.Of(held[0], map), 0, 1) { IsPreload = true });
        }

        double from = 0;
        foreach (double to in problem.LoadHistory)
        {
            if (to != from)
            {
                stages.Add(new Stage(heldPattern, scaledPattern, axes, from, to));
            }

            from = to;
        }

        return [.. stages];
    }

    public double AppliedForce(int unknown, double loadFactor) => Held.Forces[unknown] + (loadFactor * Scaled.Forces[unknown]);
}
