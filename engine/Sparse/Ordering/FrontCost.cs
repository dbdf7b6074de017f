namespace Ual.Engine.Sparse;

/// <summary>
/// What a front costs, from its numbers of pivots and of border unknowns. Times are rough nanoseconds: only their
/// ratios matter, and they are constants so that the order is the same on every machine.
/// </summary>
internal static class FrontCost
{
    private const double SolvesPerFactorization = 4;

    public static long Entries(long pivots, long border) => pivots * (pivots + (2 * border));

    public static double Flops(double pivots, double border) =>
        2 * pivots * ((pivots * pivots / 3) + (border * (pivots + border)));

    public static double FactorTime(int pivots, int border) =>
        200
        + (2.5 * pivots * Math.Min(pivots, DenseKernels.Panel))
        + (0.016 * Flops(pivots, border))
        + (0.8 * Entries(pivots, border))
        + (0.3 * border * border);

    /// <summary>The time of the solves that typically follow a factorization.</summary>
    public static double SolveTime(int pivots, int border) =>
        SolvesPerFactorization * (60 + border + (0.2 * Entries(pivots, border)));

    public static double Time(int pivots, int border) => FactorTime(pivots, border) + SolveTime(pivots, border);
}
