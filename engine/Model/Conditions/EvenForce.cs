using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>Spreads a total force evenly over what some nodes stand for.</summary>
internal static class EvenForce
{
    /// <summary>Whether they are the nodes of edges or faces of the boundary, and no others.</summary>
    public static bool IsOnBoundary(Domain domain, int[] nodes, BoundaryPart part)
    {
        if (nodes.Length == 1 || domain.Mesh.Dimension == 1)
        {
            return false;
        }

        HashSet<int> onFacets =
        [
            .. domain.Outer.Where(facet => part.Holds(facet.Nodes)).SelectMany(facet => facet.Nodes),
        ];
        return onFacets.SetEquals(nodes) && nodes.Length < domain.Mesh.NodeCount;
    }

    /// <summary>
    /// Over the widest parts that the nodes of a load span: elements, faces or edges. A node that stands apart from
    /// those keeps the share that it has, and so do the <paramref name="points"/>, which were chosen one by one.
    /// </summary>
    public static Load Spread(Load equal, CellTree tree, Domain domain, int[] points)
    {
        var parts = new Spanned(tree, equal.Dofs.Select(dof => dof.Node), equal.Facets).Widest;
        Dictionary<int, double> sizes = [];
        foreach (var part in parts.Where(part => !part.Nodes.All(points.Contains)))
        {
            foreach (var (shares, _, size) in SpreadForce.PointsOn(part, domain))
            {
                part.Nodes.Index()
                    .ToList()
                    .ForEach(node =>
                        sizes[node.Item] = sizes.GetValueOrDefault(node.Item) + (shares[node.Index] * size)
                    );
            }
        }

        double whole = sizes.Values.Sum(),
            total = sizes.Count * equal.Values[0];
        return whole > 0
            ? equal with
            {
                Values = Array.ConvertAll(equal.Dofs, dof =>
                    sizes.TryGetValue(dof.Node, out double size) ? total * size / whole : equal.Values[0]
                ),
            }
            : equal;
    }
}
