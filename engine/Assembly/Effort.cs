using System.Diagnostics;

namespace Ual.Engine.Assembly;

/// <summary>What a run has cost so far, over all its stages.</summary>
internal sealed class Effort
{
    public int Iterations { get; set; }

    public int Factorizations { get; set; }

    /// <summary>
    /// Up to this count, factorizations are in doubles, since singles have failed or more was asked for.
    /// </summary>
    public int DoublesUntil { get; set; }

    public Stopwatch Assembling { get; } = new();

    public Stopwatch Factorizing { get; } = new();

    public Stopwatch Solving { get; } = new();

    /// <summary>Asked before every iteration; a step fails as soon as it says yes.</summary>
    public Func<bool> ShouldStop { get; set; } = () => false;

    /// <summary>Does work that could not be taken back halfway.</summary>
    public T Uninterrupted<T>(Func<T> work)
    {
        (var asked, ShouldStop) = (ShouldStop, () => false);
        var result = work();
        ShouldStop = asked;
        return result;
    }
}
