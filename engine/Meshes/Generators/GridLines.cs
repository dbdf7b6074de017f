using static System.FormattableString;

namespace Ual.Engine.Meshes;

/// <summary>A stretch of an axis that asks for smaller elements.</summary>
/// <param name="From">Its lower end.</param>
/// <param name="To">Its upper end.</param>
/// <param name="Size">The largest element in it.</param>
internal readonly record struct FineInterval(double From, double To, double Size);

/// <summary>Places the lines of a structured mesh along one axis.</summary>
internal static class GridLines
{
    /// <summary>Away from a fine interval, the element size grows by this share of the distance.</summary>
    public const double Growth = 0.3;

    private const int MaxLines = 10_000_000,
        SamplesPerElement = 16;

    /// <summary>
    /// Lines through all the <paramref name="required"/> ones, at most <paramref name="size"/> apart and graded towards
    /// the fine intervals.
    /// </summary>
    public static double[] Graded(IEnumerable<double> required, double size, IReadOnlyList<FineInterval> fine)
    {
        var stations = Stations(required, fine);
        var lines = new List<double> { stations[0] };
        double SizeAt(double x) =>
            fine.Aggregate(size, (least, zone) =>
                Math.Min(least, zone.Size + (Growth * Math.Max(Math.Max(zone.From - x, x - zone.To), 0)))
            );

        foreach (var (from, to) in stations.Zip(stations.Skip(1)))
        {
            // Between two stations the size is concave, so three equal values mean that it is constant.
            double first = SizeAt(from),
                last = SizeAt(to);
            bool even = first == last && first == SizeAt((from + to) / 2);
            int most = Count((to - from) / Math.Min(first, last));
            lines.AddRange(
                even ? Even(from, to, most) : Uneven(from, to, Math.Min(most * SamplesPerElement, MaxLines), SizeAt)
            );
            lines.Add(to);
        }

        return [.. lines];
    }

    /// <summary>The required lines, and those ends of fine intervals that leave no sliver.</summary>
    private static List<double> Stations(IEnumerable<double> required, IReadOnlyList<FineInterval> fine)
    {
        List<double> sorted = [.. required];
        sorted.Sort();
        double roundOff = 1e-9 * (sorted[^1] - sorted[0]);
        List<double> stations = [.. sorted.Where((x, i) => i == 0 || x - sorted[i - 1] > roundOff)];
        foreach (var zone in fine)
        {
            foreach (double end in (ReadOnlySpan<double>)[zone.From, zone.To])
            {
                if (
                    end > sorted[0]
                    && end < sorted[^1]
                    && stations.TrueForAll(x => Math.Abs(x - end) > 0.75 * zone.Size)
                )
                {
                    stations.Add(end);
                }
            }
        }

        stations.Sort();
        return stations;
    }

    private static int Count(double elements) =>
        elements <= MaxLines
            ? Math.Max((int)Math.Ceiling(elements - 1e-6), 1)
            : throw new InputException(
                Invariant(
                    $"The element size is too small: one side would take {elements:G3} elements. Check its units."
                )
            );

    private static IEnumerable<double> Even(double from, double to, int count) =>
        Enumerable.Range(1, count - 1).Select(i => from + ((to - from) * i / count));

    // Equal shares of ∫dx/size. A sum in place of its logarithms gives the same bits, and so the same case, on every
    // platform.
    private static IEnumerable<double> Uneven(double from, double to, int samples, Func<double, double> sizeAt)
    {
        double step = (to - from) / samples;
        double[] shares = [.. Enumerable.Range(0, samples).Select(i => step / sizeAt(from + ((i + 0.5) * step)))];
        double total = shares.Sum(),
            passed = 0;
        int count = Count(total),
            sample = 0;
        for (int line = 1; line < count; line++)
        {
            double target = total * line / count;
            while (passed + shares[sample] < target)
            {
                passed += shares[sample++];
            }

            yield return from + ((sample + ((target - passed) / shares[sample])) * step);
        }
    }
}
