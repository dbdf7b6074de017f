using Ual.Engine.Continuation;

namespace Ual.Engine.Formats;

/// <summary>The solver and the stop conditions in case.json. A setting that is left out takes its default.</summary>
internal static class SolverJson
{
    public static void Write(JsonOutput json, Solver solver)
    {
        json.Text("type", solver switch
        {
            AutoSolver => "auto",
            UalSolver ual => ual.Scheme == UalScheme.Consistent ? "ual-pc" : "ual-pnc",
            FalSolver => "fal",
            NewtonSolver => "nr",
            MonitorSolver => "monitor",
            _ => throw new NotSupportedException($"{solver.GetType().Name} has no form in case.json."),
        });
        switch (solver)
        {
            case AutoSolver auto:
                json.Number("accuracy", auto.Accuracy);
                break;
            case ArcLengthSolver arc:
                json.Number("max_arc_length", arc.MaxArcLength);
                json.Number("min_arc_length", arc.MinArcLength);
                json.Number("first_arc_length", arc.FirstArcLength);
                json.Flag("spherical", arc.Spherical);
                break;
            case NewtonSolver newton:
                json.Number("max_step", newton.MaxStep);
                json.Number("min_step", newton.MinStep);
                break;
            case MonitorSolver monitor:
                json.Text("monitor", monitor.Monitor);
                json.Number("max_step", monitor.MaxStep);
                break;
        }

        if (solver is ClassicSolver classic)
        {
            WriteIterations(json, classic);
        }
    }

    public static Solver Read(JsonItem json) => json.Type("auto", "ual-pc", "ual-pnc", "fal", "nr", "monitor") switch
    {
        "ual-pc" => ReadArcLengths(json, new UalSolver(UalScheme.Consistent)),
        "ual-pnc" => ReadArcLengths(json, new UalSolver(UalScheme.NonConsistent)),
        "fal" => ReadArcLengths(json, new FalSolver()),
        "nr" => ReadSteps(json, new NewtonSolver()),
        "monitor" => ReadIterations(json, new MonitorSolver(json["monitor"].Text(), json["max_step"].Number())),
        _ => json.Optional("accuracy") is { } accuracy ? new AutoSolver(accuracy.Positive()) : new AutoSolver(),
    };

    public static void WriteStop(JsonOutput json, StopConditions stop)
    {
        WriteEnds(json, stop);
        json.Number("increments", stop.Increments);
        json.Number("seconds", stop.Seconds);
    }

    /// <summary>The conditions that complete a stage, without the limits.</summary>
    public static void WriteEnds(JsonOutput json, StopConditions stop)
    {
        json.Number("displacement", stop.Displacement);
        json.Number("force_share", stop.ForceShare);
        json.Number("dissipation", stop.Dissipation);
        json.Objects("monitors", stop.Monitors, target =>
        {
            json.Text("monitor", target.Monitor);
            json.Number("value", target.Value);
        });
    }

    public static StopConditions ReadEnds(JsonItem json) => new()
    {
        Displacement = json.Optional("displacement")?.Number(),
        ForceShare = json.Optional("force_share")?.Number(),
        Dissipation = json.Optional("dissipation")?.Number(),
        Monitors = json.Optional("monitors")?.List(target => new MonitorTarget(target["monitor"].Text(), target["value"].Number())) ?? [],
    };

    public static StopConditions ReadStop(JsonItem json) => ReadEnds(json) with
    {
        Increments = json.Optional("increments")?.Whole(1) ?? new StopConditions().Increments,
        Seconds = json.Optional("seconds")?.Positive(),
    };

    private static void WriteIterations(JsonOutput json, ClassicSolver solver)
    {
        json.Number("first_load_factor", solver.FirstLoadFactor);
        json.Number("tolerance", solver.Tolerance);
        json.Number("strain_tolerance", solver.StrainTolerance);
        json.Number("few_iterations", solver.FewIterations);
        json.Number("many_iterations", solver.ManyIterations);
        json.Number("max_iterations", solver.MaxIterations);
        json.Number("max_failures", solver.MaxFailures);
    }

    private static ClassicSolver ReadIterations(JsonItem json, ClassicSolver usual) => usual with
    {
        FirstLoadFactor = json.Optional("first_load_factor")?.Positive() ?? usual.FirstLoadFactor,
        Tolerance = json.Optional("tolerance")?.Positive() ?? usual.Tolerance,
        StrainTolerance = json.Optional("strain_tolerance")?.NotNegative() ?? usual.StrainTolerance,
        FewIterations = json.Optional("few_iterations")?.Whole() ?? usual.FewIterations,
        ManyIterations = json.Optional("many_iterations")?.Whole() ?? usual.ManyIterations,
        MaxIterations = json.Optional("max_iterations")?.Whole(1) ?? usual.MaxIterations,
        MaxFailures = json.Optional("max_failures")?.Whole() ?? usual.MaxFailures,
    };

    private static ClassicSolver ReadArcLengths(JsonItem json, ArcLengthSolver usual) => ReadIterations(json, usual with
    {
        MaxArcLength = json.Optional("max_arc_length")?.Positive() ?? usual.MaxArcLength,
        MinArcLength = json.Optional("min_arc_length")?.NotNegative() ?? usual.MinArcLength,
        FirstArcLength = json.Optional("first_arc_length")?.Positive(),
        Spherical = json.Optional("spherical")?.Flag() ?? usual.Spherical,
    });

    private static ClassicSolver ReadSteps(JsonItem json, NewtonSolver usual) => ReadIterations(json, usual with
    {
        MaxStep = json.Optional("max_step")?.Positive() ?? usual.MaxStep,
        MinStep = json.Optional("min_step")?.NotNegative() ?? usual.MinStep,
    });
}
