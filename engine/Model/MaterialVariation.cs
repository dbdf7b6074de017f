using Ual.Engine.Materials;

namespace Ual.Engine.Model;

/// <summary>One number of a material that differs from element to element, as by a random field.</summary>
/// <param name="Material">The material's index.</param>
/// <param name="Parameter">The number's path in the material, such as "young" or "softening.strength".</param>
/// <param name="Values">One for each element of the mesh. Those of other materials' elements are not used.</param>
public sealed record MaterialVariation(int Material, string Parameter, double[] Values)
{
    /// <summary>
    /// Lists the distinct materials of a mesh's elements. Among the elements that may vary, those whose materials
    /// differ only in their numbers share the first one's.
    /// </summary>
    internal static (Material[] Materials, int[] Indices, MaterialVariation[] Variations) Gather(
        Material[] ofElements,
        bool[] mayVary
    )
    {
        var known = new Dictionary<(Material, bool), int>();
        var materials = new List<Material>();
        var firsts = new List<List<(string Path, double Value)>>();
        var variations = new SortedDictionary<(int Material, int Place), MaterialVariation>();
        int[] indices = new int[ofElements.Length];
        for (int element = 0; element < indices.Length; element++)
        {
            List<(string Path, double Value)> numbers = [];
            var kind = !mayVary[element]
                ? ofElements[element]
                : MaterialNumbers.Map(ofElements[element], (path, value) =>
                {
                    numbers.Add((path, value));
                    return 0;
                });
            if (known.TryAdd((kind, mayVary[element]), materials.Count))
            {
                materials.Add(ofElements[element]);
                firsts.Add(numbers);
            }

            int index = indices[element] = known[(kind, mayVary[element])];
            for (int place = 0; place < numbers.Count; place++)
            {
                var (path, first) = firsts[index][place];
                if (!numbers[place].Value.Equals(first))
                {
                    if (!variations.TryGetValue((index, place), out var variation))
                    {
                        variations[(index, place)] = variation = new(
                            index,
                            path,
                            [.. Enumerable.Repeat(first, indices.Length)]
                        );
                    }

                    variation.Values[element] = numbers[place].Value;
                }
            }
        }

        return ([.. materials], indices, [.. variations.Values]);
    }

    internal IEnumerable<string> Mistakes(Problem problem)
    {
        if (Material < 0 || Material >= problem.Materials.Count)
        {
            yield return $"A variation is of material {Material}, but there are only {problem.Materials.Count}, "
                + "counted from 0.";
        }
        else if (
            MaterialNumbers.Of(problem.Materials[Material]).ConvertAll(number => number.Path) is var paths
            && !paths.Contains(Parameter)
        )
        {
            yield return $"Material {Material} has no number '{Parameter}' to vary. It has {string.Join(", ", paths)}.";
        }
        else if (problem.Variations.Count(other => (other.Material, other.Parameter) == (Material, Parameter)) > 1)
        {
            yield return $"Material {Material} has two variations of '{Parameter}'; keep one.";
        }

        if (Values.Length != problem.Mesh.ElementCount)
        {
            yield return $"The variation of '{Parameter}' has {Values.Length} values, but needs one for each of the "
                + $"{problem.Mesh.ElementCount} elements.";
        }
    }
}
