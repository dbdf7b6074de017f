using Ual.Engine.Continuation;

namespace Ual.Benchmarks;

/// <summary>The default solver on finer and finer gradient plates, and solids with a crack band.</summary>
internal static class SizeBenchmark
{
    private const int Steps = 10,
        Turns = 3;
    private const double LargestEnergyError = 0.03;

    public static void SecondThread(Session session)
    {
        var definition = Ssnt.Define(session.Quick ? 40 : 200);
        var table = new Table(
            "Threads",
            "Whole path, s",
            "Set-up",
            "Assembly",
            "Factorization",
            "Solves",
            "Peak force",
            "Energy error"
        );
        Solve(Ssnt.Define(10), 2);
        var turns = Enumerable.Range(0, 2 * Turns).Select(turn => Solve(definition, 1 + (turn % 2))).Chunk(2).ToList();
        var runs = Statistics.Median(turns, turn => turn[0].Summary.Seconds / turn[1].Summary.Seconds);
        foreach (var (index, (summary, _)) in runs.Index())
        {
            var parts = summary.Timings;
            double[] seconds = [summary.Seconds, parts.Setup, parts.Assembly, parts.Factorization, parts.Solves];
            table.Add([
                $"{index + 1}",
                .. seconds.Select(part => $"{part:F1}"),
                $"{summary.PeakForce:F4}",
                $"{summary.EnergyError:P2}",
            ]);
            session.Require(
                summary.Complete && summary.EnergyError < LargestEnergyError,
                $"The plate failed its audit. {summary.Message}"
            );
        }

        session.Require(runs[0].Curve.SequenceEqual(runs[1].Curve), "Two threads gave another curve than one.");
        table.Print($"SSNT with {definition.Problem.Mesh.ElementCount:N0} elements (`threads`)");
        double gain = runs[0].Summary.Seconds / runs[1].Summary.Seconds;
        session.Target("Second thread, times faster than one", "1.6", $"{gain:F2}", gain >= 1.6);
    }

    public static void TenTimesTheElements(Session session)
    {
        var runs = Measure(session, "scaling", Plates(session.Quick ? [20, 63] : [100, 316]));
        double time = runs[1].Seconds / runs[1].Iterations / (runs[0].Seconds / runs[0].Iterations);
        double memory = (runs[1].Megabytes - runs[1].IdleMegabytes) / (runs[0].Megabytes - runs[0].IdleMegabytes);
        session.Target(
            "Ten times the elements: time per iteration",
            "at most 32 times",
            $"{time:F1} times",
            time <= 32
        );
        session.Target(
            "Ten times the elements: memory beyond the runtime's",
            "at most 14 times",
            $"{memory:F1} times",
            memory <= 14
        );
    }

    public static void Largest(Session session)
    {
        var run = Measure(session, "large", Plates([session.Quick ? 70 : 500]))[0];
        session.Target(
            $"Ten damaging steps with {run.Unknowns:N0} unknowns",
            "6 GB",
            $"{run.Megabytes / 1e3:F1} GB",
            run.Megabytes <= 6e3
        );
    }

    public static void Solids(Session session)
    {
        double[] sizes = session.Quick ? [5] : [2, 1.14, 0.67];
        Measure(
            session,
            "solids",
            Array.ConvertAll(sizes, size =>
                ($"Slanted notch, elements of {size}", session.Define("slanted-notch", size))
            )
        );
    }

    private static (string, string)[] Plates(int[] sides) =>
        Array.ConvertAll(sides, side => ($"SSNT {side}×{side}", $"{side}"));

    private static DamagingSteps[] Measure(Session session, string name, (string Title, string Specimen)[] specimens)
    {
        var table = new Table(
            "Specimen",
            "Unknowns",
            "Set-up, s",
            "Steps, s",
            "Iterations",
            "Iteration, ms",
            "Peak memory (runtime), MB",
            "Stiffness",
            "Energy error"
        );
        var runs = Array.ConvertAll(specimens, one => DamagingSteps.Measure(one.Specimen, Steps));
        foreach (var ((title, _), run) in specimens.Zip(runs))
        {
            table.Add(
                title,
                $"{run.Unknowns:N0}",
                $"{run.SetupSeconds:F2}",
                $"{run.Seconds:F1}",
                $"{run.Iterations}",
                $"{1e3 * run.Seconds / run.Iterations:F1}",
                $"{run.Megabytes:N0} ({run.IdleMegabytes:N0})",
                $"{run.Stiffness:F1}",
                $"{run.EnergyError:P2}"
            );
            session.Require(run.EnergyError < LargestEnergyError, $"{title} failed its energy audit.");
        }

        table.Print($"The first ten damaging steps, two threads (`{name}`)");
        return runs;
    }

    private static (RunSummary Summary, (double, double)[] Curve) Solve(CaseDefinition definition, int threads)
    {
        using var simulation = new Simulation(definition, threads);
        (double, double)[] curve = [.. simulation.Run().Select(state => (state.Point.Displacement, state.Point.Force))];
        return (simulation.Summary, curve);
    }
}
