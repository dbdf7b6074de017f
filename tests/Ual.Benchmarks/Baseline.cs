using System.Globalization;
using System.Text.RegularExpressions;

namespace Ual.Benchmarks;

/// <summary>A run of the NumPy and SuperLU solver, with its default step.</summary>
/// <param name="Seconds">The whole process.</param>
/// <param name="SolvingSeconds">Without starting Python and reading the case.</param>
/// <param name="Factorizations">Their number.</param>
internal sealed partial record Baseline(double Seconds, double SolvingSeconds, int Factorizations)
{
    // It takes minutes, so two benchmarks on one case share a run.
    private static readonly Dictionary<string, Baseline> Runs = [];

    public static Baseline Solve(string parameterFile)
    {
        if (!Runs.TryGetValue(parameterFile, out var run))
        {
            var command = Command.Run(Session.Shared("baseline", "solve"), parameterFile);
            var cost = Cost().Match(command.Errors).Groups;
            Runs[parameterFile] = run = new(
                command.Seconds,
                double.Parse(cost["seconds"].Value, CultureInfo.InvariantCulture),
                int.Parse(cost["count"].Value, CultureInfo.InvariantCulture));
        }

        return run;
    }

    [GeneratedRegex(@"(?<count>\d+) factorizations, (?<seconds>[\d.]+) s")]
    private static partial Regex Cost();
}
