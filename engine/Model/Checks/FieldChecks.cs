using Ual.Engine.Materials;
using static System.FormattableString;

namespace Ual.Engine.Model;

/// <summary>
/// Checks that the materials agree on the one nodal field of a problem, and that the nodes that start broken have it.
/// </summary>
internal static class FieldChecks
{
    public static IEnumerable<string> Mistakes(Problem problem) =>
        problem.BrokenNodes.Count > 0 || problem.Materials.Any(material => material.Behaviour is PhaseField)
            ? OfPhaseField(problem)
            : [];

    private static IEnumerable<string> OfPhaseField(Problem problem)
    {
        Material[] used = [.. problem.ElementMaterials.Distinct().Select(index => problem.Materials[index])];
        PhaseField[] fields = [.. used.Select(material => material.Behaviour).OfType<PhaseField>()];
        if (
            fields.Length > 0
            && Array.Exists(used, material => material is { Gradient: not null, Softening: not null })
        )
        {
            yield return "One problem cannot have both gradient damage and a phase field. "
                + "Give all the regions that crack the same kind.";
        }

        if (fields.DistinctBy(field => field.HistoryField).Count() > 1)
        {
            yield return "Either all of a problem's phase-field materials have `historyField`, or none.";
        }

        if (problem.BrokenNodes.Count == 0)
        {
            yield break;
        }

        var mesh = problem.Mesh;
        HashSet<int> withField =
        [
            .. Enumerable
                .Range(0, mesh.ElementCount)
                .Where(element => problem.MaterialOf(element).Behaviour is PhaseField)
                .SelectMany(element => mesh.CornersOf(element).ToArray()),
        ];
        foreach (int node in problem.BrokenNodes.Where(node => !withField.Contains(node)).Take(1))
        {
            yield return Invariant(
                $"Node {node}, counted from 0, is to start broken, but is no corner of an element with a phase field. "
            ) + "Give the region `phaseField l`, or cut a `slit`.";
        }
    }
}
