using System.Globalization;
using System.Text.RegularExpressions;

namespace Ual.Benchmarks;

/// <summary>A run of a NumPy and SuperLU solver, with its default step.</summary>
/// <param name="Seconds">The whole process.</param>
/// <param name="SolvingSeconds">Without starting Python and reading the case.</param>
/// <param name="Factorizations">Their number.</param>
internal sealed partial record Baseline(double Seconds, double SolvingSeconds, int Factorizations)
{
    // It takes minutes, so two benchmarks on one case share a run.
    private static readonly Dictionary<string, Baseline> Runs = [];

    public static Baseline Solve(string parameterFile) =>
        Runs.TryGetValue(parameterFile, out var run) ? run : Runs[parameterFile] = Run("solve.py", parameterFile);

    /// <summary>Phase-field fracture by alternate minimisation.</summary>
    public static Baseline Staggered(string[] arguments) => Run("staggered.py", arguments);

    /// <summary>The curve that the baseline gives with small steps.</summary>
    public static Curve FineCurve(string name) => Curve.Read(FileOf(Path.Combine("Curves", $"{name}.csv")));

    private static string FileOf(string name) =>
        Path.Combine(Session.Repository, "tests", "Ual.Benchmarks", "Baselines", name);

    private static Baseline Run(string program, params string[] arguments)
    {
        var command = Command.Run(FileOf(program), arguments);
        var cost = Cost().Match(command.Errors).Groups;
        return new(
            command.Seconds,
            double.Parse(cost["seconds"].Value, CultureInfo.InvariantCulture),
            int.Parse(cost["count"].Value, CultureInfo.InvariantCulture)
        );
    }

    [GeneratedRegex(@"(?<count>\d+) factorizations.*, (?<seconds>[\d.]+) s")]
    private static partial Regex Cost();
}
