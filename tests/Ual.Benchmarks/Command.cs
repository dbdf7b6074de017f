using System.Diagnostics;

namespace Ual.Benchmarks;

/// <summary>A program that has run to its end, with its wall time.</summary>
internal sealed record Command(string Output, string Errors, double Seconds)
{
    public static Command Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        var command = new Command(output, errors.Result, clock.Elapsed.TotalSeconds);
        return process.ExitCode == 0
            ? command
            : throw new InvalidOperationException(
                $"{program} {string.Join(' ', arguments)} exited with {process.ExitCode}. "
                    + $"{command.Errors} {command.Output}"
            );
    }
}
