using System.Globalization;

namespace Ual.Benchmarks;

/// <summary>Features whose time must grow no faster than their input: each at a size and at ten times that.</summary>
internal static class GrowthBenchmark
{
    private const double MostGrowth = 15;
    private const string Mark = "measured ";

    public static void Run(Session session)
    {
        string script = Path.Combine(Session.Repository, "tests", "Ual.Benchmarks", "growth.fsx");
        string[] only = session.Quick ? ["--", "--only", "regions"] : [];
        var command = Tool.Checkout.Run(["run", script, "--out", session.NewFolder(), .. only]);
        var table = new Table("Feature", "Small, s", "Ten times as large, s", "Ratio");
        foreach (
            string line in command.Output.Split('\n').Where(line => line.StartsWith(Mark, StringComparison.Ordinal))
        )
        {
            string[] cells = line[Mark.Length..].Split('|');
            double small = double.Parse(cells[1], CultureInfo.InvariantCulture);
            double large = double.Parse(cells[2], CultureInfo.InvariantCulture);
            table.Add(cells[0], $"{small:F2}", $"{large:F2}", $"{large / small:F1}");
            session.Target(
                $"Ten times the {cells[0]}",
                $"{MostGrowth}",
                $"{large / small:F1}",
                large <= MostGrowth * small
            );
        }

        table.Print("Ten times the input (`growth`)");
    }
}
