using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>
/// Narrows a search to the elements near a place. Each answer is in ascending order, and may hold more than those.
/// </summary>
internal sealed class ElementIndex(Mesh mesh)
{
    // This many passes over all elements cost less than the grid.
    private const int SearchesWithoutGrid = 8;

    private BoxGrid? grid;
    private int searches;

    public int[] Meeting(Box box) => Grid() is { } known ? [.. known.Meeting(box)] : All();

    /// <summary>Near a line in the xy plane, through any depth.</summary>
    public int[] Along(Vector start, Vector end, double margin)
    {
        if (Grid() is not { } known)
        {
            return All();
        }

        // A slanted line is taken in short pieces, since the box round all of it holds far more.
        double shorter = Math.Min(Math.Abs(end.X - start.X), Math.Abs(end.Y - start.Y)) / known.Spacing;
        int pieces = double.IsFinite(shorter) ? (int)Math.Clamp(shorter, 1, mesh.ElementCount) : 1;
        Vector At(int piece, double z) =>
            (
                piece == 0 ? start
                : piece == pieces ? end
                : start + ((double)piece / pieces * (end - start))
            ) with
            {
                Z = z,
            };
        var boxes = Enumerable
            .Range(0, pieces)
            .Select(piece => Box.Between(At(piece, double.MinValue), At(piece + 1, double.MaxValue)).Padded(margin));
        return [.. boxes.SelectMany(known.Meeting).Distinct().Order()];
    }

    private int[] All() => [.. Enumerable.Range(0, mesh.ElementCount)];

    private BoxGrid? Grid() =>
        ++searches <= SearchesWithoutGrid
            ? null
            : grid ??= new(Array.ConvertAll(All(), element => Box.Around(mesh, mesh.NodesOf(element))));
}
