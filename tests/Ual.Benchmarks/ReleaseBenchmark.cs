using Ual.Engine.Formats;

namespace Ual.Benchmarks;

/// <summary>Long solves against the first release, and where the time of each kind of model goes.</summary>
internal static class ReleaseBenchmark
{
    private const double LargestEnergyError = 0.03;

    public static void LongSolves(Session session)
    {
        // The release scales a crack band otherwise, so its solid's curve is compared with that of one more run, scaled alike.
        (string Name, string? Twin, double Size, double TimesFaster, double Tolerance)[] cases =
            [("slanted-notch", "conventional-notch", session.Quick ? 7.5 : 2, 4, 0.015), ("panel", null, session.Quick ? 12.5 : 1.5625, 2, 0.005)];
        var table = new Table("Case", "Unknowns", $"{Tool.ReleaseVersion}, s", "Ual, s", "Times faster", "Curves apart", "Energy error", $"Factorizations ({Tool.ReleaseVersion})");
        foreach (var (name, twin, size, timesFaster, tolerance) in cases)
        {
            string input = session.Define(name, size);
            var turns = Enumerable.Range(0, session.Quick ? 1 : 3).Select(_ => (Now: session.Solve(input, 2), Then: session.Solve(input, 2, session.Release))).ToList();
            var (now, then) = Statistics.Median(turns, turn => turn.Then.Seconds / turn.Now.Seconds);
            var summary = ResultFile.Read(now.Folder);
            string alike = twin is null ? now.Folder : session.Solve(session.Define(twin, size), 2).Folder;
            double ratio = then.Seconds / now.Seconds, apart = CurveOf(alike).DistanceFrom(CurveOf(then.Folder));
            session.Require(summary.Complete && summary.EnergyError < LargestEnergyError && apart <= tolerance, $"{name} is {apart:F4} from the release's curve. {summary.Message}");
            session.Target($"{name}, times faster than {Tool.ReleaseVersion}", $"{timesFaster}", $"{ratio:F1}", ratio >= timesFaster);
            table.Add(
                name, $"{summary.Unknowns:N0}", $"{then.Seconds:F1}", $"{now.Seconds:F1}", $"{ratio:F1}", $"{apart:F4}",
                $"{summary.EnergyError:P1}", $"{summary.Factorizations} ({ResultFile.Read(then.Folder).Factorizations})");
        }

        table.Print("Long solves, whole process (`long`)");
    }

    public static void Profiles(Session session)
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
        var table = new Table("Model", "Unknowns", "Solving, s", "Iterations", "Factorizations", "Set-up", "Assembly", "Factorization", "Solves", "Path following", "Energy error");
        foreach (var (name, input) in cases)
        {
            var summary = ResultFile.Read(session.Solve(input, 2).Folder);
            double[] parts = [summary.Timings.Setup, summary.Timings.Assembly, summary.Timings.Factorization, summary.Timings.Solves];
            session.Require(summary.Complete && summary.EnergyError < LargestEnergyError, $"{name} failed its audit. {summary.Message}");
            table.Add(
            [
                name, $"{summary.Unknowns:N0}", $"{summary.Seconds:F1}", $"{summary.Iterations:N0}", $"{summary.Factorizations:N0}",
                .. parts.Append(summary.Seconds - parts.Sum()).Select(part => $"{part / summary.Seconds:P0}"), $"{summary.EnergyError:P1}",
            ]);
        }

        table.Print("Where the time of each model goes, two threads (`models`)");
    }

    private static Curve CurveOf(string folder) => Curve.Read(Path.Combine(folder, PathFile.Name));
}
