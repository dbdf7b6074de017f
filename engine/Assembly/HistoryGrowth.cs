namespace Ual.Engine.Assembly;

/// <summary>
/// Driving strains along a line of states, x + a + t b, at the points that can still damage:
/// a point's strain exceeds its history by Excess + t Rate, times its sensitivity.
/// </summary>
internal sealed class HistoryGrowth(int capacity)
{
    public int Count { get; set; }

    public double[] Excess { get; } = new double[capacity];

    public double[] Rate { get; } = new double[capacity];

    /// <summary>The Euclidean norm of the growth at t, a convex function, and its derivative.</summary>
    public (double Norm, double Slope) At(double t)
    {
        double squares = 0, slope = 0;
        ReadOnlySpan<double> excess = Excess.AsSpan(0, Count), rate = Rate.AsSpan(0, Count);
        for (int point = 0; point < excess.Length; point++)
        {
            double growth = excess[point] + (t * rate[point]);
            growth = (growth + Math.Abs(growth)) / 2;
            squares += growth * growth;
            slope += growth * rate[point];
        }

        double norm = Math.Sqrt(squares);
        return (norm, norm > 0 ? slope / norm : 0);
    }

    /// <summary>The first t, going up (+1) or down (−1), at which one point alone has grown by <paramref name="size"/>.</summary>
    public double FirstToReach(double size, int side)
    {
        double first = double.PositiveInfinity;
        for (int point = 0; point < Count; point++)
        {
            double rate = side * Rate[point];
            if (rate > 0 && size - Excess[point] < first * rate)
            {
                first = (size - Excess[point]) / rate;
            }
        }

        return side * first;
    }

    /// <summary>The upper (+1) or lower (−1) t at which the norm is <paramref name="size"/>; infinite if it never rises on that side, NaN if it stays above.</summary>
    public double Root(double size, int side)
    {
        // From outside, Newton's method on a convex function approaches the root without passing it.
        double t = FirstToReach(size, side);
        for (int iteration = 0; iteration < 50 && double.IsFinite(t); iteration++)
        {
            var (norm, slope) = At(t);
            if (side * slope <= 0)
            {
                return double.NaN;
            }

            t -= (norm - size) / slope;
            if (norm - size <= 1e-6 * size)
            {
                break;
            }
        }

        return t;
    }

    /// <summary>The t at which the norm is least.</summary>
    public double Least()
    {
        double size = At(0).Norm, low = FirstToReach(size, -1), high = FirstToReach(size, 1);
        (low, high) = (double.IsFinite(low) ? low : 0, double.IsFinite(high) ? high : 0);
        for (int iteration = 0; iteration < 24; iteration++)
        {
            double middle = (low + high) / 2;
            (low, high) = At(middle).Slope > 0 ? (low, middle) : (middle, high);
        }

        return (low + high) / 2;
    }
}
