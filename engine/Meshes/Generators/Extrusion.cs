using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>Sweeps a plane mesh along z.</summary>
internal static class Extrusion
{
    /// <summary>
    /// Hexahedra from quadrilaterals, or tetrahedra from triangles, between rising levels. Named sets run through the
    /// depth.
    /// </summary>
    public static Mesh Extrude(Mesh plane, double[] levels) => Extrude(plane, levels, keepsWedges: false);

    internal static Mesh Extrude(Mesh plane, double[] levels, bool keepsWedges)
    {
        Shape[] shapes = [.. plane.Shapes.Distinct()];
        if (shapes is not ([Shape.Quad4] or [Shape.Tri3]))
        {
            throw new InputException(
                "Only a mesh of Quad4 alone or of Tri3 alone can be extruded, but this one has "
                    + $"{string.Join(" and ", shapes)}."
            );
        }

        int layers = levels.Length - 1,
            pieces = shapes[0] == Shape.Quad4 || keepsWedges ? 1 : 3;
        StructuredMesh.RefuseBeyondLimit((long)plane.ElementCount * layers * pieces);
        double[] coordinates =
        [
            .. plane.Coordinates.Chunk(2).SelectMany(xy => levels.SelectMany(z => new[] { xy[0], xy[1], z })),
        ];
        var connectivity = new List<int>();
        for (int element = 0; element < plane.ElementCount; element++)
        {
            for (int layer = 0; layer < layers; layer++)
            {
                int[] below = Array.ConvertAll(plane.NodesOf(element).ToArray(), node =>
                    (node * levels.Length) + layer
                );
                connectivity.AddRange(pieces == 1 ? [.. below, .. below.Select(node => node + 1)] : Tetrahedra(below));
            }
        }

        var solid = StructuredMesh.OfOneShape(
            shapes[0] == Shape.Quad4 ? Shape.Hex8
                : keepsWedges ? Shape.Wedge6
                : Shape.Tet4,
            coordinates,
            [.. connectivity]
        );
        IEnumerable<FacetId> Swept(FacetId edge) =>
            from element in Enumerable.Range(edge.Element * layers * pieces, layers * pieces)
            from face in MeshFacet.AllOf(solid, element)
            where face.Nodes.All(node => edge.In(plane).Nodes.Contains(node / levels.Length))
            select face.Id;
        return solid with
        {
            IsRounded = plane.IsRounded,
            NodeSets = Stacked(plane.NodeSets, levels.Length),
            ElementSets = Stacked(plane.ElementSets, layers * pieces),
            FacetSets = plane.FacetSets.ToDictionary(
                set => set.Key,
                set => FacetId.Sorted(set.Value.SelectMany(Swept))
            ),
        };
    }

    // Each side of the prism is cut from its lower-numbered node, so neighbouring prisms agree on the diagonal.
    private static int[] Tetrahedra(int[] triangle)
    {
        int[] sorted = [.. triangle.Order()];
        int a = sorted[0],
            b = sorted[1],
            c = sorted[2];
        bool counterClockwise = triangle[(Array.IndexOf(triangle, a) + 1) % 3] == b;
        return counterClockwise
            ? [a, b, c, c + 1, a, b, c + 1, b + 1, a, b + 1, c + 1, a + 1]
            : [b, a, c, c + 1, b, a, c + 1, b + 1, b + 1, a, c + 1, a + 1];
    }

    private static Dictionary<string, int[]> Stacked(IReadOnlyDictionary<string, int[]> sets, int copies) =>
        sets.ToDictionary(
            set => set.Key,
            set => set.Value.SelectMany(item => Enumerable.Range(item * copies, copies)).ToArray()
        );
}
