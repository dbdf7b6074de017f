using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>Checks of a case's solver settings and stop conditions.</summary>
internal static class SolverChecks
{
    public static IEnumerable<string> Mistakes(CaseDefinition definition) =>
        [
            .. definition.Solver is ClassicSolver classic ? Shared(classic) : [],
            .. definition.Adaptivity?.Mistakes() ?? [],
            .. definition.Adaptivity is not null
            && (definition.Problem.Rebars.Count > 0 || definition.Problem.Joints.Any(joint => !joint.IsSlit))
                ? ["`adaptive` cannot refine a mesh with `rebar`, `hoop` or `joint`. Grade it with `refine` instead."]
                : (string[])[],
            .. definition.Adaptivity is not null
            && definition.Problem.Materials.Any(material => material.Kind is Materials.MaterialKind.Concrete)
                ?
                [
                    "`adaptive` cannot refine `cdpm2`, whose crushing does not settle as elements shrink. "
                        + "Grade the mesh with `refine` instead.",
                ]
                : (string[])[],
            .. from shape in definition.Adaptivity is null ? [] : definition.Problem.Mesh.Shapes.Distinct()
            where !Meshes.Subdivision.CanSplit(shape)
            select $"`adaptive` cannot split {shape} elements. Use Tet4 or Hex8, or grade the mesh with `refine`.",
            .. Own(definition.Solver, definition.Problem),
            .. definition.Solver is FalSolver ? FalInStages(definition.Problem) : [],
            .. definition.Problem.Stages.SelectMany(stage => Stops(stage.Stop, definition.Problem)),
            .. Rule.Positive("The most increments", definition.Limits.Increments),
            .. Rule.Positive("The time limit", definition.Limits.Seconds ?? 1),
        ];

    private static string[] Shared(ClassicSolver solver) =>
        [
            .. Rule.Positive("The first load factor", solver.FirstLoadFactor),
            .. Rule.Require(solver.Tolerance is > 0 and < 1, "The tolerance", "above 0 and below 1", solver.Tolerance),
            .. Rule.NotNegative("The strain tolerance (ST)", solver.StrainTolerance),
            .. Rule.NotNegative("The number of iterations below which a step grows", solver.FewIterations),
            .. Rule.NotNegative("The number of iterations above which a step shrinks", solver.ManyIterations),
            .. Rule.Positive("The most iterations of a step", solver.MaxIterations),
            .. Rule.Positive("The most failures in a row", solver.MaxFailures),
        ];

    private static string[] Own(Solver solver, Problem problem) =>
        solver switch
        {
            AutoSolver auto => Rule.Between("The accuracy", auto.Accuracy, 1e-6, 0.2),
            ArcLengthSolver arc =>
            [
                .. Range("arc length", arc.MinArcLength, arc.MaxArcLength),
                .. Rule.Positive("The first arc length", arc.FirstArcLength ?? 1),
            ],
            NewtonSolver newton => Range("step", newton.MinStep, newton.MaxStep),
            MonitorSolver control =>
            [
                .. Rule.Require(
                    double.IsFinite(control.MaxStep) && control.MaxStep != 0,
                    "The monitor's step",
                    "a number other than zero",
                    control.MaxStep
                ),
                .. Known(control.Monitor, problem),
            ],
            _ => [],
        };

    private static string[] FalInStages(Problem problem) =>
        problem.HasStages
        && problem
            .Stages.SelectMany(stage => stage.Loads)
            .FirstOrDefault(load => load is { IsHeld: false, Quantity: Quantity.Displacement })
            is { } moved
            ?
            [
                $"FAL would replace '{moved.Name}' by forces, which it cannot do in a problem with stages. "
                    + "Use another solver.",
            ]
            : [];

    private static string[] Range(string name, double smallest, double largest) =>
        Rule.Positive($"The largest {name}", largest) is [_] mistake
            ? mistake
            : Rule.Between($"The smallest {name}", smallest, 0, largest);

    private static string[] Stops(StopConditions stop, Problem problem) =>
        [
            .. NotZero("The displacement to stop at", stop.Displacement ?? 1),
            .. Rule.Require(
                stop.ForceShare is null or (> 0 and < 1),
                "The share of the peak force to stop at",
                "above 0 and below 1",
                stop.ForceShare ?? 0
            ),
            .. Rule.Positive("The dissipation to stop at", stop.Dissipation ?? 1),
            .. stop.Monitors.SelectMany(target =>
                Known(target.Monitor, problem)
                    .Concat(NotZero($"The value of '{target.Monitor}' to stop at", target.Value))
            ),
        ];

    private static string[] NotZero(string name, double value) =>
        Rule.Require(double.IsFinite(value) && value != 0, name, "a number other than zero", value);

    private static string[] Known(string name, Problem problem) =>
        problem.Monitors.Any(monitor => monitor.Name == name)
            ? []
            :
            [
                $"There is no monitor called '{name}'. The monitors are: "
                    + $"{string.Join(", ", problem.Monitors.Select(monitor => monitor.Name).DefaultIfEmpty("none"))}.",
            ];
}
