using System.Runtime.CompilerServices;

namespace Ual.Engine.Model;

/// <summary>What every stage needs to know of all the others, found once for a problem.</summary>
internal sealed class Schedule
{
    private static readonly ConditionalWeakTable<Problem, Schedule> Known = [];

    private readonly List<Hold> holds = [];

    private Schedule(Problem problem)
    {
        Dictionary<long, Hold> held = [];
        void Begin(Dof[] dofs, int stage)
        {
            foreach (var dof in dofs)
            {
                if (!held.ContainsKey(KeyOf(dof)))
                {
                    holds.Add(held[KeyOf(dof)] = new(dof, stage));
                }
            }
        }

        foreach (var support in problem.Supports)
        {
            Begin(support.Dofs, 0);
        }

        for (int stage = 0; stage < problem.Stages.Count; stage++)
        {
            foreach (var load in problem.Stages[stage].Loads.Where(load => load.Quantity == Quantity.Release))
            {
                foreach (var dof in load.Dofs)
                {
                    if (held.Remove(KeyOf(dof), out var hold))
                    {
                        hold.Until = stage;
                    }
                }
            }

            foreach (var load in problem.Stages[stage].Loads.Where(load => load.Quantity == Quantity.Displacement))
            {
                Begin(load.Dofs, stage);
            }
        }
    }

    public static Schedule Of(Problem problem) => Known.GetValue(problem, problem => new(problem));

    /// <summary>
    /// The displacements that supports and loads prescribe in a stage, or have before it and not let go of.
    /// </summary>
    public List<Dof> PrescribedIn(int stage)
    {
        List<Dof> dofs = [];
        foreach (var hold in holds.Where(hold => hold.From <= stage && stage < hold.Until))
        {
            dofs.Add(hold.Dof);
        }

        return dofs;
    }

    private static long KeyOf(Dof dof) => (3L * dof.Node) + dof.Axis;

    /// <summary>The stages in which a displacement is prescribed.</summary>
    private sealed record Hold(Dof Dof, int From)
    {
        public int Until { get; set; } = int.MaxValue;
    }
}
