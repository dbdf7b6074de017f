using Ual.Engine.Assembly;
using Ual.Engine.Materials;
using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// A problem restated for FAL, which scales forces only: prescribed displacements become their elastic reactions.
/// </summary>
/// <param name="Problem">The problem under forces.</param>
/// <param name="Reach">The first load's prescribed displacement, against which progress counts; none if it was a
/// force.</param>
/// <param name="ChangesProblem">Whether several displacements were freed, which then no longer keep their
/// ratios.</param>
internal sealed record ForceControl(Problem Problem, double? Reach, bool ChangesProblem)
{
    public static ForceControl Of(Problem problem, Workers workers)
    {
        Load[] prescribed =
        [
            .. problem
                .Stages[0]
                .Loads.Where(load => load is { IsHeld: false, Quantity: Quantity.Displacement, Magnitude: > 0 }),
        ];
        if (prescribed.Length == 0)
        {
            return new(problem, null, false);
        }

        // Where they also hold the body in place, only the first can be freed.
        if (!StaysPut(problem, prescribed) && !StaysPut(problem, prescribed = prescribed[..1]))
        {
            throw new InputException(
                $"FAL replaces '{prescribed[0].Name}' by forces, and the body is then free to move. "
                    + "Add a support, or use another solver."
            );
        }

        var model = new Discretization(problem);
        using var equations = new Equations(model, workers, new Effort());
        var trial = ElasticSolution(problem, equations);
        var first = problem.Stages[0].Loads.First(load => !load.IsHeld);
        return new(
            WithLoads(
                problem,
                problem
                    .Stages[0]
                    .Loads.Select(load => prescribed.Contains(load) ? Reactions(load, trial, model.Dofs) : load)
            ),
            prescribed[0] == first ? first.Magnitude : null,
            prescribed.SelectMany(load => load.Dofs).Select(dof => model.Dofs[dof]).Distinct().Count() > 1
        );
    }

    /// <summary>Makes the legs end on the displacements that the original problem prescribes.</summary>
    public Leg Restate(Leg leg) =>
        leg.IsPreload || Reach is not { } reach
            ? leg
            : leg with
            {
                LoadFactor = leg.Axes.Displacement with
                {
                    Weights = Array.ConvertAll(leg.Axes.Displacement.Weights, weight => weight / reach),
                },
            };

    private static bool StaysPut(Problem problem, Load[] freed) =>
        RigidMotion.Mistakes(problem, new DofMap(WithLoads(problem, problem.Stages[0].Loads.Except(freed)))).Count == 0;

    private static Problem WithLoads(Problem problem, IEnumerable<Load> loads) =>
        problem.With([problem.Stages[0] with { Loads = [.. loads] }]);

    private static Trial ElasticSolution(Problem problem, Equations equations)
    {
        var model = equations.Model;
        var leg = model.Legs(new double[model.Dofs.Count])[^1] with { Held = LoadPattern.Of([], model.Dofs) };
        var trial = new Trial(equations, leg);
        trial.Evaluate(PointInput.Frozen, 1);
        if (!trial.Linearise(0))
        {
            throw new InputException("The elastic stiffness is singular. Check the supports.");
        }

        trial.Move(1, trial.Response, 1);
        trial.Evaluate(PointInput.Frozen, 1);
        return trial;
    }

    private static Load Reactions(Load load, Trial elastic, DofMap map)
    {
        Dof[] dofs = [.. load.Dofs.DistinctBy(dof => map[dof])];
        double[] reactions = Array.ConvertAll(dofs, dof =>
            elastic.Read(new NumberedGauge(Quantity.Force, [map[dof]], [1]))
        );
        return new Load(load.Name, Quantity.Force, dofs, reactions, Math.Abs(elastic.Read(Axes.Of(load, map).Force)));
    }
}
