namespace Ual.Engine.Sparse;

/// <summary>
/// A dense square matrix: first the unknowns that it eliminates, then the border that it passes to its parent.
/// </summary>
internal struct Front
{
    public int Pivots;
    public int Border;
    public int Parent;
    public int FirstChild;
    public int NextSibling;

    /// <summary>Its range of <see cref="FrontIndices.Nodes"/>.</summary>
    public int FirstNode,
        EndNode;

    /// <summary>Where its pivots begin in <see cref="FrontIndices.Unknowns"/>.</summary>
    public int FirstPivot;

    /// <summary>Where its border begins in <see cref="FrontIndices.PlacesInParent"/>.</summary>
    public int FirstBorder;

    public readonly int Size => Pivots + Border;

    /// <summary>
    /// Columns start on cache lines, an odd number of them apart so that they do not compete for cache sets.
    /// </summary>
    /// <param name="line">The number of values in a cache line.</param>
    public readonly int Stride(int line) => ((Size + line - 1) & -line) | line;
}
