using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>
/// Finds pieces of a mesh that lie against or over each other and share no node, as surfaces do that were never
/// fragmented.
/// </summary>
internal static class Pieces
{
    // Two sides that mesh one curve each for itself reach into each other by less than this share of an element.
    private const double Unevenness = 0.1;

    /// <summary>
    /// A place where two touch or overlap. The nodes of each of the <paramref name="joined"/> count as one piece.
    /// </summary>
    public static Vector? TouchingAt(Mesh mesh, IEnumerable<int[]> joined)
    {
        if (LeadersOf(mesh, joined) is not { } leaders)
        {
            return null;
        }

        var locator = new Locator(mesh);
        return MeshFacet
            .OnBoundary(mesh)
            .SelectMany(facet => facet.Nodes)
            .Distinct()
            .Where(node =>
                locator
                    .ElementsAt(Vector.From(mesh.PositionOf(node)))
                    .Any(element => leaders[mesh.NodesOf(element)[0]] != leaders[node])
            )
            .Select(node => (Vector?)Vector.From(mesh.PositionOf(node)))
            .FirstOrDefault()
            ?? OverlapAt(mesh);
    }

    /// <summary>A place where one lies over another, so that its material would count twice.</summary>
    public static Vector? OverlapAt(Mesh mesh)
    {
        if (LeadersOf(mesh, []) is not { } leaders)
        {
            return null;
        }

        MeshFacet[] boundary = [.. MeshFacet.OnBoundary(mesh)];
        var (locator, outer) = (new Locator(mesh), boundary.SelectMany(facet => facet.Nodes).ToHashSet());
        int PieceOf(int element) => leaders[mesh.NodesOf(element)[0]];
        bool IsWellInside(int element, Vector at) =>
            locator.CornerSharesAt(element, at) is var shares
            && Array.TrueForAll(ReferenceElement.Of(mesh.Shapes[element]).Linear.Facets, facet =>
                facet.Sum(corner => outer.Contains(mesh.NodesOf(element)[corner]) ? shares[corner] : 0) < 1 - Unevenness
            );

        // Where two overlap, the rim of one lies in the other, or their rims coincide.
        foreach (int element in boundary.Select(facet => facet.Element).Distinct())
        {
            Vector[] corners = Array.ConvertAll(mesh.CornersOf(element).ToArray(), node =>
                Vector.From(mesh.PositionOf(node))
            );
            var centre = 1.0 / corners.Length * corners.Aggregate((sum, corner) => sum + corner);
            foreach (var at in corners.Select(corner => corner + (2 * Unevenness * (centre - corner))).Prepend(centre))
            {
                if (locator.ElementsAt(at).Any(other => PieceOf(other) != PieceOf(element) && IsWellInside(other, at)))
                {
                    return at;
                }
            }
        }

        return null;
    }

    /// <summary>For each node, the first of its piece; null if all are one piece.</summary>
    private static int[]? LeadersOf(Mesh mesh, IEnumerable<int[]> joined)
    {
        var pieces = new DisjointSets(mesh.NodeCount);
        foreach (
            int[] nodes in Enumerable
                .Range(0, mesh.ElementCount)
                .Select(element => mesh.NodesOf(element).ToArray())
                .Concat(joined)
        )
        {
            Array.ForEach(nodes, node => pieces.Join(nodes[0], node));
        }

        return pieces.Leaders() is var leaders && leaders.AsSpan().ContainsAnyExcept(0) ? leaders : null;
    }
}
