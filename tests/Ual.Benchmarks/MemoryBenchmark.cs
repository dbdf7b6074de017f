using Ual.Engine.Continuation;
using Ual.Engine.Formats;
using Ual.Engine.Runs;

namespace Ual.Benchmarks;

/// <summary>Memory in the course of a run of many short steps, with its files being written.</summary>
internal static class MemoryBenchmark
{
    private const double AllowedGrowth = 0.05;
    private const int SmallestObjectBytes = 24;

    public static void Run(Session session)
    {
        int steps = session.Quick ? 400 : 10_000;
        var definition = Ssnt.Define(20) with
        {
            Solver = new UalSolver { MaxArcLength = 0.2 / steps, FirstLoadFactor = 0.5 },
            Limits = new(steps),
        };
        List<(PathPoint Point, long Live, long Resident)> samples = [];
        var summary = CaseFolder.Solve(definition, session.NewFolder(), new() { Progress = Sample });
        bool sound = summary.Increments == steps && summary.EnergyError < 0.01;
        session.Require(sound, $"The long run ended early or failed its audit. {summary.Message}");

        var table = new Table("Step", "Largest damage", "Live heap, MB", "Resident, MB");
        foreach (var (point, live, resident) in samples)
        {
            table.Add($"{point.Increment:N0}", $"{point.MaxDamage:F2}", $"{live / 1e6:F2}", $"{resident / 1e6:F0}");
        }

        table.Print("A long run on SSNT 20×20 (`memory`)");

        // Resident memory rises once, when damage starts and the first fields are written, so the later half is judged.
        double growth = ((double)samples[^1].Resident / samples[samples.Count / 2].Resident) - 1;
        double perStep =
            (double)(samples[^1].Live - samples[0].Live) / (samples[^1].Point.Increment - samples[0].Point.Increment);
        bool flat = growth < AllowedGrowth && perStep < SmallestObjectBytes;
        string measured =
            $"heap {Math.Round(perStep):+0;-0;0} bytes a step; "
            + $"resident {Math.Round(100 * growth):+0;-0;0} % in the later half";
        session.Target("Memory over a long run", "flat", measured, flat);

        void Sample(PathPoint point)
        {
            if (point.Increment > 0 && point.Increment % (steps / 5) == 0)
            {
                samples.Add((point, GC.GetTotalMemory(forceFullCollection: true), Environment.WorkingSet));
            }
        }
    }
}
