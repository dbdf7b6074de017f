using System.Runtime.CompilerServices;

namespace Ual.Engine.Assembly;

/// <summary>What every stage needs to know of all the others, found once for a problem.</summary>
internal sealed class Schedule
{
    private static readonly ConditionalWeakTable<Problem, Schedule> Known = [];

    private readonly (Dof Dof, int Stage)[] prescribed;

    private Schedule(Problem problem)
    {
        Stages = [new(problem.Loads) { LoadHistory = problem.LoadHistory }, .. problem.LaterStages];
        var moved = Stages.SelectMany((stage, index) => stage.Loads.Where(load => load.Quantity == Quantity.Displacement).SelectMany(load => load.Dofs, (_, dof) => (dof, index)));
        prescribed = [.. moved.DistinctBy(entry => entry.dof)];
    }

    public LoadStage[] Stages { get; }

    public static Schedule Of(Problem problem) => Known.GetValue(problem, problem => new(problem));

    /// <summary>The displacements that the loads of a stage or of an earlier one prescribe.</summary>
    public IEnumerable<Dof> PrescribedBy(int stage) => prescribed.TakeWhile(entry => entry.Stage <= stage).Select(entry => entry.Dof);
}
