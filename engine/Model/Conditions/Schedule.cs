using System.Runtime.CompilerServices;

namespace Ual.Engine.Model;

/// <summary>What every stage needs to know of all the others, found once for a problem.</summary>
internal sealed class Schedule
{
    private static readonly ConditionalWeakTable<Problem, Schedule> Known = [];

    // Each displacement that a load prescribes, from the first stage on, and how many of them each stage has reached.
    private readonly List<Dof> prescribed = [];
    private readonly List<int> counts = [];

    private Schedule(Problem problem)
    {
        HashSet<long> seen = [];
        foreach (var stage in problem.Stages)
        {
            foreach (var load in stage.Loads.Where(load => load.Quantity == Quantity.Displacement))
            {
                prescribed.AddRange(Array.FindAll(load.Dofs, dof => seen.Add((3L * dof.Node) + dof.Axis)));
            }

            counts.Add(prescribed.Count);
        }
    }

    public static Schedule Of(Problem problem) => Known.GetValue(problem, problem => new(problem));

    /// <summary>The displacements that the loads of a stage or of an earlier one prescribe.</summary>
    public List<Dof> PrescribedBy(int stage) => prescribed.GetRange(0, counts[stage]);
}
