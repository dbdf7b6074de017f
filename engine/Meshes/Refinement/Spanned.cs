namespace Ual.Engine.Meshes;

/// <summary>
/// The edges, faces and elements of a given mesh that a set of its nodes stands for, so that the set can take in new
/// nodes.
/// </summary>
internal sealed class Spanned
{
    private readonly HashSet<NodeGroup> keys;

    /// <param name="tree">The tree of the mesh.</param>
    /// <param name="nodes">The set.</param>
    /// <param name="facets">Any facets that it is known to stand for. Nothing else that has only their nodes counts
    /// then.</param>
    /// <param name="mayLackCorners">Consistent forces on a quadratic part can vanish at its corners.</param>
    public Spanned(CellTree tree, IEnumerable<int> nodes, FacetId[] facets, bool mayLackCorners = false)
    {
        var (mesh, set) = (tree.Given, nodes.ToHashSet());
        HashSet<int> onFacets = [.. facets.SelectMany(facet => facet.In(mesh).Nodes)];
        HashSet<NodeGroup> known =
        [
            .. facets
                .SelectMany(facet =>
                    MeshPart.Whole(mesh, facet.Element).Sides().ElementAtOrDefault(facet.Side)?.WithSides() ?? []
                )
                .Select(part => part.Key),
        ];
        bool IsIn(MeshPart part) =>
            part.Nodes.Skip(mayLackCorners && part.Nodes.Length > part.Corners.Length ? part.Corners.Length : 0)
                .All(set.Contains) && (!part.Nodes.All(onFacets.Contains) || known.Contains(part.Key));
        MeshPart[] touched = Array.ConvertAll(tree.Incidence.ElementsAround(set), element =>
            MeshPart.Whole(mesh, element)
        );
        Outer =
        [
            .. touched.SelectMany(whole =>
                whole.Sides().Where((side, index) => (tree.Cells[whole.Element].Outer >> index & 1) == 1 && IsIn(side))
            ),
        ];
        HashSet<int> onBoundary = [.. Outer.SelectMany(side => side.Nodes)];

        // An edge or a simplex that cuts across a corner of a selected boundary has all its nodes in the set, but is
        // not meant.
        bool IsMeant(MeshPart part) =>
            set.Count == mesh.NodeCount
            || !part.Nodes.All(onBoundary.Contains)
            || known.Contains(part.Key)
            || (part.Reference.Dimension == mesh.Dimension && part.Corners.Length > mesh.Dimension + 1);
        MeshPart[] parts =
        [
            .. Outer,
            .. touched.SelectMany(whole => whole.WithSides()).Where(part => IsIn(part) && IsMeant(part)),
        ];
        Dimension = parts.Length > 0 ? parts.Max(part => part.Reference.Dimension) : 0;
        Widest =
        [
            .. (
                Dimension == mesh.Dimension
                    ? touched.Where(IsIn)
                    : parts.Where(part => part.Reference.Dimension == Dimension)
            ).DistinctBy(part => part.Key),
        ];
        keys = [.. parts.SelectMany(part => part.WithSides()).Select(part => part.Key)];
        HashSet<int> spread =
        [
            .. parts.Where(part => part.Reference.Dimension >= mesh.Dimension - 1).SelectMany(part => part.Nodes),
        ];
        Concentrated = mesh.Dimension > 1 ? [.. set.Where(node => !spread.Contains(node)).Order()] : [];
    }

    /// <summary>That of its widest parts; 0 if it has only points.</summary>
    public int Dimension { get; }

    public MeshPart[] Widest { get; }

    /// <summary>Its edges or faces on the boundary.</summary>
    public MeshPart[] Outer { get; }

    /// <summary>
    /// The nodes that stand for a point, or for a line of a solid. A force on them dents the body without limit.
    /// </summary>
    public int[] Concentrated { get; }

    /// <summary>
    /// Some facets, if their nodes would also stand for an element or a stretch of the boundary between them; else
    /// none.
    /// </summary>
    public static FacetId[] Needed(Mesh mesh, Incidence incidence, IEnumerable<int> nodes, FacetId[] facets)
    {
        var (set, meant) = (nodes.ToHashSet(), facets.ToHashSet());
        bool Misleads(int element) =>
            set.IsSupersetOf(mesh.NodesOf(element).ToArray())
            || MeshFacet
                .AllOf(mesh, element)
                .Any(facet =>
                    !meant.Contains(facet.Id)
                    && set.IsSupersetOf(facet.Nodes)
                    && facet.Neighbour(mesh, incidence) is null
                );
        return facets.Length > 0 && mesh.Dimension > 1 && incidence.ElementsAround(set).Any(Misleads)
            ? FacetId.Sorted(facets)
            : [];
    }

    /// <summary>The new nodes that it takes in, in ascending order.</summary>
    public IEnumerable<int> NewNodesOf(RefinedMesh refined) => keys.SelectMany(refined.NewNodesOn).Order();
}
