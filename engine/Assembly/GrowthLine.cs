namespace Ual.Engine.Assembly;

/// <summary>
/// Drivers along a line of states, x + a + t b, at the loading surfaces that can still grow:
/// a driver exceeds its threshold by Excess + t Rate, with the surface's weight in both.
/// </summary>
internal sealed class GrowthLine(int capacity)
{
    public int Count { get; set; }

    public double[] Excess { get; } = new double[capacity];

    public double[] Rate { get; } = new double[capacity];

    /// <summary>The Euclidean norm of the growth at t, a convex function, and its derivative.</summary>
    public (double Norm, double Slope) At(double t)
    {
        double squares = 0,
            slope = 0;
        ReadOnlySpan<double> excess = Excess.AsSpan(0, Count),
            rate = Rate.AsSpan(0, Count);
        for (int surface = 0; surface < excess.Length; surface++)
        {
            double growth = excess[surface] + (t * rate[surface]);
            growth = (growth + Math.Abs(growth)) / 2;
            squares += growth * growth;
            slope += growth * rate[surface];
        }

        double norm = Math.Sqrt(squares);
        return (norm, norm > 0 ? slope / norm : 0);
    }

    /// <summary>How far the growth at t = 0 and at t = 1 lie apart, each scaled to a norm of one.</summary>
    public double Turn()
    {
        double product = 0;
        for (int surface = 0; surface < Count; surface++)
        {
            product += Math.Max(Excess[surface], 0) * Math.Max(Excess[surface] + Rate[surface], 0);
        }

        return product > 0 ? Math.Sqrt(Math.Max(2 - (2 * product / (At(0).Norm * At(1).Norm)), 0)) : Math.Sqrt(2);
    }

    /// <summary>
    /// The first t, going up (+1) or down (−1), at which one surface alone has grown by <paramref name="size"/>.
    /// </summary>
    public double FirstToReach(double size, int side)
    {
        double first = double.PositiveInfinity;
        for (int surface = 0; surface < Count; surface++)
        {
            double rate = side * Rate[surface];
            if (rate > 0 && size - Excess[surface] < first * rate)
            {
                first = (size - Excess[surface]) / rate;
            }
        }

        return side * first;
    }

    /// <summary>
    /// The upper (+1) or lower (−1) t at which the norm is <paramref name="size"/>; infinite if it never rises on that
    /// side, NaN if it stays above.
    /// </summary>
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
        double size = At(0).Norm,
            low = FirstToReach(size, -1),
            high = FirstToReach(size, 1);
        (low, high) = (double.IsFinite(low) ? low : 0, double.IsFinite(high) ? high : 0);
        for (int iteration = 0; iteration < 24; iteration++)
        {
            double middle = (low + high) / 2;
            (low, high) = At(middle).Slope > 0 ? (low, middle) : (middle, high);
        }

        return (low + high) / 2;
    }
}
