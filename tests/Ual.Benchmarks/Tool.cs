using System.Diagnostics;

namespace Ual.Benchmarks;

/// <summary>One build of the tool, as the words that start it.</summary>
internal sealed record Tool(string Program, params string[] First)
{
    /// <summary>That of the same build as this program.</summary>
    public static Tool Checkout { get; } =
        BuiltIn(
            Session.Repository,
            Path.GetRelativePath(Path.Combine(Session.Repository, "tests", "Ual.Benchmarks"), AppContext.BaseDirectory)
        );

    /// <summary>Packs some sources and installs their tool, as the README says.</summary>
    public static Tool Install(string sources, string folder)
    {
        string feed = Path.Combine(folder, "feed");
        Command.Run("dotnet", "pack", Path.Combine(sources, "dsl", "Ual.Cli"), "-c", "Release", "--output", feed);
        Command.Run("dotnet", "tool", "install", "Ual.Cli", "--source", feed, "--tool-path", folder);
        return new(Path.Combine(folder, "ual"));
    }

    public Command Run(params string[] arguments) => Command.Run(Program, [.. First, .. arguments]);

    /// <summary>Starts it, and discards what it prints.</summary>
    public Process Start(params string[] arguments)
    {
        var process = Process.Start(
            new ProcessStartInfo(Program, [.. First, .. arguments])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return process;
    }

    private static Tool BuiltIn(string sources, string build) =>
        new("dotnet", Path.Combine(sources, "dsl", "Ual.Cli", build, "ual.dll"));
}
