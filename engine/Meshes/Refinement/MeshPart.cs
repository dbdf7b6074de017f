using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>An element, or a face or edge of it.</summary>
/// <param name="Element">That element.</param>
/// <param name="Reference">The part's own shape.</param>
/// <param name="Nodes">Its corners, and then any nodes between them.</param>
internal sealed record MeshPart(int Element, ReferenceElement Reference, int[] Nodes)
{
    public ReadOnlySpan<int> Corners => Nodes.AsSpan(0, Reference.Dimension == 1 ? 2 : Reference.Linear.NodeCount);

    public NodeGroup Key => new(Corners);

    public static MeshPart Whole(Mesh mesh, int element) =>
        new(element, ReferenceElement.Of(mesh.Shapes[element]), [.. mesh.NodesOf(element)]);

    /// <summary>Its faces, or the edges of a face. An edge has none.</summary>
    public MeshPart[] Sides() =>
        Reference.FacetAt(0) is { } facet
            ? Array.ConvertAll(Reference.Facets, side => new MeshPart(
                Element,
                facet,
                Array.ConvertAll(side, local => Nodes[local])
            ))
            : [];

    /// <summary>It and all its faces and edges; an edge of a solid comes twice.</summary>
    public IEnumerable<MeshPart> WithSides() => Sides().SelectMany(side => side.WithSides()).Prepend(this);
}
