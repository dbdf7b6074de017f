using Ual.Engine.Elements;

namespace Ual.Engine.Meshes.Generators;

/// <summary>
/// Opens slits along the edges of a generated plane mesh. The elements round a node keep sharing it only where they
/// are joined by edges that no slit cuts, which tells tips from mouths, kinks and crossings with no rule for each.
/// </summary>
internal sealed class Slitting
{
    private readonly Mesh mesh;
    private readonly Incidence incidence;
    private readonly double tolerance;

    // For each entry of the connectivity, the first that goes on sharing its node.
    private readonly int[] leaders;

    private Slitting(Mesh mesh, Slit[] slits)
    {
        this.mesh = mesh;
        incidence = new Incidence(mesh.Offsets, mesh.Connectivity, mesh.NodeCount);
        tolerance = 1e-6 * MeshGeometry.Extent(mesh.Coordinates, mesh.Dimension);
        var shared = new DisjointSets(mesh.Connectivity.Length);
        var along = Array.ConvertAll(slits, _ => new List<MeshFacet>());
        bool[] crosses = new bool[slits.Length];
        foreach (var edge in MeshFacet.All(mesh))
        {
            var (start, finish, neighbour) = (Position(edge.Nodes[0]), Position(edge.Nodes[1]), edge.Neighbour(mesh, incidence));
            bool isCut = false;
            for (int i = 0; i < slits.Length; i++)
            {
                crosses[i] |= neighbour is not null && slits[i].Crosses(start, finish, tolerance);
                if (slits[i].DistanceTo(start) <= tolerance && slits[i].DistanceTo(finish) <= tolerance)
                {
                    along[i].Add(edge);
                    isCut = true;
                }
            }

            if (!isCut && neighbour is { } other)
            {
                Array.ForEach(edge.Nodes, node => shared.Join(Entry(edge.Element, node), Entry(other, node)));
            }
        }

        leaders = shared.Leaders();
        InputException.ThrowIfAny([.. slits.Select((slit, i) => Mistake(slit, along[i], crosses[i])).OfType<string>()]);
    }

    /// <summary>The mesh with a node of its own for each side of the slits.</summary>
    /// <exception cref="InputException">One of them would not open.</exception>
    public static Mesh Open(Mesh mesh, Slit[] slits) => slits.Length == 0 ? mesh : new Slitting(mesh, slits).Opened();

    private Vector Position(int node) => Vector.From(mesh.PositionOf(node));

    private int Entry(int element, int node) => mesh.Offsets[element] + mesh.NodesOf(element).IndexOf(node);

    private string? Mistake(Slit slit, List<MeshFacet> edges, bool crossesElements)
    {
        var inner = edges.FindAll(edge => edge.Neighbour(mesh, incidence) is not null);
        return crossesElements ? $"{slit.Name} runs through elements, since the mesher did not follow it. Try another element size."
            : edges.Count == 0 ? $"{slit.Name} lies outside the body and would cut nothing."
            : inner.Count == 0 ? $"{slit.Name} runs along the boundary and would cut nothing."
            : inner.Exists(StaysShut) ? $"{slit.Name} is too short to open: one element's edge joins its two tips. Use smaller elements there."
            : null;
    }

    private bool StaysShut(MeshFacet edge) =>
        edge.Neighbour(mesh, incidence) is { } other
        && Array.TrueForAll(edge.Nodes[..2], node => leaders[Entry(edge.Element, node)] == leaders[Entry(other, node)]);

    // Copies follow their node, so that an extrusion, which goes by the nodes' order, cuts both faces into the same triangles.
    private Mesh Opened()
    {
        List<double> coordinates = [];
        int[] connectivity = new int[mesh.Connectivity.Length];
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            foreach (int entry in incidence.Places.AsSpan(incidence.Starts[node]..incidence.Starts[node + 1]))
            {
                if (leaders[entry] == entry)
                {
                    connectivity[entry] = coordinates.Count / mesh.Dimension;
                    coordinates.AddRange(mesh.PositionOf(node));
                }

                connectivity[entry] = connectivity[leaders[entry]];
            }
        }

        return mesh with { Coordinates = [.. coordinates], Connectivity = connectivity };
    }
}
