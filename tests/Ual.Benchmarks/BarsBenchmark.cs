using System.Globalization;

namespace Ual.Benchmarks;

/// <summary>
/// A study of many small bars: its rate on one and two cores, its memory, and the cost of running it again.
/// </summary>
internal static class BarsBenchmark
{
    private const double LargestError = 1e-6;

    // A study holds a row for each case, but nothing of the size of a mesh or a curve.
    private const double AllowedKilobytesPerCase = 5;

    public static void Run(Session session)
    {
        int count = session.Quick ? 200 : 10_000;
        string full = session.NewFolder(),
            tiny = session.NewFolder();
        var table = new Table(
            "Run",
            "Cases",
            "Jobs",
            "Process, s",
            "Study, s",
            "Cases a second",
            "Peak memory, MB",
            "Error in the peak"
        );
        Study(tiny, 1, 2);
        var tenth = Row("a tenth", session.NewFolder(), count / 10, 2);
        var one = Row("all", session.NewFolder(), count, 1);
        var two = Row("all", full, count, 2);
        var startUp = Row("again, nothing to solve", tiny, 1, 2);
        var again = Row("again, nothing to solve", full, count, 2);
        table.Print("A study of small bars (`bars`)");

        double gain = one.Seconds / two.Seconds,
            rerun = 1e3 * (again.Seconds - startUp.Seconds) / count;
        double kilobytes = 1e3 * (two.Megabytes - tenth.Megabytes) / (count - (count / 10));
        session.Target("Small bars, rate of two jobs over one", "1.7", $"{gain:F2}", gain >= 1.7);
        session.Target("Small bars, memory", "flat", $"{kilobytes:F1} kB a case", kilobytes < AllowedKilobytesPerCase);
        session.Target("Small bars, rerun beyond start-up", "1 ms a case", $"{rerun:F2} ms", rerun < 1);

        Outcome Row(string name, string folder, int cases, int jobs)
        {
            var run = Study(folder, cases, jobs);
            table.Add(
                name,
                $"{cases:N0}",
                $"{jobs}",
                $"{run.Process:F1}",
                $"{run.Seconds:F1}",
                $"{cases / run.Seconds:N0}",
                $"{run.Megabytes:F0}",
                $"{run.Error:0e0}"
            );
            session.Require(run.Error <= LargestError, $"A bar's peak is {run.Error:0e0} from its closed form.");
            return run;
        }
    }

    private static Outcome Study(string folder, int count, int jobs)
    {
        string script = Path.Combine(Session.Repository, "tests", "Ual.Benchmarks", "bars.fsx");
        var command = Tool.Checkout.Run(
            "run",
            script,
            "--out",
            folder,
            "--jobs",
            $"{jobs}",
            "--",
            "--count",
            $"{count}"
        );
        string line = command.Output.Split('\n').Last(line => line.StartsWith("measured ", StringComparison.Ordinal));
        double[] numbers =
        [
            .. line.Split(' ').Skip(1).Select(word => double.Parse(word, CultureInfo.InvariantCulture)),
        ];
        return new(command.Seconds, numbers[0], numbers[1] / 1e6, numbers[2]);
    }

    private sealed record Outcome(double Process, double Seconds, double Megabytes, double Error);
}
