using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>
/// Turns the clockwise elements of a mesh that is being read, and refuses those that no turning can mend.
/// </summary>
internal static class Orientation
{
    /// <summary>
    /// Reorders the connectivity in place. <paramref name="sources"/> are the elements as the file gave them.
    /// </summary>
    public static void Repair(Mesh mesh, List<Cell> sources, List<string> warnings)
    {
        List<string> mistakes = [];
        int turned = 0;
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            if (MeshChecks.MistakeIn(mesh, element) is not null)
            {
                Turn(mesh, element);
                turned++;
                if (MeshChecks.MistakeIn(mesh, element) is not null)
                {
                    mistakes.Add(
                        sources[element].Source.Say($"element {sources[element].Id} {TwistedMistake(mesh, element)}")
                    );
                }
            }
        }

        InputException.ThrowIfAny(MeshChecks.Abridged(mistakes));
        if (turned > 0)
        {
            InputException.ThrowIfAny(
                MeshChecks.Abridged(mesh.Dimension > 1 && turned < mesh.ElementCount ? Overlaps(mesh, sources) : [])
            );
            warnings.Add($"{sources[0].Source.Path}: clockwise elements were reoriented ({turned}).");
        }
    }

    /// <summary>The mistake of an element that is wrong both ways round, which "inverted" would not describe.</summary>
    private static string? TwistedMistake(Mesh mesh, int element)
    {
        if (MeshGeometry.Volume(mesh, element) < 0)
        {
            Turn(mesh, element);
        }

        return MeshChecks.MistakeIn(mesh, element);
    }

    private static void Turn(Mesh mesh, int element)
    {
        int[] nodes = mesh.NodesOf(element).ToArray(),
            mirror = ReferenceElement.Of(mesh.Shapes[element]).Mirror;
        for (int i = 0; i < nodes.Length; i++)
        {
            mesh.Connectivity[mesh.Offsets[element] + i] = nodes[mirror[i]];
        }
    }

    // An element folded over its neighbour looks clockwise too. Once turned, it runs along their common facet the
    // same way as the neighbour does, which elements side by side never do.
    private static IEnumerable<string> Overlaps(Mesh mesh, List<Cell> sources)
    {
        Dictionary<(int, int, int), int> owners = [];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            foreach (int[] facet in ReferenceElement.Of(mesh.Shapes[element]).Linear.Facets)
            {
                var key = Directed(Array.ConvertAll(facet, corner => mesh.NodesOf(element)[corner]));
                if (!owners.TryAdd(key, element))
                {
                    yield return sources[element]
                        .Source.Say(
                            $"elements {sources[owners[key]].Id} and {sources[element].Id} are folded over each other. "
                                + "Check their nodes' coordinates, or remesh there."
                        );
                }
            }
        }
    }

    private static (int, int, int) Directed(int[] corners)
    {
        int first = corners.Length == 2 ? 0 : Array.IndexOf(corners, corners.Min());
        return (corners[first], corners[(first + 1) % corners.Length], corners[(first + 2) % corners.Length]);
    }
}
