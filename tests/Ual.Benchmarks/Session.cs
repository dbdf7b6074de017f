using System.Runtime.CompilerServices;
using Ual.Engine.Formats;

namespace Ual.Benchmarks;

/// <summary>One run of the benchmarks: its files, and its verdicts on targets and accuracy.</summary>
internal sealed class Session(bool quick, string? authorsCases) : IDisposable
{
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("ual-benchmarks-");
    private readonly Table targets = new("Measure", "Target", "Measured", "Met");
    private readonly List<string> failures = [];
    private int folders;
    private Tool? installed;

    public static string Repository { get; } = Path.GetFullPath(Path.Combine(SourceFolder(), "..", ".."));

    /// <summary>Small sizes, which show that the benchmarks work but say nothing about the targets.</summary>
    public bool Quick => quick;

    /// <summary>This version, packed and installed.</summary>
    public Tool Installed => installed ??= Tool.Install(Repository, NewFolder());

    /// <summary>A file of the method's authors, which is not ours to distribute.</summary>
    public string AuthorsFile(string name)
    {
        string path = Path.GetFullPath(
            Path.Combine(authorsCases ?? Path.Combine(Repository, "..", "shared", "cases"), name)
        );
        return File.Exists(path)
            ? path
            : throw new PeerMissingException(
                $"give --cases the folder \"Unified 2D Codes\" of github.com/roshanphilip/UAL-codes, with {name}."
            );
    }

    public string NewFolder() => Path.Combine(scratch.FullName, $"{folders++}");

    /// <summary>Writes one of the cases of cases.fsx, and gives its folder.</summary>
    public string Define(string name, double size)
    {
        string folder = NewFolder(),
            script = Path.Combine(Repository, "tests", "Ual.Benchmarks", "cases.fsx");
        Tool.Checkout.Run(
            "run",
            script,
            "--",
            "--case",
            name,
            "--size",
            FormattableString.Invariant($"{size}"),
            "--into",
            folder
        );
        return folder;
    }

    /// <summary>Times the tool on the case.json in a folder, and gives the folder of its results.</summary>
    public (double Seconds, string Folder) Solve(string input, int threads)
    {
        string folder = NewFolder();
        var command = Tool.Checkout.Run(
            "solve",
            Path.Combine(input, CaseFile.Name),
            "--out",
            folder,
            "--fields",
            "last",
            "--threads",
            $"{threads}"
        );
        return (command.Seconds, folder);
    }

    public void Target(string measure, string target, string measured, bool met) =>
        targets.Add(measure, target, measured, met ? "yes" : "**no**");

    /// <summary>A target for the geometric mean of some ratios, and another for the least of them.</summary>
    public void TargetRatios(string measure, List<double> ratios, double mean, double least)
    {
        double reached = Math.Exp(ratios.Average(Math.Log));
        bool met = reached >= mean && ratios.Min() >= least;
        Target(measure, $"mean {mean}, least {least}", $"mean {reached:F1}, least {ratios.Min():F1}", met);
    }

    /// <summary>A time counts only if its result is right, so a miss here fails the run.</summary>
    public void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            failures.Add(otherwise);
        }
    }

    /// <summary>Prints the verdicts and returns the exit code.</summary>
    public int Conclude()
    {
        if (!quick)
        {
            targets.Print("Targets");
        }

        failures.ForEach(failure => Console.WriteLine($"\nFAILED: {failure}"));
        return failures.Count == 0 ? 0 : 1;
    }

    public void Dispose() => scratch.Delete(recursive: true);

    private static string SourceFolder([CallerFilePath] string file = "") => Path.GetDirectoryName(file)!;
}
