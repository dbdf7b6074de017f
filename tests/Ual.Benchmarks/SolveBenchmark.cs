using System.Text.RegularExpressions;
using Ual.Engine.Continuation;
using Ual.Engine.Formats;

namespace Ual.Benchmarks;

/// <summary>The tool against the baseline, on the cases of the method's authors.</summary>
internal static class SolveBenchmark
{
    private const double GradientTolerance = 0.005,
        LocalTolerance = 0.015;

    // SNT's path is not unique, so it is judged by its end force and its dissipation, which hardly depend on the path.
    private const string Branching = "SNT";
    private const double BranchingTolerance = 0.03,
        BranchingEndForce = 1.49,
        BranchingDissipation = 3.96e-3;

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
        var times = new Table(
            "Case",
            "Baseline, s",
            "Installed, s",
            "Times faster",
            "From a checkout, s",
            "Error",
            "Allowed",
            "Factorizations (baseline)"
        );
        var split = new Table(
            "Case",
            "Start-up and input",
            "Set-up",
            "Assembly",
            "Factorization",
            "Solves",
            "Path following",
            "Output"
        );
        List<double> ratios = [],
            losses = [];
        foreach (var (name, tolerance) in session.Quick ? Cases[..1] : Cases)
        {
            string file = ParameterFile(session, name);
            (ToolRun Installed, ToolRun Built) Turn(int _) =>
                (Solve(session, session.Installed, file, "auto", 2), Solve(session, Tool.Checkout, file, "auto", 2));
            var turns = Enumerable.Range(0, 2).Select(Turn).ToList();
            var peer = Baseline.Solve(file);
            turns.AddRange(Enumerable.Range(0, 3).Select(Turn));
            var (run, built) = (
                Statistics.Median(turns, turn => turn.Installed.Seconds).Installed,
                Statistics.Median(turns, turn => turn.Built.Seconds).Built
            );
            double error = Check(session, name, run, tolerance);
            ratios.Add(peer.Seconds / run.Seconds);
            losses.Add(run.Seconds / built.Seconds);
            times.Add(
                name,
                $"{peer.Seconds:F1}",
                $"{run.Seconds:F2}",
                $"{ratios[^1]:F0}",
                $"{built.Seconds:F2}",
                $"{error:F4}",
                $"{tolerance}",
                $"{run.Summary.Factorizations} ({peer.Factorizations})"
            );
            split.Add([name, .. Split(run).Select(seconds => $"{1e3 * seconds:F0}")]);
        }

        times.Print("Whole process (`solve`)");
        split.Print("Where the time goes, in ms (`solve`)");
        session.TargetRatios("Whole process, installed, times faster than the baseline", ratios, mean: 30, least: 8);
        session.Target(
            "The installed tool's time over that of a checkout",
            "1.15",
            $"mean {Math.Exp(losses.Average(Math.Log)):F2}, most {losses.Max():F2}",
            losses.Max() <= 1.15
        );
    }

    /// <summary>UAL's PC scheme is a full Newton method like the baseline's, so their iterations compare.</summary>
    public static void PerFactorization(Session session)
    {
        string name = session.Quick ? "SSNT_Coarse_gradient" : "SSNT_Fine";
        string file = ParameterFile(session, name);
        var peer = Baseline.Solve(file);
        var run = Solve(session, Tool.Checkout, file, "ual-pc", 1);
        double error = Check(session, name, run, GradientTolerance);
        double ours = run.Summary.Seconds / run.Summary.Factorizations,
            theirs = peer.SolvingSeconds / peer.Factorizations;
        var table = new Table("Case", "Baseline, ms", "Ual, ms", "Times faster", "Error", "Allowed");
        table.Add(
            name,
            $"{1e3 * theirs:F0}",
            $"{1e3 * ours:F1}",
            $"{theirs / ours:F1}",
            $"{error:F4}",
            $"{GradientTolerance}"
        );
        table.Print("One factorization with its assembly and solves, one thread (`newton`)");
        session.Target(
            "Newton iteration, times faster than the baseline",
            "4",
            $"{theirs / ours:F1}",
            theirs >= 4 * ours
        );
    }

    /// <summary>
    /// The authors' file, or for a name that ends in _gradient a copy that has their other damage model.
    /// </summary>
    private static string ParameterFile(Session session, string name)
    {
        string plain = name.Replace("_gradient", "", StringComparison.Ordinal),
            file = session.AuthorsFile($"{plain}_parameters.txt");
        if (plain == name)
        {
            return file;
        }

        string folder = Directory.CreateDirectory(session.NewFolder()).FullName,
            copy = Path.Combine(folder, Path.GetFileName(file));
        File.Copy(session.AuthorsFile($"{plain}_mesh.txt"), Path.Combine(folder, $"{plain}_mesh.txt"));
        File.WriteAllText(
            copy,
            Regex.Replace(
                Regex.Replace(File.ReadAllText(file), @"(?<=SolverID:\s*)1", "2"),
                @"(?<=DOF_per_node:\s*)2",
                "3"
            )
        );
        return copy;
    }

    private static ToolRun Solve(Session session, Tool tool, string file, string solver, int threads)
    {
        string folder = session.NewFolder();
        var launched = DateTime.UtcNow;
        var command = tool.Run(
            "solve",
            file,
            "--out",
            folder,
            "--solver",
            solver,
            "--fields",
            "last",
            "--threads",
            $"{threads}"
        );
        var summary = ResultFile.Read(folder);

        // The last row of the path is written as the solver ends; what follows is fields, pictures and the result.
        string path = Path.Combine(folder, PathFile.Name);
        double output = command.Seconds - (File.GetLastWriteTimeUtc(path) - launched).TotalSeconds;
        return new(command.Seconds, output, summary, Curve.Read(path));
    }

    private static double Check(Session session, string name, ToolRun run, double tolerance)
    {
        double error =
            name == Branching
                ? Math.Max(
                    Miss(run.Curve.Points[^1].Force, BranchingEndForce),
                    Miss(run.Summary.Dissipation, BranchingDissipation)
                )
                : run.Curve.DistanceFrom(Baseline.FineCurve(name));
        session.Require(
            run.Summary.Complete && error <= tolerance,
            $"{name} is {error:F4} from its reference; {tolerance} is allowed."
        );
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
