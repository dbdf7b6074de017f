using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>A facet of the boundary that lies against another, as those of a slit do.</summary>
/// <param name="Facet">The facet.</param>
/// <param name="Normal">The unit vector that points out of its element.</param>
internal sealed record SlitFace(MeshFacet Facet, Vector Normal)
{
    // Two faces of a warped solid may be cut into triangles differently, so their normals need not be quite opposite.
    private const double OppositeCosine = -0.99;

    /// <summary>Finds them by position alone, so that they need no record in a mesh's file.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="tolerance">The distance within which nodes coincide.</param>
    public static SlitFace[] In(Mesh mesh, double tolerance)
    {
        // Most meshes have no two nodes in one place, which is far quicker to see than their boundary.
        int[] all = [.. Enumerable.Range(0, mesh.NodeCount)];
        if (Places(mesh, [.. all], tolerance).AsSpan().SequenceEqual(all))
        {
            return [];
        }

        SlitFace[] outer = [.. MeshFacet.OnBoundary(mesh).Select(facet => new SlitFace(facet, facet.Area(mesh).Unit))];
        int[] places = Places(mesh, [.. outer.SelectMany(face => face.Facet.Nodes).Distinct()], tolerance);
        var facesAt = outer
            .SelectMany(face => face.Facet.Nodes, (face, node) => (face, node))
            .ToLookup(pair => places[pair.node], pair => pair.face);

        // Every corner counts, since the flanks of a sharp notch also face each other at its tip.
        return Array.FindAll(outer, face =>
            Array.TrueForAll(face.Facet.Corners(mesh), corner => IsOpposed(face, corner))
        );

        bool IsOpposed(SlitFace face, int node) =>
            facesAt[places[node]]
                .Any(other =>
                    other.Normal.Dot(face.Normal) < OppositeCosine && Reach(other, node).Dot(Reach(face, node)) >= 0
                );

        // The way in which a facet extends from a point on its rim.
        Vector Reach(SlitFace face, int from) =>
            face.Facet.Nodes.Aggregate(default(Vector), (sum, node) =>
                sum + (Vector.From(mesh.PositionOf(node)) - Vector.From(mesh.PositionOf(from)))
            );
    }

    /// <summary>For each node, the lowest of the given ones that coincide with it.</summary>
    private static int[] Places(Mesh mesh, int[] nodes, double tolerance)
    {
        // No grid line is square to this direction, so few nodes are level along it.
        var skew = new Vector(0.7390851, 0.5671433, 0.3634552);
        double[] heights = Array.ConvertAll(nodes, node => skew.Dot(Position(node)));
        Array.Sort(heights, nodes);
        var places = new DisjointSets(mesh.NodeCount);
        for (int i = 0; i < nodes.Length; i++)
        {
            for (int j = i + 1; j < nodes.Length && heights[j] - heights[i] <= tolerance; j++)
            {
                if ((Position(nodes[j]) - Position(nodes[i])).Length <= tolerance)
                {
                    places.Join(nodes[i], nodes[j]);
                }
            }
        }

        return places.Leaders();

        Vector Position(int node) => Vector.From(mesh.PositionOf(node));
    }
}
