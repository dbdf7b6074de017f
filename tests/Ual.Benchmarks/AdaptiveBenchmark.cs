using Ual.Engine.Formats;
using static System.FormattableString;

namespace Ual.Benchmarks;

/// <summary>The L-panel, refined along its crack, against the uniform mesh of the same size.</summary>
internal static class AdaptiveBenchmark
{
    private const double Tolerance = 0.01,
        MostUnknowns = 0.3;
    private const int TimesFaster = 3,
        Turns = 3;

    public static void Run(Session session)
    {
        double size = session.Quick ? 6.25 : 1.5625;
        var (refined, even) = (session.Define("adaptive-panel", size), session.Define("gauged-panel", size));
        var table = new Table(
            "Threads",
            "Uniform, s",
            "Adaptive, s",
            "Times faster",
            "Share of the unknowns",
            "Peak (uniform)",
            "Curves apart"
        );
        foreach (int threads in session.Quick ? [2] : (int[])[2, 1])
        {
            var turns = Enumerable
                .Range(0, session.Quick ? 1 : Turns)
                .Select(_ => (Adaptive: session.Solve(refined, threads), Uniform: session.Solve(even, threads)))
                .ToList();
            var ((seconds, folder), uniform) = Statistics.Median(turns, turn =>
                turn.Uniform.Seconds / turn.Adaptive.Seconds
            );
            var (ours, theirs) = (ResultFile.Read(folder), ResultFile.Read(uniform.Folder));
            double ratio = uniform.Seconds / seconds,
                share = (double)ours.Unknowns / theirs.Unknowns;
            double apart = Opening(folder).DistanceFrom(Opening(uniform.Folder));
            session.Require(
                ours.Complete && apart <= Tolerance && Math.Abs((ours.PeakForce / theirs.PeakForce) - 1) <= Tolerance,
                Invariant(
                    $"The adaptive panel is {apart:F4} from the uniform one, and peaks at {ours.PeakForce:F0} for "
                ) + Invariant($"{theirs.PeakForce:F0}.")
            );
            session.Target(
                $"Adaptive L-panel, {threads} threads: times faster; share of the unknowns",
                $"{TimesFaster}; {MostUnknowns}",
                $"{ratio:F1}; {share:F2}",
                ratio >= TimesFaster && share <= MostUnknowns
            );
            table.Add(
                $"{threads}",
                $"{uniform.Seconds:F1}",
                $"{seconds:F1}",
                $"{ratio:F1}",
                $"{share:F2}",
                $"{ours.PeakForce:F0} ({theirs.PeakForce:F0})",
                $"{apart:F4}"
            );
        }

        table.Print("Adaptive L-panel, whole process (`adaptive`)");
    }

    private static Curve Opening(string folder) => Curve.Read(Path.Combine(folder, PathFile.Name), "opening");
}
