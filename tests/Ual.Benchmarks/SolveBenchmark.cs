using Ual.Engine.Continuation;
using Ual.Engine.Formats;

namespace Ual.Benchmarks;

/// <summary>The tool against the baseline, on the cases of the method's authors.</summary>
internal static class SolveBenchmark
{
    private const double GradientTolerance = 0.005, LocalTolerance = 0.015;

    // SNT's path is not unique, so it is judged by its end force and its dissipation, which hardly depend on the path.
    private const string Branching = "SNT";
    private const double BranchingTolerance = 0.03, BranchingEndForce = 1.49, BranchingDissipation = 3.96e-3;

    private static readonly (string Name, double Tolerance)[] Cases =
    [
        ("SSNT_Coarse_gradient", GradientTolerance),
        ("SSNT_Coarse", LocalTolerance),
        ("SSNT_Fine", GradientTolerance),
        ("TNT", LocalTolerance),
        ("SNS", GradientTolerance),
        (Branching, BranchingTolerance),
    ];

    public static void WholeProcess(Session session)
    {
        var times = new Table("Case", "Baseline, s", "Ual, s", "Times faster", "Error", "Allowed", "Factorizations (baseline)");
        var split = new Table("Case", "Start-up and input", "Set-up", "Assembly", "Factorization", "Solves", "Path following", "Output");
        List<double> ratios = [];
        foreach (var (name, tolerance) in session.Quick ? Cases[..1] : Cases)
        {
            List<ToolRun> runs = [Solve(session, name, "auto", 2), Solve(session, name, "auto", 2)];
            var peer = Baseline.Solve(ParameterFile(name));
            runs.AddRange(Enumerable.Range(0, 3).Select(_ => Solve(session, name, "auto", 2)));
            var run = Statistics.Median(runs, run => run.Seconds);
            double error = Check(session, name, run, tolerance);
            ratios.Add(peer.Seconds / run.Seconds);
            times.Add(
                name, $"{peer.Seconds:F1}", $"{run.Seconds:F2}", $"{ratios[^1]:F0}",
                $"{error:F4}", $"{tolerance}", $"{run.Summary.Factorizations} ({peer.Factorizations})");
            split.Add([name, .. Split(run).Select(seconds => $"{1e3 * seconds:F0}")]);
        }

        times.Print("Whole process (`solve`)");
        split.Print("Where the time goes, in ms (`solve`)");
        session.TargetRatios("Whole process, times faster than the baseline", ratios, mean: 12, least: 8);
    }

    /// <summary>UAL's PC scheme is a full Newton method like the baseline's, so their iterations compare.</summary>
    public static void PerFactorization(Session session)
    {
        string name = session.Quick ? "SSNT_Coarse_gradient" : "SSNT_Fine";
        var peer = Baseline.Solve(ParameterFile(name));
        var run = Solve(session, name, "ual-pc", 1);
        double error = Check(session, name, run, GradientTolerance);
        double ours = run.Summary.Seconds / run.Summary.Factorizations, theirs = peer.SolvingSeconds / peer.Factorizations;
        var table = new Table("Case", "Baseline, ms", "Ual, ms", "Times faster", "Error", "Allowed");
        table.Add(name, $"{1e3 * theirs:F0}", $"{1e3 * ours:F1}", $"{theirs / ours:F1}", $"{error:F4}", $"{GradientTolerance}");
        table.Print("One factorization with its assembly and solves, one thread (`newton`)");
        session.Target("Newton iteration, times faster than the baseline", "4", $"{theirs / ours:F1}", theirs >= 4 * ours);
    }

    private static string ParameterFile(string name) => Session.Shared("cases", $"{name}_parameters.txt");

    private static ToolRun Solve(Session session, string name, string solver, int threads)
    {
        string folder = session.NewFolder(), file = ParameterFile(name);
        var launched = DateTime.UtcNow;
        var command = Command.Ual("solve", file, "--out", folder, "--solver", solver, "--fields", "last", "--threads", $"{threads}");
        var summary = ResultFile.Read(folder);

        // The last row of the path is written as the solver ends; what follows is fields, pictures and the result.
        string path = Path.Combine(folder, PathFile.Name);
        double output = command.Seconds - (File.GetLastWriteTimeUtc(path) - launched).TotalSeconds;
        return new(command.Seconds, output, summary, Curve.Read(path));
    }

    private static double Check(Session session, string name, ToolRun run, double tolerance)
    {
        double error = name == Branching
            ? Math.Max(Miss(run.Curve.Points[^1].Imaginary, BranchingEndForce), Miss(run.Summary.Dissipation, BranchingDissipation))
            : run.Curve.DistanceFrom(Curve.Read(Session.Shared("reference", "baseline", $"{name}.csv")));
        session.Require(run.Summary.Complete && error <= tolerance, $"{name} is {error:F4} from its reference; {tolerance} is allowed.");
        return error;
    }

    private static double Miss(double actual, double expected) => Math.Abs((actual / expected) - 1);

    private static double[] Split(ToolRun run)
    {
        var parts = run.Summary.Timings;
        double following = run.Summary.Seconds - parts.Setup - parts.Assembly - parts.Factorization - parts.Solves;
        double startUp = run.Seconds - run.Summary.Seconds - run.Output;
        return [startUp, parts.Setup, parts.Assembly, parts.Factorization, parts.Solves, following, run.Output];
    }

    private sealed record ToolRun(double Seconds, double Output, RunSummary Summary, Curve Curve);
}
