using Ual.Engine.Formats;

namespace Ual.Benchmarks;

/// <summary>Where the time of each kind of model goes.</summary>
internal static class ModelsBenchmark
{
    private const double LargestEnergyError = 0.03;

    public static void Run(Session session)
    {
        string plate = Directory.CreateDirectory(session.NewFolder()).FullName;
        CaseFile.Write(PhaseFieldPlates.Tension(0.0035), plate);
        (string Name, string Input)[] cases =
        [
            ("Crack band, solid", session.Define("slanted-notch", session.Quick ? 7.5 : 2)),
            ("Gradient damage, L-panel", session.Define("panel", session.Quick ? 12.5 : 1.5625)),
            ("The same, adaptive", session.Define("adaptive-panel", session.Quick ? 6.25 : 1.5625)),
            ("Phase field, plate in tension", plate),
            ("CDPM2, reinforced beam", session.Define("reinforced-beam", session.Quick ? 50 : 25)),
        ];
        var table = new Table(
            "Model",
            "Unknowns",
            "Solving, s",
            "Iterations",
            "Factorizations",
            "Set-up",
            "Assembly",
            "Factorization",
            "Solves",
            "Path following",
            "Energy error"
        );
        foreach (var (name, input) in cases)
        {
            var summary = ResultFile.Read(session.Solve(input, 2).Folder);
            double[] parts =
            [
                summary.Timings.Setup,
                summary.Timings.Assembly,
                summary.Timings.Factorization,
                summary.Timings.Solves,
            ];
            session.Require(
                summary.Complete && summary.EnergyError < LargestEnergyError,
                $"{name} failed its audit. {summary.Message}"
            );
            table.Add([
                name,
                $"{summary.Unknowns:N0}",
                $"{summary.Seconds:F1}",
                $"{summary.Iterations:N0}",
                $"{summary.Factorizations:N0}",
                .. parts.Append(summary.Seconds - parts.Sum()).Select(part => $"{part / summary.Seconds:P0}"),
                $"{summary.EnergyError:P1}",
            ]);
        }

        table.Print("Where the time of each model goes, two threads (`models`)");
    }
}
