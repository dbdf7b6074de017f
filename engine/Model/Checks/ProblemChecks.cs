using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using static System.FormattableString;

namespace Ual.Engine.Model;

/// <summary>Everything that can be found wrong with a problem without solving it.</summary>
internal static class ProblemChecks
{
    public static List<string> Mistakes(Problem problem)
    {
        List<string> structure = [.. MeshChecks.Mistakes(problem.Mesh)];
        if (problem.Mesh.Lineage is not null)
        {
            structure.Add(
                "This mesh comes from an adaptive run, and its elements do not all meet node to node. "
                    + "Solve on the mesh that the run was given."
            );
        }

        if (structure.Count == 0)
        {
            CheckElements(problem, structure);
            structure.AddRange(problem.Variations.SelectMany(variation => variation.Mistakes(problem)).Distinct());
            structure.AddRange(Axisymmetry.Mistakes(problem));
            ConditionChecks.CheckIndices(problem, structure);
            structure.AddRange(
                Resampling
                    .SourcesOf(problem)
                    .Where(source => source.On(problem.Mesh) is null)
                    .Take(1)
                    .Select(_ =>
                        "The samples under \"source\" do not fit the mesh. Delete them, or write the case again."
                    )
            );
        }

        List<string> mistakes = [.. structure];
        bool materialsAreSound = CheckMaterials(problem, mistakes, isWhole: structure.Count == 0);
        ConditionChecks.CheckValues(problem, mistakes);
        if (structure.Count == 0)
        {
            var map = new DofMap(problem);
            for (int stage = 0; stage < problem.Stages.Count; stage++)
            {
                ConditionChecks.CheckConflicts(problem, stage, stage == 0 ? map : new DofMap(problem, stage), mistakes);
            }

            mistakes.AddRange(
                LinkChecks.Mistakes(problem).ToArray() is [_, ..] ofLinks ? ofLinks : RigidMotion.Mistakes(problem, map)
            );
            for (int stage = 1; stage < problem.Stages.Count && mistakes.Count == 0; stage++)
            {
                if (problem.Stages[stage].Loads.Any(load => load.Quantity == Quantity.Release))
                {
                    mistakes.AddRange(
                        RigidMotion
                            .Mistakes(problem, new(problem, stage))
                            .Select(mistake => $"Stage {stage + 1}: {mistake}")
                    );
                }
            }

            if (materialsAreSound)
            {
                CheckBandWidths(problem, mistakes);
                mistakes.AddRange(FieldChecks.Mistakes(problem));
            }
        }

        return mistakes;
    }

    private static void CheckElements(Problem problem, List<string> mistakes)
    {
        var mesh = problem.Mesh;
        int dimension = problem.Kinematics switch
        {
            Kinematics.Bar => 1,
            Kinematics.Solid => 3,
            _ => 2,
        };
        if (dimension != mesh.Dimension)
        {
            mistakes.Add($"{problem.Kinematics} needs a {dimension}D mesh, but this one is {mesh.Dimension}D.");
        }

        if (problem.ElementMaterials.Length != mesh.ElementCount || problem.Sections.Length != mesh.ElementCount)
        {
            mistakes.Add(
                $"Each of the {mesh.ElementCount} elements needs a material and a section, but there are "
                    + $"{problem.ElementMaterials.Length} and {problem.Sections.Length}."
            );
        }
        else if (
            problem.ElementMaterials.AsSpan().IndexOfAnyExceptInRange(0, Math.Max(problem.Materials.Count - 1, 0))
                is var element
            && (element >= 0 || problem.Materials.Count == 0)
        )
        {
            element = Math.Max(element, 0);
            mistakes.Add(
                Invariant(
                    $"Element {mesh.IdOf(element)} has material {problem.ElementMaterials[element]}, but there are "
                ) + Invariant($"only {problem.Materials.Count}, counted from 0.")
            );
        }
    }

    private static bool CheckMaterials(Problem problem, List<string> mistakes, bool isWhole)
    {
        // A property that varies with position would otherwise give a message for every element.
        const int mostReported = 8;
        var varied = Enumerable
            .Range(0, isWhole ? problem.Mesh.ElementCount : 0)
            .Where(element => problem.Varies(problem.ElementMaterials[element]))
            .SelectMany(element =>
                problem
                    .MaterialOf(element)
                    .Mistakes()
                    .Select(mistake => $"In element {problem.Mesh.IdOf(element)}, whose material varies: {mistake}")
            );
        string[] found =
        [
            .. problem
                .Materials.Where((_, index) => !problem.Varies(index))
                .SelectMany(material => material.Mistakes())
                .Concat(varied)
                .Distinct()
                .Take(mostReported),
        ];
        mistakes.AddRange(found);
        foreach (double section in problem.Sections)
        {
            if (
                Rule.Positive(problem.Kinematics == Kinematics.Bar ? "The area" : "The thickness", section)
                is [var mistake]
            )
            {
                mistakes.Add(mistake);
                break;
            }
        }

        return found.Length == 0;
    }

    private static void CheckBandWidths(Problem problem, List<string> mistakes)
    {
        int count = 0,
            worst = 0;
        double worstSize = 1,
            worstLimit = 1;
        for (int element = 0; element < problem.Mesh.ElementCount; element++)
        {
            if (problem.MaterialOf(element) is { HasBand: true, Softening: CrackBandLaw law } material)
            {
                double size = CrackBand.Diameter(problem.Mesh, element),
                    limit = law.WidestBand(material.Young);
                count += size >= limit ? 1 : 0;
                if (size / limit >= worstSize / worstLimit)
                {
                    (worst, worstSize, worstLimit) = (element, size, limit);
                }
            }
        }

        if (count > 0)
        {
            string others = count > 1 ? $" So are {count - 1} others." : "";
            mistakes.Add(
                Invariant($"Element {problem.Mesh.IdOf(worst)} is too large for its fracture energy: ")
                    + Invariant($"it is {worstSize:G4} across, ")
                    + Invariant(
                        $"and the limit is {worstLimit:G4}.{others} Refine the mesh there, or make that region elastic."
                    )
            );
        }
    }
}
