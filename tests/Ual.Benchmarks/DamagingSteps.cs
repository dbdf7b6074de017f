using System.Globalization;
using System.Text.Json;
using Ual.Engine.Continuation;
using Ual.Engine.Formats;

namespace Ual.Benchmarks;

/// <summary>
/// The cost of the first steps that damage a specimen, in a process of their own so that its memory is theirs.
/// </summary>
internal sealed record DamagingSteps(
    int Unknowns,
    int Iterations,
    double Seconds,
    double SetupSeconds,
    double Megabytes,
    double IdleMegabytes,
    double Stiffness,
    double EnergyError
)
{
    public const string Command = "--damaging-steps";

    /// <summary>Takes the folder of a case, or the number of squares along the side of <see cref="Ssnt"/>.</summary>
    public static DamagingSteps Measure(string specimen, int steps)
    {
        var child = Benchmarks.Command.Run(
            "dotnet",
            typeof(DamagingSteps).Assembly.Location,
            Command,
            specimen,
            $"{steps}"
        );
        return JsonSerializer.Deserialize<DamagingSteps>(child.Output)!;
    }

    public static void RunHere(string specimen, string steps)
    {
        // A tiny plate compiles the code, and shows what the runtime itself takes.
        int count = int.Parse(steps, CultureInfo.InvariantCulture);
        Run(Ssnt.Define(10), count, 0);
        double idle = Machine.PeakMegabytes;
        var definition = int.TryParse(specimen, out int side)
            ? Ssnt.Define(side)
            : CaseFile.Read(Path.Combine(specimen, CaseFile.Name));
        Console.WriteLine(JsonSerializer.Serialize(Run(definition, count, idle)));
    }

    private static DamagingSteps Run(CaseDefinition definition, int steps, double idleMegabytes)
    {
        using var simulation = new Simulation(definition, threads: 2);
        using var enough = new CancellationTokenSource();
        double stiffness = 0;
        foreach (var point in simulation.Run(enough.Token).Select(state => state.Point))
        {
            stiffness = point.Increment == 1 ? point.Force / point.Displacement : stiffness;
            if (point.MaxDamage > 1e-9 && --steps == 0)
            {
                enough.Cancel();
            }
        }

        var summary = simulation.Summary;
        return steps > 0
            ? throw new InvalidOperationException($"The run ended {steps} steps early. {summary.Message}")
            : new(
                simulation.Equations().FreeCount,
                summary.Iterations,
                summary.Seconds - summary.Timings.Setup,
                summary.Timings.Setup,
                Machine.PeakMegabytes,
                idleMegabytes,
                stiffness,
                summary.EnergyError
            );
    }
}
