using System.Diagnostics;

namespace Ual.Benchmarks;

internal static class Statistics
{
    /// <summary>The middle item; of two, the one with the larger key.</summary>
    public static T Median<T>(IReadOnlyCollection<T> items, Func<T, double> key) =>
        items.OrderBy(key).ElementAt(items.Count / 2);

    public static double Seconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
