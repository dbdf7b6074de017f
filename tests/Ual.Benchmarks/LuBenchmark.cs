using Ual.Engine.Sparse;

namespace Ual.Benchmarks;

/// <summary>A whole factorization and one solve, against UMFPACK under the better of its two orderings.</summary>
internal static class LuBenchmark
{
    private const int Turns = 5;
    private const double LargestError = 1e-8;

    private static readonly (int Side, bool Gradient)[] Plates =
    [
        (52, true),
        (80, true),
        (100, false),
        (126, true),
        (160, false),
        (200, true),
    ];

    public static void Run(Session session)
    {
        string kernels = Umfpack.Load();
        double peak = Machine.PeakFlops();
        var table = new Table(
            "SSNT",
            "Unknowns",
            "UMFPACK, ms",
            "Ual, ms",
            "Times faster",
            "Error (UMFPACK)",
            "GFLOP/s",
            "Share of peak"
        );
        List<double> ratios = [];
        foreach (var (side, gradient) in session.Quick ? Plates[..1] : Plates)
        {
            string name = $"{side}×{side}, {(gradient ? "gradient" : "local")}";
            var tangent = Tangent.Of(Ssnt.Define(side, gradient));
            var (ours, theirs, flops) = Compare(tangent);
            session.Require(
                ours.Error <= LargestError && theirs.Error <= LargestError,
                $"A solution on {name} is inaccurate."
            );
            ratios.Add(theirs.Seconds / ours.Seconds);
            table.Add(
                name,
                $"{tangent.Pattern.Size:N0}",
                $"{1e3 * theirs.Seconds:F1}",
                $"{1e3 * ours.Seconds:F1}",
                $"{ratios[^1]:F1}",
                $"{ours.Error:0e0} ({theirs.Error:0e0})",
                $"{flops / ours.Seconds / 1e9:F0}",
                $"{flops / ours.Seconds / peak:P0}"
            );
        }

        table.Print("Factorization and solve, one thread (`lu`)");
        Console.WriteLine($"\nOne core's FMA peak is {peak / 1e9:F0} GFLOP/s. OpenBLAS ran its {kernels} kernels.");
        session.TargetRatios("LU, times faster than UMFPACK", ratios, mean: 2, least: 1.5);
    }

    private static (Timing Ours, Timing Theirs, double Flops) Compare(Tangent tangent)
    {
        var random = new Random(1);
        double[] exact = [.. Enumerable.Range(0, tangent.Pattern.Size).Select(_ => random.NextDouble())];
        double[] rhs = tangent.Times(exact),
            solution = new double[rhs.Length];
        double[] negated = [.. tangent.Values.Select(value => -value)];
        using var workers = new Workers(1);
        using var lu = new SparseLu(tangent.Pattern, workers, tangent.Positions, 2);
        using Umfpack minimumDegree = new(tangent, Umfpack.MinimumDegree),
            metis = new(tangent, Umfpack.Metis);
        List<Timing> ours = [],
            byDegree = [],
            byMetis = [];
        for (int turn = 0; turn < Turns; turn++)
        {
            // Another matrix in between leaves no front to keep.
            lu.Factorize(negated);
            ours.Add(
                Time(() =>
                {
                    lu.Factorize(tangent.Values);
                    rhs.CopyTo(solution, 0);
                    lu.Solve(solution);
                })
            );
            byDegree.Add(Time(() => minimumDegree.FactorizeAndSolve(rhs, solution)));
            byMetis.Add(Time(() => metis.FactorizeAndSolve(rhs, solution)));
        }

        return (
            Median(ours),
            new[] { Median(byDegree), Median(byMetis) }.MinBy(timing => timing.Seconds),
            lu.LastFlops
        );

        Timing Time(Action solve)
        {
            Array.Clear(solution);
            return new(Statistics.Seconds(solve), solution.Zip(exact, (x, y) => Math.Abs(x - y)).Aggregate(Math.Max));
        }
    }

    private static Timing Median(List<Timing> timings) => Statistics.Median(timings, timing => timing.Seconds);

    private readonly record struct Timing(double Seconds, double Error);
}
