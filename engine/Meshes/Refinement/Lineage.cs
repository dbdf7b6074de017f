namespace Ual.Engine.Meshes;

/// <summary>How the elements of a refined mesh stand to the given mesh, and to each other.</summary>
/// <param name="Origins">For each element, the given one that holds it.</param>
/// <param name="Outer">For each element, a bit for each facet on the boundary. Others may meet larger or smaller
/// facets.</param>
internal sealed record Lineage(int[] Origins, byte[] Outer)
{
    /// <summary>A node comes once for each element that it hangs on. A mesh that was read back lists none.</summary>
    public HangingNode[] Hanging { get; init; } = [];

    /// <summary>How many splits made the mesh, which names it within its run.</summary>
    public int Splits { get; init; }

    private ILookup<int, int> ByOrigin =>
        field ??= Enumerable.Range(0, Origins.Length).ToLookup(element => Origins[element]);

    /// <summary>The elements that come from some of the given ones, in ascending order.</summary>
    public int[] ElementsIn(IEnumerable<int> given) =>
        [.. given.Distinct().SelectMany(origin => ByOrigin[origin]).Order()];

    public bool IsOuter(int element, int side) => (Outer[element] >> side & 1) == 1;
}

/// <summary>A node of smaller elements on the side of a larger one, which it must follow.</summary>
/// <param name="Node">The node.</param>
/// <param name="Element">The larger element.</param>
/// <param name="Shares">That element's shape functions there; none if the node is one of its own, between two
/// corners.</param>
/// <param name="Corners">That element's corners whose mean it is; none unless it is a corner of the smaller
/// ones.</param>
internal sealed record HangingNode(int Node, int Element, double[] Shares, int[] Corners);
