using System.Diagnostics;
using Ual.Engine.Formats;
using static System.FormattableString;

namespace Ual.Benchmarks;

/// <summary>How long the installed tool keeps someone waiting who runs a script again.</summary>
internal static class EditBenchmark
{
    private const int Turns = 5,
        Cases = 4;

    public static void Run(Session session)
    {
        Environment.SetEnvironmentVariable("XDG_CACHE_HOME", session.NewFolder());
        var ours = new Study(session.Installed, session.NewFolder());
        var table = new Table("From", "To", "Seconds");
        Row("Running an unchanged script", "Its end", ours.Run);
        Row("Running an edited script", "Its first case", ours.EditAndRun);
        using (var watch = ours.Start("--watch"))
        {
            try
            {
                Row("Saving an edit, under `--watch`", "Its first case", ours.Edit);
            }
            finally
            {
                watch.Kill(entireProcessTree: true);
            }
        }

        table.Print("From edit to result, installed (`edit`)");

        void Row(string from, string to, Func<double> turn)
        {
            // The first turn fills the caches.
            var turns = Enumerable.Range(0, 1 + (session.Quick ? 1 : Turns)).Select(_ => turn()).ToList()[1..];
            table.Add(from, to, $"{Statistics.Median(turns, seconds => seconds):F2}");
        }
    }

    /// <summary>A sweep of bars, each edit of which changes all its cases.</summary>
    private sealed class Study
    {
        private readonly Tool tool;
        private readonly string script,
            output;
        private int edits;

        public Study(Tool tool, string folder)
        {
            (this.tool, script, output) = (
                tool,
                Path.Combine(Directory.CreateDirectory(folder).FullName, "bars.fsx"),
                Path.Combine(folder, "out")
            );
            Save();
        }

        private int Solved =>
            Directory
                .GetDirectories(Path.Combine(output, "cases"))
                .Count(folder => File.Exists(Path.Combine(folder, ResultFile.Name)));

        public double Run() => tool.Run("run", script, "--out", output).Seconds;

        public Process Start(params string[] flags) => tool.Start(["run", script, "--out", output, .. flags]);

        public double EditAndRun()
        {
            int before = Solved;
            Save();
            var clock = Stopwatch.StartNew();
            using var process = Start();
            double seconds = Until(before + 1, clock);
            process.WaitForExit();
            return seconds;
        }

        /// <summary>Saves the script while it is watched, and then waits until the machine is idle again.</summary>
        public double Edit()
        {
            int before = Solved;
            var clock = Stopwatch.StartNew();
            Save();
            double seconds = Until(before + 1, clock);
            Until(before + Cases, clock);
            Thread.Sleep(2000);
            return seconds;
        }

        private double Until(int solved, Stopwatch clock)
        {
            while (Solved < solved)
            {
                Thread.Sleep(
                    clock.Elapsed.TotalMinutes < 1
                        ? 10
                        : throw new InvalidOperationException("The edit was not solved within a minute.")
                );
            }

            return clock.Elapsed.TotalSeconds;
        }

        private void Save() =>
            File.WriteAllText(
                script,
                Invariant(
                    $"""
                    open Ual

                    [ for size in 1..{Cases} -> 50 * size + 1 ]
                    |> Study.sweep "bars" (fun elements -> Paper.bar (elements = elements, phi = 0.{500
                        + edits++}, lc = 5.0))
                    |> Study.run
                    |> Report.curves
                    """
                )
            );
    }
}
