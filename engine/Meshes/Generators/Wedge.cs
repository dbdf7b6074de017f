namespace Ual.Engine.Meshes;

/// <summary>
/// A V-notch along a grid line of a plane structured mesh, made by splitting the line and pushing its sides apart.
/// </summary>
/// <param name="Axis">The axis along which the notch runs: 0 or 1.</param>
/// <param name="Mouth">Where on that axis it starts, at the mesh's edge.</param>
/// <param name="Tip">Where on that axis it ends, on a grid line.</param>
/// <param name="Line">Its position on the other axis.</param>
/// <param name="Opening">Its width at the mouth.</param>
/// <param name="Reach">The distance from the line beyond which nodes stay put.</param>
internal sealed record Wedge(int Axis, double Mouth, double Tip, double Line, double Opening, double Reach)
{
    /// <summary>The mesh with the notch opened.</summary>
    public Mesh Open(Mesh mesh)
    {
        List<double> coordinates = [.. mesh.Coordinates];
        var upperTwins = new Dictionary<int, int>();
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            double taper = (Tip - mesh.PositionOf(node)[Axis]) / (Tip - Mouth),
                offset = Offset(mesh, node);
            if (taper < 1e-9 || Math.Abs(offset) >= Reach)
            {
                continue;
            }

            double shift = Opening / 2 * taper * (1 - (Math.Abs(offset) / Reach));
            coordinates[Across(node)] += offset > 0 ? shift : -shift;
            if (offset == 0)
            {
                upperTwins[node] = coordinates.Count / 2;
                coordinates.AddRange(mesh.PositionOf(node));
                coordinates[Across(upperTwins[node])] += shift;
            }
        }

        var elements = Enumerable.Range(0, mesh.ElementCount).Select(element => mesh.NodesOf(element).ToArray());
        var connectivity = elements.SelectMany(nodes =>
            nodes.Any(node => Offset(mesh, node) > 0)
                ? nodes.Select(node => upperTwins.GetValueOrDefault(node, node))
                : nodes
        );
        return mesh with { Coordinates = [.. coordinates], Connectivity = [.. connectivity] };
    }

    private int Across(int node) => (2 * node) + 1 - Axis;

    private double Offset(Mesh mesh, int node) =>
        mesh.Coordinates[Across(node)] - Line is var offset && Math.Abs(offset) > 1e-9 * Reach ? offset : 0;
}
