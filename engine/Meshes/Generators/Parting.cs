namespace Ual.Engine.Meshes;

/// <summary>
/// Parts a mesh along some inner facets. The elements round a node of those keep sharing it only where they are joined
/// by facets that are not cut, which tells tips from mouths, kinks and crossings with no rule for each.
/// </summary>
internal sealed class Parting
{
    private readonly Mesh mesh;
    private readonly Incidence incidence;

    // For each entry of the connectivity, the first that goes on sharing its node.
    private readonly int[] leaders;

    /// <param name="mesh">The mesh.</param>
    /// <param name="cuts">The facets, each as both of its elements have it.</param>
    public Parting(Mesh mesh, IEnumerable<MeshFacet> cuts)
    {
        (this.mesh, incidence) = (mesh, new Incidence(mesh));
        MeshFacet[] all = [.. cuts];
        HashSet<(int, int)> isCut = [.. all.Select(facet => (facet.Element, facet.Side))];
        HashSet<int> touched = [.. all.SelectMany(facet => facet.Nodes)];
        var shared = new DisjointSets(mesh.Connectivity.Length);
        foreach (var (entry, node) in mesh.Connectivity.Index().Where(pair => !touched.Contains(pair.Item)))
        {
            shared.Join(entry, incidence.Places[incidence.Starts[node]]);
        }

        foreach (
            var facet in MeshFacet
                .All(mesh)
                .Where(facet => !isCut.Contains((facet.Element, facet.Side)) && touched.Overlaps(facet.Nodes))
        )
        {
            if (facet.Neighbour(mesh, incidence) is { } other)
            {
                Array.ForEach(facet.Nodes, node => shared.Join(Entry(facet.Element, node), Entry(other, node)));
            }
        }

        leaders = shared.Leaders();
    }

    /// <summary>Whether an inner facet's elements still share all its corners.</summary>
    public bool StaysShut(MeshFacet facet) =>
        facet.Neighbour(mesh, incidence) is { } other
        && Array.TrueForAll(facet.Corners(mesh), node =>
            leaders[Entry(facet.Element, node)] == leaders[Entry(other, node)]
        );

    /// <summary>
    /// The mesh with a node of its own for each side. Copies follow their node, so that an extrusion, which goes by the
    /// nodes' order, cuts both faces into the same triangles.
    /// </summary>
    public Mesh Parted()
    {
        List<int> originals = [];
        int[] connectivity = new int[mesh.Connectivity.Length];
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            foreach (int entry in incidence.Places.AsSpan(incidence.Starts[node]..incidence.Starts[node + 1]))
            {
                if (leaders[entry] == entry)
                {
                    connectivity[entry] = originals.Count;
                    originals.Add(node);
                }

                connectivity[entry] = connectivity[leaders[entry]];
            }
        }

        var copies = originals.Index().ToLookup(pair => pair.Item, pair => pair.Index);
        var parted = mesh with
        {
            Coordinates = [.. originals.SelectMany(node => mesh.PositionOf(node).ToArray())],
            Connectivity = connectivity,
        };

        // A face that ends at a cut keeps the copies on its own side.
        int[] Copied(string name, int[] nodes)
        {
            var facets = mesh.FacetsOfNodeSet(name);
            var others = nodes.Except(facets.SelectMany(facet => facet.In(mesh).Nodes));
            return
            [
                .. facets
                    .SelectMany(facet => facet.In(parted).Nodes)
                    .Concat(others.SelectMany(node => copies[node]))
                    .Distinct()
                    .Order(),
            ];
        }

        return parted with
        {
            NodeSets = mesh.NodeSets.ToDictionary(set => set.Key, set => Copied(set.Key, set.Value)),
        };
    }

    private int Entry(int element, int node) => mesh.Offsets[element] + mesh.NodesOf(element).IndexOf(node);
}
