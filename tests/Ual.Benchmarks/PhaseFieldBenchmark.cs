using Ual.Engine.Continuation;
using Ual.Engine.Formats;

namespace Ual.Benchmarks;

/// <summary>The tool against a staggered solver, on the two classic plates of phase-field fracture.</summary>
internal static class PhaseFieldBenchmark
{
    private const double Tolerance = 0.01;
    private const int TimesFaster = 30;

    private static readonly (string Reference, Func<double, CaseDefinition> Define, string[] Peer)[] Cases =
    [
        ("shear-spectral", PhaseFieldPlates.Shear, ["--case", "shear", "--split", "spectral"]),
        ("tension-at2", PhaseFieldPlates.Tension, ["--case", "tension"]),
    ];

    public static void Run(Session session)
    {
        var table = new Table(
            "Case",
            "Staggered, s",
            "Ual, s",
            "Times faster",
            "On one thread, s",
            "Error",
            "Allowed",
            "Factorizations (staggered)"
        );
        foreach (var (name, define, arguments) in session.Quick ? Cases[..1] : Cases)
        {
            var reference = Curve.Read(
                Path.Combine(
                    Session.Repository,
                    "tests",
                    "Ual.Tests",
                    "Solvers",
                    "References",
                    "phase-field",
                    $"{name}.csv"
                )
            );
            string input = Directory.CreateDirectory(session.NewFolder()).FullName;
            CaseFile.Write(define(reference.Points[^1].Displacement), input);
            List<(double Seconds, string Folder)> runs = [session.Solve(input, 2), session.Solve(input, 2)];
            var peer = Baseline.Staggered(session.Quick ? ["--case", "point"] : arguments);
            runs.AddRange(Enumerable.Range(0, 3).Select(_ => session.Solve(input, 2)));
            var (seconds, folder) = Statistics.Median(runs, run => run.Seconds);

            var summary = ResultFile.Read(folder);
            double error = Curve.Read(Path.Combine(folder, PathFile.Name)).DistanceFrom(reference),
                ratio = peer.Seconds / seconds;
            session.Require(
                summary.Complete && error <= Tolerance,
                $"{name} is {error:F4} from its reference; {Tolerance} is allowed."
            );
            session.Target(
                $"Phase field, {name}, times faster than staggered",
                $"{TimesFaster}",
                $"{ratio:F0}",
                ratio >= TimesFaster
            );
            table.Add(
                name,
                $"{peer.Seconds:F1}",
                $"{seconds:F2}",
                $"{ratio:F0}",
                $"{session.Solve(input, 1).Seconds:F2}",
                $"{error:F4}",
                $"{Tolerance}",
                $"{summary.Factorizations} ({peer.Factorizations})"
            );
        }

        table.Print("Phase field, whole process (`phase`)");
    }
}
