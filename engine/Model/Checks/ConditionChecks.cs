using System.Globalization;
using Ual.Engine.Elements;
using Ual.Engine.Meshes;
using static System.FormattableString;

namespace Ual.Engine.Model;

/// <summary>Checks of supports, loads, ties and monitors.</summary>
internal static class ConditionChecks
{
    public static string Place(Mesh mesh, int node) => Place(Vector.From(mesh.PositionOf(node)), mesh.Dimension);

    public static string Place(Vector position, int dimension) =>
        "("
        + string.Join(
            ", ",
            Enumerable.Range(0, dimension).Select(axis => position[axis].ToString("G6", CultureInfo.InvariantCulture))
        )
        + ")";

    public static void CheckIndices(Problem problem, List<string> mistakes)
    {
        foreach (var support in problem.Supports)
        {
            Check(support.Name, support.Dofs, support.Dofs.Length);
        }

        foreach (var tie in problem.Ties)
        {
            Check(tie.Name, tie.Dofs, tie.Dofs.Length);
        }

        foreach (var load in problem.Stages.SelectMany(stage => stage.Loads))
        {
            if (load.Quantity == Quantity.Strain)
            {
                mistakes.AddRange(StrainMistakes(problem.Mesh, load));
            }
            else
            {
                Check(load.Name, load.Dofs, load.Values.Length);
            }
        }

        foreach (var springs in problem.Springs)
        {
            Check(springs.Name, springs.Dofs, springs.Weights.Length);
            bool fits =
                springs.Sizes.Length == springs.Stiffnesses.Length
                && springs.Sizes.All(size => size > 0)
                && springs.Sizes.Sum(size => (long)size) == springs.Dofs.Length;
            mistakes.AddRange(
                fits
                    ? []
                    :
                    [
                        $"Each spring of '{springs.Name}' needs a stiffness and a size, and the sizes must add up to "
                            + $"its {springs.Dofs.Length} displacement components.",
                    ]
            );
        }

        foreach (
            var monitor in problem.Monitors.Where(monitor =>
                monitor.Dofs.Length + monitor.Weights.Length > 0 || monitor.Bars.Count == 0
            )
        )
        {
            Check(monitor.Name, monitor.Dofs, monitor.Weights.Length);
        }

        void Check(string name, Dof[] dofs, int values)
        {
            var mesh = problem.Mesh;
            int bad = Array.FindIndex(dofs, dof =>
                (uint)dof.Node >= mesh.NodeCount || (uint)dof.Axis >= mesh.Dimension
            );
            if (dofs.Length == 0)
            {
                mistakes.Add($"'{name}' acts on no node.");
            }
            else if (values != dofs.Length)
            {
                mistakes.Add($"'{name}' has {values} values for {dofs.Length} displacement components.");
            }
            else if (bad >= 0)
            {
                mistakes.Add(
                    Invariant($"'{name}' refers to axis {dofs[bad].Axis} of node {dofs[bad].Node}, ")
                        + $"but the mesh has {mesh.Dimension} axes and {mesh.NodeCount} nodes, both counted from 0."
                );
            }
        }
    }

    public static void CheckValues(Problem problem, List<string> mistakes)
    {
        foreach (var (index, stage) in problem.Stages.Index())
        {
            mistakes.AddRange(
                StageMistakes(stage).Select(mistake => problem.HasStages ? $"Stage {index + 1}: {mistake}" : mistake)
            );
        }

        foreach (var springs in problem.Springs)
        {
            mistakes.AddRange(
                springs.Stiffnesses.All(stiffness => stiffness >= 0 && double.IsFinite(stiffness))
                && springs.Weights.All(double.IsFinite)
                    ? []
                    : [$"The stiffness of '{springs.Name}' must be finite and not negative, and its weights finite."]
            );
        }

        var names = new HashSet<string>(Gauge.BuiltInColumns.Split(','), StringComparer.OrdinalIgnoreCase);
        names.UnionWith(problem.HasStages ? [Gauge.StageColumn] : []);
        foreach (var monitor in problem.Monitors)
        {
            mistakes.AddRange(
                monitor.Quantity is Quantity.Strain or Quantity.Release
                    ?
                    [
                        $"The monitor '{monitor.Name}' must read displacements or forces, not a "
                            + $"{monitor.Quantity.ToString().ToLowerInvariant()}.",
                    ]
                    : []
            );
            if (string.IsNullOrWhiteSpace(monitor.Name) || !names.Add(monitor.Name))
            {
                mistakes.Add(
                    $"A monitor needs a name that no other column of the path has, but one is called '{monitor.Name}'."
                );
            }

            mistakes.AddRange(
                monitor.Name?.Any(letter => char.IsControl(letter) && !char.IsWhiteSpace(letter)) is true
                    ?
                    [
                        $"The monitor '{string.Concat(monitor.Name.Where(letter => !char.IsControl(letter)))}' has a "
                            + "control character in its name, which path.csv cannot hold.",
                    ]
                    : []
            );
            mistakes.AddRange(
                Array.TrueForAll(monitor.Weights, double.IsFinite)
                    ? []
                    : [$"The weights of '{monitor.Name}' must be finite numbers."]
            );
        }
    }

    public static void CheckConflicts(Problem problem, int stage, DofMap map, List<string> mistakes)
    {
        var prescribed = new Prescription?[map.Count - map.FreeCount];
        var loads = problem.Stages[stage].Loads;

        // A later stage may move a support, but nothing moves the axis.
        Support axis = new(
            "the axis of symmetry",
            [.. Axisymmetry.NodesOnAxis(problem).Select(node => new Dof(node, 0))]
        );
        foreach (var support in (Support[])[.. stage == 0 ? problem.Supports : [], axis])
        {
            foreach (var dof in support.Dofs)
            {
                prescribed[map[dof] - map.FreeCount] ??= new Prescription(support.Name, 0, false);
            }
        }

        foreach (var load in loads.Where(load => load.Quantity == Quantity.Displacement))
        {
            bool reported = false;
            for (int i = 0; i < load.Dofs.Length && !reported; i++)
            {
                var own = new Prescription(load.Name, load.Values[i], load.IsHeld && load.Values[i] != 0);
                var earlier = prescribed[map[load.Dofs[i]] - map.FreeCount] ??= own;
                reported = !earlier.Value.Equals(own.Value) || earlier.IsHeld != own.IsHeld;
                if (reported)
                {
                    mistakes.Add(
                        $"'{earlier.Name}' and '{load.Name}' conflict: "
                            + $"at {Place(problem.Mesh, load.Dofs[i].Node)} they set the "
                            + Invariant(
                                $"{"xyz"[load.Dofs[i].Axis]} displacement to {earlier.Value} and to {own.Value}. "
                            )
                            + "Leave that node to one of them."
                    );
                }
            }
        }

        foreach (var load in loads.Where(load => load.Quantity == Quantity.Release))
        {
            var before = stage > 0 ? new DofMap(problem, stage - 1) : null;
            if (before is null || Array.TrueForAll(load.Dofs, dof => before[dof] < before.FreeCount))
            {
                mistakes.Add(
                    $"'{load.Name}' lets go of nothing that an earlier stage holds. "
                        + "Give it to `followedBy`, on the nodes of a support or a displacement."
                );
            }
            else if (Array.FindIndex(load.Dofs, dof => map[dof] >= map.FreeCount) is >= 0 and int held)
            {
                mistakes.Add(
                    $"'{load.Name}' cannot free {Place(problem.Mesh, load.Dofs[held].Node)}, which this stage, a "
                        + "`rigidPlate` or the axis still holds."
                );
            }
        }

        foreach (var load in loads.Where(load => load.Quantity == Quantity.Force))
        {
            if (Array.TrueForAll(load.Dofs, dof => map[dof] >= map.FreeCount))
            {
                mistakes.Add($"'{load.Name}' acts only on displacements that are held, and so loads nothing.");
            }
        }
    }

    private static IEnumerable<string> StageMistakes(LoadStage stage)
    {
        if (stage.Loads.FirstOrDefault(load => !load.IsHeld) is not { } first)
        {
            yield return "There is no load to scale: prescribe a displacement or apply a force that is not held.";
        }
        else if (
            first.Magnitude == 0
            || (first.Values.Length > 0 && Array.TrueForAll(first.Values, value => value == 0))
        )
        {
            yield return $"The first load, '{first.Name}', is zero, but it defines the curve. "
                + "Give it a value, or make it a support.";
        }

        foreach (
            var load in stage.Loads.Where(load =>
                !(
                    Array.TrueForAll(load.Values, double.IsFinite)
                    && double.IsFinite(load.Magnitude)
                    && load.Magnitude >= 0
                )
            )
        )
        {
            yield return $"The values of '{load.Name}' must be finite numbers, and its magnitude not negative.";
        }

        if (!stage.LoadHistory.All(double.IsFinite) || stage.LoadHistory.All(factor => factor == 0))
        {
            yield return "The load history must hold finite load factors, at least one of them not zero.";
        }
    }

    private static string[] StrainMistakes(Mesh mesh, Load strain) =>
        strain.TakenBy == Taker.Overlaps
            ? strain is { Elements: [], Values: [_] }
                ? []
                : [$"'{strain.Name}' is a press fit, and so has one value and no elements."]
            : strain.Elements.Length == 0 || strain.Dofs.Length > 0
                ? [$"'{strain.Name}' is a strain, and so must act on elements and not on nodes."]
                : strain.Elements.Any(element => (uint)element >= mesh.ElementCount)
                    ? [$"'{strain.Name}' refers to an element beyond the mesh's {mesh.ElementCount}, counted from 0."]
                    : strain.Elements.Sum(element => mesh.CornersOf(element).Length) is var corners
                    && corners != strain.Values.Length
                        ?
                        [
                            $"'{strain.Name}' has {strain.Values.Length} values for the {corners} corners of its "
                                + "elements.",
                        ]
                        : [];

    private sealed record Prescription(string Name, double Value, bool IsHeld);
}
