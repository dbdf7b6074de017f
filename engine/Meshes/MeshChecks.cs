using Ual.Engine.Elements;
using static System.FormattableString;

namespace Ual.Engine.Meshes;

/// <summary>Finds what would keep a mesh from being solved.</summary>
internal static class MeshChecks
{
    private const int MostOfAKind = 10;

    /// <summary>
    /// Every mistake in a mesh, naming elements by the user's numbers. Long runs of one kind are cut short.
    /// </summary>
    public static IReadOnlyList<string> Mistakes(Mesh mesh)
    {
        if (LayoutMistake(mesh) is { } layout)
        {
            return [layout];
        }

        List<string> mistakes = [.. Abridged(BadCoordinates(mesh)), .. Abridged(BadNodeLists(mesh))];
        if (mistakes.Count == 0)
        {
            mistakes = [.. Abridged(BadElements(mesh)), .. Abridged(UnusedNodes(mesh))];
        }

        return
        [
            .. mistakes,
            .. BadSets("node", mesh.NodeSets, mesh.NodeCount),
            .. BadSets("element", mesh.ElementSets, mesh.ElementCount),
        ];
    }

    /// <summary>What is wrong with an element's geometry, to follow its name; null if nothing is.</summary>
    internal static string? MistakeIn(Mesh mesh, int element)
    {
        var nodes = mesh.NodesOf(element);
        for (int i = 1; i < nodes.Length; i++)
        {
            if (nodes[..i].Contains(nodes[i]))
            {
                return "is degenerate: it lists one node twice. Give it distinct nodes, or a shape with fewer of them.";
            }
        }

        return ShapeSamples
            .Of(mesh.Shapes[element])
            .MistakeIn(mesh.Gather(nodes, stackalloc double[ShapeRow.MostCoordinates]));
    }

    /// <summary>The first few of some messages, and how many more there are.</summary>
    internal static List<string> Abridged(IEnumerable<string> messages)
    {
        List<string> kept = [];
        int count = 0;
        foreach (string message in messages)
        {
            if (++count <= MostOfAKind)
            {
                kept.Add(message);
            }
        }

        return count <= MostOfAKind ? kept : [.. kept, $"... and {count - MostOfAKind} more of the kind."];
    }

    private static string? LayoutMistake(Mesh mesh) =>
        mesh.Dimension is < 1 or > 3 ? Invariant($"The mesh's dimension must be 1, 2 or 3, but is {mesh.Dimension}.")
        : mesh.ElementCount == 0 ? "The mesh has no elements."
        : mesh.Coordinates.Length % mesh.Dimension != 0
            ? $"The mesh has {mesh.Coordinates.Length} coordinates, which is not {mesh.Dimension} for each node."
        : mesh.ElementIds is { } ids && ids.Length != mesh.ElementCount
            ? $"The mesh has {mesh.ElementCount} elements but {ids.Length} element numbers."
        : mesh.Offsets.Length != mesh.ElementCount + 1
        || mesh.Offsets[0] != 0
        || mesh.Offsets[^1] != mesh.Connectivity.Length
            ? "The mesh's offsets must start at 0, hold one entry for each element, and end with the connectivity's "
                + "length."
        : ShapeMistake(mesh);

    private static string? ShapeMistake(Mesh mesh)
    {
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            var shape = mesh.Shapes[element];
            int count = mesh.Offsets[element + 1] - mesh.Offsets[element];
            if ((uint)shape >= ShapeRow.Table.Length || ReferenceElement.Of(shape).Dimension != mesh.Dimension)
            {
                return $"Element {mesh.IdOf(element)} is a {shape}, which does not belong in a {mesh.Dimension}D mesh.";
            }

            if (count != ReferenceElement.Of(shape).NodeCount)
            {
                return $"Element {mesh.IdOf(element)} is a {shape} but has {count} nodes.";
            }
        }

        return null;
    }

    private static IEnumerable<string> BadCoordinates(Mesh mesh)
    {
        for (int i = 0; i < mesh.Coordinates.Length; i++)
        {
            if (!double.IsFinite(mesh.Coordinates[i]))
            {
                yield return Invariant(
                    $"The node at index {i / mesh.Dimension} has the coordinate {mesh.Coordinates[i]}; "
                ) + "it must be a finite number.";
            }
        }
    }

    private static IEnumerable<string> BadNodeLists(Mesh mesh)
    {
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            if (FirstOutside(mesh.NodesOf(element), mesh.NodeCount) is { } node)
            {
                yield return Invariant(
                    $"Element {mesh.IdOf(element)} uses node index {node}, but the nodes run from 0 to "
                ) + Invariant($"{mesh.NodeCount - 1}.");
            }
        }
    }

    private static IEnumerable<string> BadElements(Mesh mesh)
    {
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            if (MistakeIn(mesh, element) is { } mistake)
            {
                yield return $"Element {mesh.IdOf(element)}, which starts at "
                    + $"{Place(mesh, mesh.NodesOf(element)[0])}, {mistake}";
            }
        }
    }

    private static IEnumerable<string> UnusedNodes(Mesh mesh)
    {
        bool[] used = new bool[mesh.NodeCount];
        foreach (int node in mesh.Connectivity)
        {
            used[node] = true;
        }

        for (int node = 0; node < used.Length; node++)
        {
            if (!used[node])
            {
                yield return $"The node at {Place(mesh, node)} belongs to no element. Remove it.";
            }
        }
    }

    private static IEnumerable<string> BadSets(string kind, IReadOnlyDictionary<string, int[]> sets, int count)
    {
        foreach (string name in sets.Keys)
        {
            if (FirstOutside(sets[name], count) is { } index)
            {
                yield return Invariant(
                    $"The {kind} set '{name}' holds index {index}, but the {kind}s run from 0 to {count - 1}."
                );
            }
        }
    }

    private static int? FirstOutside(ReadOnlySpan<int> indices, int count)
    {
        foreach (int index in indices)
        {
            if (index < 0 || index >= count)
            {
                return index;
            }
        }

        return null;
    }

    private static string Place(Mesh mesh, int node) =>
        $"({string.Join(", ", mesh.PositionOf(node).ToArray().Select(x => Invariant($"{x:G6}")))})";
}
