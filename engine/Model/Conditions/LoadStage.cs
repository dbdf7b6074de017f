namespace Ual.Engine.Model;

/// <summary>
/// A stage of the loading. Earlier loads stay at their last values. Its displacements count from where their nodes then
/// are, which are free until a stage prescribes them.
/// </summary>
/// <param name="Loads">The loads that it adds. The first scaled one gives its curve.</param>
public sealed record LoadStage(IReadOnlyList<Load> Loads)
{
    /// <summary>The load factors to reach one after another, starting from zero.</summary>
    public IReadOnlyList<double> LoadHistory { get; init; } = [1];

    /// <summary>What ends it before the last of those.</summary>
    public StopConditions Stop { get; init; } = new();
}

/// <summary>Ends of a stage beside the last load factor of its history. The first one met applies.</summary>
public sealed record StopConditions
{
    /// <summary>Completes on reaching this displacement of the curve.</summary>
    public double? Displacement { get; init; }

    /// <summary>Completes once damage has brought the force below this share of its peak.</summary>
    public double? ForceShare { get; init; }

    /// <summary>Completes with the first step after which the run has dissipated this energy.</summary>
    public double? Dissipation { get; init; }

    /// <summary>Completes when one of these monitors reaches its value.</summary>
    public IReadOnlyList<MonitorTarget> Monitors { get; init; } = [];

    /// <summary>These conditions with the others in their place, and with the monitors of both.</summary>
    internal StopConditions With(StopConditions others) =>
        new()
        {
            Displacement = others.Displacement ?? Displacement,
            ForceShare = others.ForceShare ?? ForceShare,
            Dissipation = others.Dissipation ?? Dissipation,
            Monitors = [.. Monitors, .. others.Monitors],
        };
}

/// <summary>A value for a monitor to reach, coming from zero.</summary>
/// <param name="Monitor">The monitor's name.</param>
/// <param name="Value">The value.</param>
public sealed record MonitorTarget(string Monitor, double Value);
