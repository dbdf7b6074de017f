using System.Diagnostics;
using Ual.Benchmarks;

if (args is [DamagingSteps.Command, var specimen, var steps])
{
    DamagingSteps.RunHere(specimen, steps);
    return 0;
}

Dictionary<string, Action<Session>> benchmarks = new()
{
    // First, while nothing else has used this process's memory.
    ["memory"] = MemoryBenchmark.Run,
    ["solve"] = SolveBenchmark.WholeProcess,
    ["newton"] = SolveBenchmark.PerFactorization,
    ["phase"] = PhaseFieldBenchmark.Run,
    ["adaptive"] = AdaptiveBenchmark.Run,
    ["models"] = ModelsBenchmark.Run,
    ["edit"] = EditBenchmark.Run,
    ["lu"] = LuBenchmark.Run,
    ["threads"] = SizeBenchmark.SecondThread,
    ["scaling"] = SizeBenchmark.TenTimesTheElements,
    ["large"] = SizeBenchmark.Largest,
    ["solids"] = SizeBenchmark.Solids,
    ["bars"] = BarsBenchmark.Run,
    ["growth"] = GrowthBenchmark.Run,
};
int casesAt = Array.IndexOf(args, "--cases") is >= 0 and int flag && flag + 1 < args.Length ? flag + 1 : -1;
string[] chosen = [.. args.Where((word, place) => word != "--quick" && place != casesAt && place != casesAt - 1)];
if (chosen.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine($"Usage: Ual.Benchmarks [--quick] [--cases DIR] [{string.Join("] [", benchmarks.Keys)}]");
    Console.Error.WriteLine(
        "Prints Markdown tables; without a name, of all benchmarks. --quick tries them at small sizes."
    );
    return 2;
}

using var session = new Session(quick: args.Contains("--quick"), casesAt < 0 ? null : args[casesAt]);
Console.WriteLine(Machine.Description);
foreach (string name in benchmarks.Keys.Where(name => chosen.Length == 0 || chosen.Contains(name)))
{
    var clock = Stopwatch.StartNew();
    try
    {
        benchmarks[name](session);
    }
    catch (PeerMissingException missing)
    {
        Console.WriteLine($"\nSkipped `{name}`: {missing.Message}");
    }
    catch (InvalidOperationException failure)
    {
        session.Require(false, $"`{name}` did not finish: {failure.Message}");
    }

    Console.Error.WriteLine($"[{name} took {clock.Elapsed.TotalSeconds:F0} s]");
}

return session.Conclude();
