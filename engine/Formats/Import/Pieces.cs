using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>Finds pieces of a mesh that lie against or over each other and share no node, as surfaces do that were never fragmented.</summary>
internal static class Pieces
{
    /// <summary>A place where two do. The nodes of each of the <paramref name="joined"/> count as one piece.</summary>
    public static Vector? TouchingAt(Mesh mesh, IEnumerable<int[]> joined)
    {
        var pieces = new DisjointSets(mesh.NodeCount);
        foreach (int[] nodes in Enumerable.Range(0, mesh.ElementCount).Select(element => mesh.NodesOf(element).ToArray()).Concat(joined))
        {
            Array.ForEach(nodes, node => pieces.Join(nodes[0], node));
        }

        int[] leaders = pieces.Leaders();
        if (!leaders.AsSpan().ContainsAnyExcept(0))
        {
            return null;
        }

        // Pieces can cross with no node of one inside the other, so the elements' centres are tried too.
        var locator = new Locator(mesh);
        var places = MeshFacet.OnBoundary(mesh).SelectMany(facet => facet.Nodes).Distinct().Select(node => (Piece: leaders[node], At: Vector.From(mesh.PositionOf(node))))
            .Concat(MeshGeometry.Centroids(mesh).Chunk(mesh.Dimension).Select((centre, element) => (Piece: leaders[mesh.NodesOf(element)[0]], At: Vector.From(centre))));
        return places.Where(place => locator.ElementsAt(place.At).Any(element => leaders[mesh.NodesOf(element)[0]] != place.Piece)).Select(place => (Vector?)place.At).FirstOrDefault();
    }
}
